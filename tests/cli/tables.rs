//! `[[tables]]`, and `use` of the other formats.

use serde_json::Value;

use crate::support::{Folder, TICKET};

/// Its rules overlap at 5, and leave no gap.
pub const CARD: &str = "weight,fee,days\n<= 5,6,3\n>= 5,12,5\n";
const LISTED: &str = "[[tables]]\npath = \"rates/*.csv\"\noutputs = [\"fee\", \"days\"]\n";

/// The place and the code of each error and warning.
pub fn faults(folder: &Folder, arguments: &[&str]) -> Vec<String> {
    let report = folder.tl(&[&["check", "--format", "json"], arguments].concat()).json();
    let describe = |it: &Value| {
        let (file, code) = (it["file"].as_str().unwrap(), it["code"].as_str().unwrap());
        format!("{}:{}:{} {code}", file.replace('\\', "/"), it["line"], it["column"])
    };
    let findings = report["findings"].as_array().unwrap().iter();
    findings.filter(|it| it["severity"] != "hint").map(describe).collect()
}

fn rates(settings: &str) -> Folder {
    Folder::with("tl.toml", settings).and("rates/parcels.csv", CARD)
}

#[test]
fn a_search_takes_the_listed_files_and_no_others() {
    let folder =
        rates(LISTED).and("rates/old/b.csv", CARD).and("data.csv", CARD).and("a.md", "# A");
    assert_eq!(faults(&folder, &[]), ["rates/parcels.csv:2:1 ambiguous-rules"]);
    folder.tl(&["check"]).exits(1).says("Checked 1 file");
    folder.tl(&["run", "rates/parcels.csv", "parcels(1).days"]).exits(0).prints("3");
}

#[test]
fn a_path_may_be_a_list_a_folder_or_a_name_with_brackets() {
    let settings =
        "[[tables]]\npath = ['./old/', 'a [1].csv', '**/deep.tsv']\noutputs = ['fee', 'days']";
    let folder =
        Folder::with("tl.toml", settings).and("old/eu/b.csv", CARD).and("old/notes.txt", "");
    let folder = folder.and("a [1].csv", CARD).and("x/y/deep.tsv", CARD.replace(',', "\t"));
    folder.tl(&["check"]).exits(1).says("Checked 3 files: 3 warnings");
}

#[test]
fn a_later_entry_wins_and_a_flag_wins_over_all() {
    let first =
        format!("{LISTED}hit = 'unique'\n[[tables]]\npath = 'rates/parcels.csv'\nhit = 'first'");
    let folder = rates(&first);
    assert_eq!(faults(&folder, &[]), [""; 0]);
    folder.tl(&["check", "--hit", "unique"]).exits(1).prints("'parcels(5)' --hit unique\n");
}

#[test]
fn allow_silences_a_code_in_the_listed_files_alone() {
    let settings =
        format!("{LISTED}[[tables]]\npath = ['rates', 'a.tl']\nallow = ['ambiguous-rules']");
    let folder = rates(&settings).and("a.tl", TICKET).and("b.tl", TICKET);
    assert_eq!(faults(&folder, &[]), ["b.tl:4:13 ambiguous-rules"]);
}

#[test]
fn a_line_that_has_no_effect_is_named() {
    let folder = rates(&LISTED.replace("rates/", "rate/"));
    assert_eq!(faults(&folder, &[]), ["tl.toml:2:8 bad-setting"]);
    folder.tl(&["check", "rates/parcels.csv"]).exits(1).prints("`rate/*.csv` matches no file");
    rates(LISTED).and("rates/tl.toml", "").tl(&["check"]).exits(1).prints("take `rates/tl.toml`");

    let folder = rates(&LISTED.replace("[\"fee", "[\"dais\", \"fee"));
    assert_eq!(faults(&folder, &[]).last().unwrap(), "tl.toml:3:11 import-error");
    folder
        .tl(&["run", "rates/parcels.csv", "1"])
        .exits(1)
        .says("tl.toml:3:11")
        .says("in `rates/parcels.csv`, `outputs` names `dais`");
    let by_flag = faults(&folder, &["rates/parcels.csv", "--outputs", "fe"]);
    assert!(by_flag.iter().all(|it| it.starts_with("rates/parcels.csv")), "{by_flag:?}");
    assert!(by_flag.iter().any(|it| it.ends_with("import-error")), "{by_flag:?}");
}

#[test]
fn a_mistake_in_an_entry_is_named_with_its_place() {
    let mistakes = [
        ("[[tables]]\nhit = 'first'", "tl.toml:1:1: this entry has no `path`"),
        ("[[tables]]\npath = 'a'\nhit = 'last'", "tl.toml:3:7: `last` is no hit policy"),
        ("[[tables]]\npath = 'a'\noutput = 'a'", "they are path, allow, outputs, hit,"),
        ("[[tables]]\npath = 5", "tl.toml:2:8: `path` must be a text or a list of texts"),
        ("[[tables]]\npath = '../a.csv'", "`../a.csv` is not below this folder"),
        ("[[tables]]\npath = 'a'\nallow = ['gaps']", "`gaps` is not the code of a finding"),
        ("[[tables]]\npath = 'a'\nallow = ['import-error']", "is always an error"),
        ("[tables]\npath = 'a'", "with two pairs of brackets"),
    ];
    for (text, message) in mistakes {
        Folder::with("tl.toml", text).tl(&["check"]).exits(2).says(message);
    }
}

#[test]
fn a_used_table_is_called_and_keeps_its_findings_at_its_own_cells() {
    let user = "use \"rates/parcels.csv\"\ntest parcels(1) = (6, 3)\n";
    let folder = rates(LISTED).and("a.tl", user).and("b.tl", user);
    folder.tl(&["test"]).exits(0).prints("rates/parcels.csv:").prints("2 passed");
    for paths in [&["a.tl"][..], &["a.tl", "b.tl"], &["."]] {
        assert_eq!(faults(&folder, paths), ["rates/parcels.csv:2:1 ambiguous-rules"]);
    }
    folder.tl(&["run", "a.tl", "parcels(5)"]).exits(1).says("--> rates/parcels.csv:");
}

#[test]
fn a_used_model_that_cannot_be_read_stops_a_run_at_its_place() {
    let folder =
        Folder::with("a.tl", "use \"m.dmn\"\neval 1").and("m.dmn", "<definitions>\n<decision");
    folder.tl(&["run", "a.tl"]).exits(1).says("import-error").says("--> m.dmn:2:");
    assert_eq!(faults(&folder, &[]).len(), 1);
}

#[test]
fn a_used_file_is_read_under_its_own_limits() {
    let deep = format!("var x: int = {}1{}", "(".repeat(300), ")".repeat(300));
    let folder = Folder::with("a.tl", "use \"lib/deep.tl\"\neval x").and("lib/deep.tl", deep);
    folder.tl(&["run", "a.tl"]).exits(1).says("limit-exceeded");
    let folder = folder.and("lib/tl.toml", "[limits]\nnesting = 400");
    folder.tl(&["run", "a.tl"]).exits(0).prints("1");
    let folder = folder.and("lib/tl.toml", "[limits]\nfile-bytes = 100");
    folder.tl(&["run", "a.tl"]).exits(1).says("the file is larger than");
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_named() {
    let folder = Folder::with("a.tl", "eval 1");
    std::os::unix::fs::symlink("gone", folder.path("shared")).unwrap();
    folder.tl(&["check"]).exits(0).says("`shared` is a link to nothing");
    std::os::unix::fs::symlink("gone.dmn", folder.path("b.dmn")).unwrap();
    folder.tl(&["check"]).exits(2).says("cannot read `b.dmn`").says("Checked 1 file");
}
