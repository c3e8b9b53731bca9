//! Test cases for a DMN model, in the XML of the DMN Technology Compatibility Kit.
//!
//! ```xml
//! <testCases>
//!   <modelName>fare.dmn</modelName>
//!   <testCase id="1">
//!     <inputNode name="Age"><value xsi:type="xsd:decimal">61</value></inputNode>
//!     <resultNode name="Fare">
//!       <expected><value xsi:type="xsd:decimal">0</value></expected>
//!     </resultNode>
//!   </testCase>
//! </testCases>
//! ```

use std::ops::Range;

use roxmltree::Node;
use tl_feel::{Context, Number, Value};

use crate::import::{
    ImportFinding, Origin,
    xml::{self, attribute, child, children},
};

/// How deep lists and structures may nest in one value.
const MAX_DEPTH: usize = 100;

pub struct TestCases {
    /// The model's file, relative to this one.
    pub model: String,
    pub model_place: Range<usize>,
    pub cases: Vec<TestCase>,
}

pub struct TestCase {
    /// Its id, its name, or else its number.
    pub label: String,
    /// The decision service or knowledge model to call, in place of each result's own decision.
    pub invocable: Option<String>,
    pub inputs: Context,
    pub results: Vec<ExpectedResult>,
}

pub struct ExpectedResult {
    pub name: String,
    pub value: Value,
    /// Whether the model is expected to report an error, and so to give `null`.
    pub is_error: bool,
    /// The start tag.
    pub place: Range<usize>,
}

/// Whether the first element is `testCases`. The rest need not be well-formed.
pub fn is_test_cases(text: &str) -> bool {
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        if !tag.starts_with(['?', '!']) {
            let name = tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next();
            return name.and_then(|name| name.rsplit(':').next()) == Some("testCases");
        }
        rest =
            if tag.starts_with("!--") { tag.split_once("-->").map_or("", |it| it.1) } else { tag };
    }
    false
}

pub fn read(text: &str) -> Result<TestCases, ImportFinding> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let model = child(root, "modelName").filter(|name| !xml::text(*name).trim().is_empty());
    let model = model.ok_or_else(|| {
        error(root, "these test cases name no model")
            .with_help("add its file, such as `<modelName>fare.dmn</modelName>`")
    })?;
    refuse_others(root, &["modelName", "labels", "testCase"])?;
    let cases = children(root, "testCase").enumerate().map(|(index, case)| test_case(index, case));
    Ok(TestCases {
        model: xml::text(model).trim().to_owned(),
        model_place: model.range(),
        cases: cases.collect::<Result<_, _>>()?,
    })
}

fn test_case(index: usize, case: Node<'_, '_>) -> Result<TestCase, ImportFinding> {
    refuse_others(case, &["inputNode", "resultNode"])?;
    let result = |node| {
        refuse_others(node, &["expected", "computed"])?;
        Ok(ExpectedResult {
            name: name(node)?.to_owned(),
            value: child(node, "expected").map_or(Ok(Value::Null), |it| value(it, 0))?,
            is_error: is_set(node, "errorResult"),
            place: start_tag(node),
        })
    };
    let label = attribute(case, "id").or_else(|| attribute(case, "name"));
    let calls = matches!(attribute(case, "type"), Some("decisionService" | "bkm"));
    Ok(TestCase {
        label: label.map_or_else(|| (index + 1).to_string(), str::to_owned),
        invocable: attribute(case, "invocableName").filter(|_| calls).map(str::to_owned),
        inputs: entries(children(case, "inputNode"), 0)?,
        results: children(case, "resultNode").map(result).collect::<Result<_, _>>()?,
    })
}

fn entries<'xml>(
    nodes: impl Iterator<Item = Node<'xml, 'xml>>,
    depth: usize,
) -> Result<Context, ImportFinding> {
    nodes.map(|node| Ok((name(node)?, value(node, depth)?))).collect()
}

/// The value in an element: components, a list, or a simple value.
fn value(node: Node<'_, '_>, depth: usize) -> Result<Value, ImportFinding> {
    if depth > MAX_DEPTH {
        return Err(error(node, format!("this value is nested more than {MAX_DEPTH} deep")));
    }
    refuse_others(node, &["component", "list", "value"])?;
    if !xml::text(node).trim().is_empty() {
        return Err(error(node, "the text in this element is not read")
            .with_help("put it in a `<value xsi:type=\"xsd:string\">` element"));
    }
    if child(node, "component").is_some() {
        return entries(children(node, "component"), depth + 1).map(Value::from);
    }
    match (child(node, "list"), child(node, "value")) {
        (Some(list), _) if !is_set(list, "nil") => {
            refuse_others(list, &["item"])?;
            children(list, "item").map(|item| value(item, depth + 1)).collect()
        }
        (_, Some(simple)) if !is_set(simple, "nil") => simple_value(simple),
        _ => Ok(Value::Null),
    }
}

fn simple_value(node: Node<'_, '_>) -> Result<Value, ImportFinding> {
    let (text, ty) = (xml::text(node), attribute(node, "type").unwrap_or("string"));
    let temporal = |kinds: &[&str]| {
        Value::temporal(text.trim()).filter(|value| kinds.contains(&value.type_name()))
    };
    let value = match ty.rsplit(':').next().unwrap_or(ty) {
        "string" | "anySimpleType" | "token" | "normalizedString" => Some(text.as_str().into()),
        "boolean" => truth(&text).map(Value::from),
        "decimal" | "double" | "float" | "integer" | "int" | "long" | "short" | "byte" => {
            Number::parse(text.trim()).filter(|number| !number.is_huge()).map(Value::from)
        }
        "date" => temporal(&["date"]),
        "time" => temporal(&["time"]),
        "dateTime" => temporal(&["date and time"]),
        "duration" | "dayTimeDuration" | "yearMonthDuration" => {
            temporal(&["days and time duration", "years and months duration"])
        }
        _ => {
            return Err(error(node, format!("the type `{ty}` is not one of DMN's"))
                .with_help("use xsd:string, decimal, boolean, date, time, dateTime or duration"));
        }
    };
    let text = tl_program::clip(text.trim(), 80);
    value.ok_or_else(|| error(node, format!("`{text}` is not a value of the type `{ty}`")))
}

/// A misspelt element would otherwise drop an input or a result in silence.
fn refuse_others(node: Node<'_, '_>, known: &[&str]) -> Result<(), ImportFinding> {
    let is_other = |child: &Node<'_, '_>| {
        let tag = child.tag_name();
        child.is_element()
            && tag.namespace() == node.tag_name().namespace()
            && !known
                .iter()
                .chain(&["description", "extensionElements"])
                .any(|it| *it == tag.name())
    };
    node.children().find(is_other).map_or(Ok(()), |other| {
        let (name, parent) = (other.tag_name().name(), node.tag_name().name());
        Err(error(other, format!("`<{name}>` has no meaning in `<{parent}>`"))
            .with_help(format!("it may hold `<{}>`", known.join(">`, `<"))))
    })
}

fn name<'xml>(node: Node<'xml, 'xml>) -> Result<&'xml str, ImportFinding> {
    attribute(node, "name").ok_or_else(|| error(node, "this element needs a `name`"))
}

fn truth(text: &str) -> Option<bool> {
    match text.trim() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

fn is_set(node: Node<'_, '_>, name: &str) -> bool {
    attribute(node, name).and_then(truth) == Some(true)
}

fn start_tag(node: Node<'_, '_>) -> Range<usize> {
    let Range { start, end } = node.range();
    start..node.first_child().map_or(end, |child| child.range().start)
}

fn error(node: Node<'_, '_>, message: impl Into<String>) -> ImportFinding {
    ImportFinding::error(Origin::Text(start_tag(node)), message)
}
