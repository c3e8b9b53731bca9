use crate::support::Folder;

#[test]
fn a_page_holds_the_tables_and_their_findings_as_text() {
    let sheet = "kg,label\n<= 5,</script><b>\n>= 5,b\n";
    let folder = Folder::with("a.csv", sheet).and("b.tl", "table B(a: int)\nend\n");
    folder.tl(&["report", "a.csv", ".", "-o", "page.html"]).exits(0);
    let page = folder.read("page.html");
    let (_, rest) = page.split_once("id=\"files\">").unwrap();
    let files: serde_json::Value = serde_json::from_str(rest.split('<').next().unwrap()).unwrap();
    let grid = &files[0]["tables"][0]["grids"][0];
    assert_eq!(grid["rules"][0]["cells"][1], "</script><b>");
    assert!(grid["findings"].as_array().unwrap().iter().any(|it| it["code"] == "ambiguous-rules"));
    assert_eq!(files[1]["tables"][0]["name"], "B");
}

#[test]
fn a_page_is_not_written_over_its_source_or_about_nothing() {
    let folder = Folder::with("a.tl", "eval 1\n");
    folder.tl(&["report", "a.tl", "-o", "a.tl"]).exits(2).says("one of the files");
    assert_eq!(folder.read("a.tl"), "eval 1\n");
    Folder::new().tl(&["report"]).exits(2).says("no rule file");
}
