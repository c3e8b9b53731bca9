use serde_json::{Value, json};

use crate::support::{Folder, Run, TICKET, TL};

const BROKEN: &str = "eval nowhere\n";

fn findings(folder: &Folder, paths: &[&str]) -> Vec<Value> {
    let run = folder.tl(&[&["check", "--format", "json"], paths].concat());
    run.json()["findings"].as_array().unwrap().clone()
}

/// The file of each finding.
pub fn files_with_findings(folder: &Folder, paths: &[&str]) -> Vec<String> {
    findings(folder, paths)
        .iter()
        .map(|found| found["file"].as_str().unwrap().replace('\\', "/"))
        .collect()
}

#[test]
fn a_finding_shows_its_cells_its_fix_and_how_to_see_it() {
    let run = Folder::with("ticket.tl", TICKET).tl(&["check"]).exits(1);
    let expected = "\
warning[ambiguous-rules]: rules `Adult` and `Senior` both hold when age = 65
 --> ticket.tl:4:13
  |
4 | | age     | 18..65 | >= 65  |
  |             ------   ----- `Senior`
  |             |
  |             `Adult`
  = help: write `< 65` for `Adult`, or use `hit first`
  = try:  tl run ticket.tl 'Ticket(65)'

";
    assert_eq!(run.stdout, expected);
    assert_eq!(run.stderr, "Checked 1 file: 1 warning.\n");
}

#[test]
fn strict_fails_on_a_doubt_and_on_no_other_hint() {
    let table = |body| format!("table T(a, b: int in 1..90000) -> (r: int)\n  r = {body}\nend\n");
    for (body, code, status) in
        [("1 / (a*a*a - 2*b*b*b)", "division-by-zero", 1), ("a", "unused-input", 0)]
    {
        let folder = Folder::with("t.tl", table(body));
        assert!(folder.tl(&["check"]).exits(0).stdout.starts_with(&format!("hint[{code}]")));
        folder.tl(&["check", "--strict"]).exits(status);
    }
}

#[test]
fn a_sound_file_prints_only_the_summary() {
    let run = Folder::with("a.tl", TICKET.replace(">= 65", "> 65")).tl(&["check"]).exits(0);
    assert_eq!((&*run.stdout, &*run.stderr), ("", "Checked 1 file: no findings.\n"));
}

#[cfg(unix)]
#[test]
fn the_command_to_try_survives_the_shell() {
    let source = "table `It's`(t: text)\n| | A | B |\n|---|\n| t | \"$x'`\" | - |\nend";
    let folder = Folder::with("-a b.tl", source);
    let text = folder.tl(&["check"]).stdout;
    let command = text.lines().find_map(|line| line.strip_prefix("  = try:  tl")).unwrap();
    let script = format!("\"$0\"{command}");
    Run::of(folder.command("sh").args(["-c", &script, TL]), b"").exits(1).says("ambiguous-rules");
}

#[test]
fn json_counts_characters_and_keeps_numbers_exact() {
    let exact = "0.1000000000000000000000000001";
    let source =
        format!("table T(若: decimal)\n| | A | B |\n|---|\n| 若 | <= {exact} | >= {exact} |\nend");
    let run = Folder::new().tl_with_input(&["check", "--format", "json", "-"], source).exits(1);
    let found = &run.json()["findings"][1];
    let fields =
        ["file", "line", "column", "severity", "code", "table", "entry", "rules", "certain"];
    let expected =
        json!(["<stdin>", 4, 7, "warning", "ambiguous-rules", "T", "head", ["A", "B"], true]);
    assert_eq!(Value::from_iter(fields.map(|field| found[field].clone())), expected);
    run.prints(&format!(r#""witness":{{"若":{exact}}}"#));
}

#[test]
fn folders_are_searched_in_order_without_what_git_ignores() {
    let names = ["b.tl", "a/z.tl", "a/B.TL", "c.txt", "built/x.tl", ".hidden/x.tl"];
    let folder =
        names.iter().fold(Folder::with(".gitignore", "built/"), |all, name| all.and(name, BROKEN));
    assert_eq!(files_with_findings(&folder, &[]), ["a/B.TL", "a/z.tl", "b.tl"]);
    let named = files_with_findings(&folder, &["built/x.tl", "a", "a/z.tl"]);
    assert_eq!(named, ["built/x.tl", "a/B.TL", "a/z.tl"]);
}

#[test]
fn what_is_ignored_above_a_repository_is_not_ignored_in_it() {
    let folder = Folder::with(".gitignore", "*")
        .and("project/.git/HEAD", "")
        .and("project/.gitignore", "old.tl")
        .and("project/tables/new.tl", BROKEN)
        .and("project/tables/old.tl", BROKEN);
    assert_eq!(files_with_findings(&folder, &["project/tables"]), ["project/tables/new.tl"]);
}

#[test]
fn a_search_that_finds_nothing_says_so_in_every_format() {
    let folder = Folder::with("fees.csv", "n,fee\n1,2\n");
    for format in ["text", "json", "github", "sarif"] {
        folder.tl(&["check", "--format", format]).exits(0).says("0 files").says("must be named");
    }
}

#[test]
fn an_error_in_a_used_file_is_reported_once() {
    let uses = "use \"../lib.tl\"";
    let folder = Folder::with("lib.tl", BROKEN).and("a/one.tl", uses).and("a/two.tl", uses);
    assert_eq!(files_with_findings(&folder, &["a"]), ["lib.tl"]);
    assert_eq!(files_with_findings(&folder, &[]), ["lib.tl"]);
}

#[test]
fn a_file_is_the_same_file_by_any_path() {
    let folder = Folder::with("a.tl", "use \"sub/b.tl\"").and("sub/b.tl", "use \".././a.tl\"");
    folder.tl(&["check", "./a.tl"]).exits(1).prints("error[bad-use]");
    let folder = folder
        .and("a.tl", "use \"sub/b.tl\"\nuse \"./sub/../sub/b.tl\"")
        .and("sub/b.tl", "var x: int");
    folder.tl(&["check", "a.tl"]).exits(0);
}

#[test]
fn an_unreadable_file_does_not_hide_the_others() {
    let folder = Folder::with("a.tl", TICKET).and("picture.tl", b"\x89PNG\r\n\x1a\n\0\0\0");
    let run =
        folder.tl(&["check", "gone.tl", "picture.tl", "a.tl"]).exits(2).prints("ambiguous-rules");
    run.says("cannot read `gone.tl`").says("cannot read `picture.tl`: this is not a text file");
}

#[test]
fn findings_on_a_foreign_file_point_into_it() {
    let folder = Folder::with("fees.csv", "Fees\n\nweight,fee\n<= 5,1\n>= 5,2\n");
    let found = findings(&folder, &["fees.csv", "--outputs", "fee"]);
    let overlap = found.iter().find(|found| found["code"] == "ambiguous-rules").unwrap();
    assert_eq!([&overlap["line"], &overlap["related"][0]["line"]], [4, 5]);
    let run = folder.tl(&["check", "fees.csv", "--outputs", "fee"]);
    run.prints("4 | <= 5,1").prints("tl run fees.csv 'fees(5)' --outputs fee");
}

#[test]
fn long_lines_are_cut_and_many_findings_take_a_line_each() {
    let cells = |cell: fn(usize) -> String| Vec::from_iter((0..400).map(cell)).join(" | ");
    let (names, tests) = (cells(|n| format!("R{n}")), cells(|n| format!("{}", n % 200)));
    let source = format!("table T(n: int in 0..199)\n| | {names} |\n|---|\n| n | {tests} |\nend");
    let text = Folder::with("a.tl", source).tl(&["check"]).exits(1).says("200 warnings").stdout;
    assert!(text.lines().all(|line| line.chars().count() < 200), "{text}");
    assert_eq!(text.matches("warning[ambiguous-rules]").count(), 200);
    assert_eq!(text.lines().filter(|line| line.starts_with("a.tl:4:")).count(), 180);
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let source = TICKET.replace("Adult", "`\x1b[2J\u{202e}`").replace("18..65", "18..65\t");
    let folder = Folder::with("a.tl", source);
    for format in ["text", "github"] {
        let text = folder.tl(&["check", "--format", format]).prints("␛[2J").stdout;
        assert!(!text.contains(['\x1b', '\u{202e}', '\t']), "{text}");
    }
}

#[test]
fn colour_can_be_forced_and_forbidden() {
    let folder = Folder::with("a.tl", TICKET);
    let is_coloured = |variables: &[&str]| {
        let mut command = folder.command(TL);
        let command = command.arg("check").envs(variables.iter().map(|name| (name, "1")));
        Run::of(command, b"").stdout.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_github_annotation_is_one_escaped_line() {
    let folder = Folder::with("a,b.tl", TICKET.replace("Adult ", "`100%`"));
    let text = folder.tl(&["check", "--format", "github"]).exits(1).stdout;
    let start = "::warning file=a%2Cb.tl,line=4,endLine=4,col=13,endColumn=19,title=ambiguous-rules::\
                 a,b.tl:4:13: rules `100%25` and `Senior` both hold when age = 65%0Ahelp: ";
    assert!(text.starts_with(start) && text.lines().count() == 1, "{text}");
}

#[test]
fn sarif_names_its_rules_and_keeps_text_as_text() {
    let folder =
        Folder::with("a b.tl", TICKET.replace("Adult ", "`{0}[a](1)`")).and("c.tl", BROKEN);
    let log = folder.tl(&["check", "--format", "sarif"]).exits(1).json();
    assert_eq!(log["version"], "2.1.0");
    let run = &log["runs"][0];
    let results = run["results"].as_array().unwrap();
    assert_eq!(Vec::from_iter(results.iter().map(|result| &result["level"])), ["warning", "error"]);
    for result in results {
        let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        assert_eq!(rule["id"], result["ruleId"]);
    }
    let region = json!({"startLine": 4, "startColumn": 13, "endLine": 4, "endColumn": 19});
    let place = json!({"artifactLocation": {"uri": "a%20b.tl"}, "region": region});
    assert_eq!(results[0]["locations"][0]["physicalLocation"], place);
    assert!(results[0]["message"]["text"].as_str().unwrap().contains(r"`{{0}}\[a\](1)`"));
}

#[test]
fn every_encoding_and_line_end_gives_the_same_findings() {
    let text = TICKET.replace("Adult ", "Adulté");
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
    };
    let variants: [Vec<u8>; 9] = [
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    let expected = findings(&Folder::with("a.tl", &text), &[]);
    assert_eq!(expected[0]["rules"][0], "Adulté");
    for bytes in variants {
        assert_eq!(findings(&Folder::with("a.tl", &bytes), &[]), expected, "{bytes:?}");
    }
    let (before, after) = TICKET.split_once("Adult").unwrap();
    let shift_jis = [before.as_bytes(), b"\x91\xe5\x90\x6c", after.as_bytes()].concat();
    assert_eq!(findings(&Folder::with("a.tl", shift_jis), &[])[0]["rules"][0], "大人");
}

#[test]
fn text_shows_an_error_before_the_warnings_above_it() {
    let text = Folder::with("a.tl", format!("{TICKET}{BROKEN}")).tl(&["check"]).exits(1).stdout;
    assert!(text.starts_with("error[undefined-name]") && text.contains("warning["), "{text}");
}
