//! A DMN model on its way through a spreadsheet.

use super::File;
use crate::support::Folder;

/// As Camunda's editor writes one, with the ids that its cells get on the way back.
const MODEL: &str = r##"<?xml version="1.0" encoding="UTF-8"?>
<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" xmlns:camunda="http://camunda.org/schema/1.0/dmn" id="fees" name="Fees" namespace="http://camunda.org/schema/1.0/dmn">
  <decision id="fee" name="Fee" camunda:historyTimeToLive="P30D">
    <decisionTable id="table" hitPolicy="RULE ORDER">
      <input id="in1" label="Tier" camunda:inputVariable="t">
        <inputExpression id="e1" typeRef="string">
          <text>tier</text>
        </inputExpression>
        <inputValues id="v1">
          <text>"gold","plain"</text>
        </inputValues>
      </input>
      <output id="out1" name="fee" typeRef="double" />
      <rule id="first">
        <description>=a | b &amp;#x41;
#N/A</description>
        <inputEntry id="first_1">
          <text>"gold"</text>
        </inputEntry>
        <outputEntry id="first_2">
          <text>1.50</text>
        </outputEntry>
      </rule>
      <rule id="second">
        <inputEntry id="second_1">
          <text>wanted</text>
        </inputEntry>
        <outputEntry id="second_2">
          <text>-count(lines[kind = "a b"]) // NO_BREAK
  * 2</text>
        </outputEntry>
      </rule>
      <rule id="third">
        <inputEntry id="third_1" expressionLanguage="juel">
          <text>${cellInput == "plain"}</text>
        </inputEntry>
        <outputEntry id="third_2">
          <text>-7</text>
        </outputEntry>
      </rule>
    </decisionTable>
  </decision>
  <decision id="total" name="Total">
    <informationRequirement><requiredDecision href="#fee" /></informationRequirement>
    <literalExpression><text>sum(fee)</text></literalExpression>
  </decision>
</definitions>
"##;

/// The model as CSV, after one change.
fn edited(old: &str, new: &str) -> File {
    let csv = Folder::with("m.dmn", MODEL).tl(&["export", "m.dmn", "--to", "csv"]).exits(0).stdout;
    assert!(csv.contains(old), "{csv}");
    File::new("m.csv", csv.replacen(old, new, 1))
}

#[test]
fn a_model_comes_back_byte_for_byte() {
    let model = MODEL.replace("NO_BREAK", "a\u{A0}space");
    let folder = Folder::with("m.dmn", &model);
    for sheet in ["m.xlsx", "m.csv", "m.md"] {
        folder.tl(&["export", "m.dmn", "-o", sheet]).exits(0);
        folder.tl(&["diff", "m.dmn", sheet]).exits(0);
        assert_eq!(folder.tl(&["export", sheet, "--to", "dmn"]).exits(0).stdout, model, "{sheet}");
    }
    assert!(folder.read("m.csv").split([',', '"']).all(|it| !it.starts_with(['=', '+', '@'])));
}

#[test]
fn edits_reach_the_model() {
    let exported = |file: File| file.tl(&["export"], &["--to", "dmn"]).exits(0).stdout;
    let copied = exported(edited("\n2,", "\n,-,99,,first\n2,"));
    assert!(
        copied.contains("<rule id=\"first_3\">") && copied.contains("<text>99</text>"),
        "{copied}"
    );
    let summed = exported(edited("policy: RULE ORDER", "policy: collect sum"));
    assert!(summed.contains(r#"hitPolicy="COLLECT" aggregation="SUM""#), "{summed}");
    assert!(exported(edited("expression,tier", "expression,level")).contains("<text>level</text>"));
    assert!(exported(edited("sum(fee)", "max(fee)")).contains("<text>max(fee)</text>"));
    assert!(!exported(edited("\n3,", "\n// 3,")).contains("third"));
}

#[test]
fn a_finding_stands_at_its_cell() {
    let file = edited("-7", "7 +");
    let findings = file.findings();
    let fault = findings.iter().find(|it| it["code"] == "not-imported").unwrap();
    let line = fault["line"].as_u64().unwrap() as usize - 1;
    assert!(file.folder.read("m.csv").lines().nth(line).unwrap().contains("7 +"));
}

#[test]
fn a_doubtful_edit_is_refused() {
    edited("(wanted)", "silver").says("may be a text or a name");
    edited("1.50", "#REF!").says("it holds an error");
    edited("role,input", "role,").says("has no role");
    edited("DMN table: Fee", "DMN table: Cost").says("`Fee` is missing");
    edited("DMN model:", "Model:").says("whose last sheet is missing");
    edited(":</definitions>", ":").says("the rest of the model is damaged");
}
