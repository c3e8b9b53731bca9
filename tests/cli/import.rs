//! Tables from other tools, through `import`, `check`, `run` and `batch`.

mod clock;
mod csv;
mod dmn;
mod drg;
mod drools;
mod export;
mod feel;
mod juel;
mod layouts;
mod markdown;
mod model;
mod model_sheets;
mod native;
mod rate_cards;
mod shorthand;
mod temporal;
mod workbook;
mod xlsb;
mod xlsx;

use serde_json::Value;

use crate::support::Folder;

/// One file, alone in its folder.
pub struct File {
    folder: Folder,
    args: Vec<&'static str>,
}

impl File {
    pub fn new(name: &'static str, content: impl AsRef<[u8]>) -> Self {
        Self { folder: Folder::with(name, content), args: vec![name] }
    }

    fn with(mut self, options: &[&'static str]) -> Self {
        self.args.extend(options);
        self
    }

    fn tl(&self, command: &[&str], rest: &[&str]) -> crate::support::Run {
        self.folder.tl(&[command, &self.args, rest].concat())
    }

    /// The file as TL, which must raise no warning and be formatted already.
    #[track_caller]
    fn imported(&self) -> String {
        let text = self.tl(&["import"], &[]).exits(0).stdout;
        assert_eq!(self.folder.tl_with_input(&["fmt", "-"], &text).stdout, text);
        text
    }

    /// Asserts each call's value as JSON, or its error code.
    #[track_caller]
    fn gives(self, cases: &[(&str, &str)]) -> Self {
        let calls: Vec<_> = cases.iter().map(|(call, _)| *call).collect();
        let run = self.tl(&["run", "--format", "json"], &calls);
        let outcome = |line: &str| {
            let result: Value = serde_json::from_str(line).unwrap();
            result["error"]["code"]
                .as_str()
                .map_or_else(|| result["value"].to_string(), str::to_owned)
        };
        let outcomes: Vec<_> = run.stdout.lines().map(outcome).collect();
        let found: Vec<_> = calls.into_iter().zip(outcomes.iter().map(String::as_str)).collect();
        assert_eq!(found, cases, "{}\n{}", run.stderr, self.tl(&["import"], &[]).stdout);
        self
    }

    fn findings(&self) -> Vec<Value> {
        self.tl(&["check", "--format", "json"], &[]).json()["findings"].as_array().unwrap().clone()
    }

    /// Asserts the errors and warnings, each as its code and then its line or its cell.
    #[track_caller]
    pub fn finds(self, expected: &[&str]) -> Self {
        let findings = self.findings();
        let brief = |finding: &Value| {
            let place =
                finding["cell"].as_str().map_or_else(|| finding["line"].to_string(), str::to_owned);
            format!("{} {place}", finding["code"].as_str().unwrap())
        };
        let found: Vec<_> =
            findings.iter().filter(|f| f["severity"] != "hint").map(brief).collect();
        assert_eq!(found, expected, "{findings:#?}\n{}", self.tl(&["import"], &[]).stdout);
        self
    }

    /// Asserts that some finding, or hint, has these words in its message.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let findings = self.findings();
        let is_said = findings.iter().any(|f| f["message"].as_str().unwrap().contains(words));
        assert!(is_said, "no {words:?} in {findings:#?}");
        self
    }
}

#[test]
fn a_tl_file_is_not_imported() {
    Folder::with("a.tl", "eval 1").tl(&["import", "a.tl"]).exits(2).says("no format");
}

#[test]
fn a_remark_that_is_turned_off_is_off_in_every_command() {
    let folder = Folder::with("t.csv", "s,out\na,4.90\nb,7.5O\n");
    folder.tl(&["import", "t.csv"]).exits(1).says("not-imported");
    let folder =
        folder.and("tl.toml", "[severity]\nnot-imported = \"off\"\nimport-note = \"off\"\n");
    assert_eq!(folder.tl(&["import", "t.csv"]).exits(0).stderr, "");
    assert_eq!(folder.tl(&["run", "t.csv", "t(\"a\")"]).exits(0).stderr, "");
}

#[test]
fn a_foreign_file_is_simplified_and_compared() {
    let old = "size,fee\n< 1,5\n[1..2),5\n>= 2,9\n";
    let folder = Folder::with("old/fees.csv", old).and("new/fees.csv", "size,fee\n< 2,5\n>= 2,9\n");
    folder.tl(&["simplify", "old/fees.csv"]).exits(0).prints("< 2");
    folder.tl(&["diff", "old/fees.csv", "new/fees.csv"]).exits(0);
    assert_eq!(folder.read("old/fees.csv"), old);
    folder.tl(&["simplify", "--write", "old/fees.csv"]).exits(0);
    assert_eq!(folder.read("old/fees.csv"), folder.read("new/fees.csv"));
}
