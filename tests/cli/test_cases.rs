//! `tl test` on test cases in the DMN TCK's XML.

use crate::support::Folder;

const MODEL: &str = r##"<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" name="m" namespace="m">
  <inputData id="age" name="Age"><variable name="Age" typeRef="number"/></inputData>
  <decision id="fare" name="Fare">
    <informationRequirement><requiredInput href="#age"/></informationRequirement>
    <decisionTable>
      <input><inputExpression typeRef="number"><text>Age</text></inputExpression></input>
      <output name="price" typeRef="number"/><output name="band" typeRef="string"/>
      <rule><inputEntry><text>&lt; 18</text></inputEntry>
        <outputEntry><text>10 / 3</text></outputEntry><outputEntry><text>"child"</text></outputEntry></rule>
      <rule><inputEntry><text>&gt;= 65</text></inputEntry>
        <outputEntry><text>0</text></outputEntry><outputEntry><text>"senior"</text></outputEntry></rule>
    </decisionTable>
  </decision>
</definitions>"##;

const PRICE: &str =
    r#"<component name="price"><value xsi:type="xsd:decimal">3.333333333</value></component>"#;
const BAND: &str =
    r#"<component name="band"><value xsi:type="xsd:string">child</value></component>"#;
const NULL: &str = r#"<value xsi:nil="true"/>"#;

fn cases(age: &str, expected: &str) -> String {
    format!(
        r#"<?xml version="1.0"?>
<!-- <not-the-root> -->
<testCases xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><modelName>fare.dmn</modelName>
  <testCase id="a">
    <inputNode name="Age"><value xsi:type="xsd:decimal">{age}</value></inputNode>
    <resultNode name="Fare"><expected>{expected}</expected></resultNode>
  </testCase>
</testCases>"#
    )
}

fn folder(cases: &str) -> Folder {
    Folder::with("fare.dmn", MODEL).and("cases.xml", cases).and("pom.xml", "<project><")
}

#[test]
fn a_folder_is_searched_for_test_cases() {
    let run = folder(&cases("7", &[BAND, PRICE].concat())).tl(&["test"]).exits(0);
    run.prints("1 test: 1 passed, 0 failed. Rules reached: 1 of 2.");
}

#[test]
fn no_rule_agrees_only_with_null() {
    folder(&cases("30", NULL)).tl(&["test"]).exits(0);
    folder(&cases("30", &[BAND, PRICE].concat())).tl(&["test"]).exits(1).prints("`no-rule`");
}

#[test]
fn any_difference_fails_at_its_result() {
    let extra = [PRICE, BAND, &BAND.replace("band", "more")].concat();
    let imprecise = [&PRICE.replace("3.333333333", "3.3333"), BAND].concat();
    for expected in [NULL, PRICE, &extra, &imprecise, "<list/>"] {
        let run = folder(&cases("7", expected)).tl(&["test", "cases.xml"]).exits(1);
        run.prints("test case a: `Fare` is {price: 3.33").prints("cases.xml:6:5");
    }
}

#[test]
fn a_faulty_file_is_refused_with_its_cause() {
    let sound = cases("7", NULL);
    for (faulty, cause) in [
        (cases("7,5", NULL), "`7,5` is not a value of the type `xsd:decimal`"),
        (cases("7", "3"), "the text in this element is not read"),
        (sound.replace("resultNode", "resultnode"), "`<resultnode>` has no meaning"),
        (sound.replace("fare.dmn", "fares.dmn"), "there is no model `fares.dmn`"),
        (sound.replace("</testCases>", ""), "not well-formed"),
    ] {
        folder(&faulty).tl(&["test"]).exits(1).says(cause);
    }
}
