//! `tl/tests`, as docs/protocol.md describes it.

use serde::Deserialize;
use serde_json::{Value, json};
use tl_ide::{RuleCoverage, TestStatus};
use tower_lsp_server::{jsonrpc::Result, ls_types::TextDocumentIdentifier};

use crate::lsp::{view::View, worker};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    /// The first lines of the tests to run.
    #[serde(default)]
    run: Vec<u32>,
    #[serde(default)]
    coverage: bool,
}

pub fn handle(view: &View<'_>, params: Params) -> Result<Option<Value>> {
    let (mut tests, mut were_run) = (Vec::new(), Vec::new());
    for item in tl_ide::test_items(view.program) {
        let range = view.range_of(item.range);
        let mut test = json!({ "name": item.name, "range": range });
        if params.run.contains(&range.start.line) {
            let status = tl_ide::test_status(view.build, item.id, view.cancel.flag());
            let (status, message): (&str, Option<String>) =
                match status.map_err(worker::cancelled)? {
                    TestStatus::Passed => ("passed", None),
                    TestStatus::Failed(why) => ("failed", Some(why)),
                    TestStatus::Undecided(why) => ("undecided", Some(why)),
                    TestStatus::Broken(why) => ("broken", Some(why)),
                };
            test["status"] = status.into();
            test["message"] = message.into();
            were_run.push(item.id);
        }
        tests.push(test);
    }
    let rules =
        params.coverage.then(|| tl_ide::rule_coverage(view.build, &were_run, view.cancel.flag()));
    let rule = |RuleCoverage { place, count }| {
        let location = view.places.location(&place)?;
        Some(json!({ "uri": location.uri, "range": location.range, "count": count }))
    };
    let coverage: Value = rules.into_iter().flatten().filter_map(rule).collect();
    Ok(Some(json!({ "tests": tests, "coverage": coverage })))
}
