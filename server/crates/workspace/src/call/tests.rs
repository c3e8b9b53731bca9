use std::{path::Path, sync::Arc};

use tl_engine::{Budget, Engine};
use tl_program::Value;

use super::{Arguments, Given, Runner, Table};
use crate::{Audience, MemoryFiles, ReadOptions, Workspace};

fn table(text: &str, name: &str, lists_rules: bool) -> Table {
    let files = MemoryFiles::from_iter([("a.tl", text)]);
    let workspace = Workspace::new(Arc::new(files), Audience::Command);
    let (build, _) = workspace.build_to_run(Path::new("a.tl"), &ReadOptions::default()).unwrap();
    Table::named(&build, name, lists_rules).unwrap()
}

fn given(json: &serde_json::Value) -> Given {
    use serde_json::Value as Json;
    match json {
        Json::Null => Given::NULL,
        Json::Bool(flag) => Given::Scalar(Value::Bool(*flag)),
        Json::Number(number) => Given::number(&number.to_string()),
        Json::String(text) => Given::Scalar(Value::Text(text.as_str().into())),
        Json::Array(items) => Given::List(items.iter().map(given).collect()),
        Json::Object(fields) => {
            Given::Fields(fields.iter().map(|(name, it)| (name.clone(), given(it))).collect())
        }
    }
}

/// The result's fields, or the refusal.
fn call(table: &Table, record: &str) -> String {
    let Given::Fields(fields) = given(&serde_json::from_str(record).unwrap()) else { panic!() };
    let engine = Engine::new(&table.build.program);
    let mut runner = Runner::new(table, &engine, Budget::steps(1_000));
    let (mut arguments, mut unknown) = (Arguments::new(table), Vec::new());
    let set = fields.into_iter().try_for_each(|(name, given)| {
        let Some(field) = table.field(&name) else {
            unknown.push(name);
            return Ok(());
        };
        arguments.set(&name, field, given)
    });
    match set.and_then(|()| runner.run(arguments.finish(|| unknown)?)) {
        Ok(values) => {
            let fields = table.results.iter().zip(values);
            Vec::from_iter(fields.map(|(field, it)| format!("{}={}", field.name, it.json())))
                .join(" ")
        }
        Err(refusal) => {
            let (code, message) = refusal.code_and_message();
            format!("{code}: {message}")
        }
    }
}

fn echo(ty: &str, json: &str) -> String {
    let text = format!("table T(x: {ty}) -> (y: {ty})\n y = x\nend");
    call(&table(&text, "T", false), &format!(r#"{{"x": {json}}}"#))
}

#[test]
fn a_value_is_converted_only_where_nothing_is_lost() {
    assert_eq!(echo("int", "3.0"), "y=3");
    assert_eq!(echo("date", r#""2026-02-28""#), r#"y="2026-02-28""#);
    assert_eq!(echo("(int, text)", r#"[1, "a"]"#), r#"y=[1,"a"]"#);
    for (ty, json) in [("int", "3.5"), ("int", "true"), ("decimal", r#""3""#), ("text", "null")] {
        let answer = echo(ty, json);
        assert!(answer.starts_with("bad-input: `x` must be") && answer.ends_with(json), "{answer}");
    }
}

#[test]
fn a_mismatch_names_the_part_that_is_to_blame() {
    let answer = echo("{(int, {int})}", r#"[[1, []], [2, [3, "4"]]]"#);
    assert_eq!(answer, r#"bad-input: `x[2][2][2]` must be a whole number, but is "4""#);
}

#[test]
fn an_absent_input_is_null_only_if_it_is_optional_and_not_misspelt() {
    let table = table("table T(age: int, years: int?) -> (y: int?)\n y = years\nend", "T", false);
    assert_eq!(call(&table, r#"{"age": 1, "id": 7}"#), "y=null");
    assert_eq!(call(&table, r#"{"years": 1}"#), "bad-input: `age` is missing");
    let misspelt = call(&table, r#"{"age": 1, "Years": 2}"#);
    assert_eq!(misspelt, "bad-input: `Years` is no input; did you mean `years`?");
    assert!(table.check_columns(&["age", "id"]).is_ok());
    assert!(table.check_columns(&["age", "yaers"]).is_err());
}

#[test]
fn a_dotted_input_is_found_flat_or_nested() {
    let table = table("table T(`who.age`: int) -> (y: int)\n y = `who.age`\nend", "T", false);
    assert_eq!(call(&table, r#"{"who.age": 4}"#), "y=4");
    assert_eq!(call(&table, r#"{"who": {"age": 4, "name": "A"}}"#), "y=4");
    let twice = call(&table, r#"{"who": {"age": 4}, "who.age": 5}"#);
    assert_eq!(twice, "bad-input: `who.age` is given twice");
}

#[test]
fn an_output_gives_way_to_the_added_fields() {
    let text = "table T(a: int) -> (rules: int)\n\
        | | Low | High |\n|---|---|---|\n| a | < 1 | >= 1 |\n|---|---|---|\n| rules = | 1 | 2 |\nend";
    assert_eq!(call(&table(text, "T", false), r#"{"a": 1}"#), "rules=2");
    assert_eq!(call(&table(text, "T", true), r#"{"a": 1}"#), r#"rules_=2 rules=["T.High"]"#);
}
