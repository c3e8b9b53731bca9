use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use serde_json::json;

use crate::{
    run::TICKET,
    support::{Folder, Run, TL},
};

/// Gives its inputs back.
const ECHO: &str = "\
table Echo(name: text, price: decimal, day: date?, member: bool) -> (n: text, p: decimal, d: date?, m: bool)
  n = name; p = price; d = day; m = member
end
table Shapes(`who.age`: int, `who.home.city`: text?, pairs: {(int, char)}) -> (all: (int, text?, {(int, char)}))
  all = (`who.age`, `who.home.city`, pairs)
end
";

fn batch(table: &str, options: &[&str], records: impl AsRef<[u8]>) -> Run {
    let folder = Folder::with("tables.tl", format!("{TICKET}{ECHO}"));
    folder.tl_with_input(&[&["batch", "tables.tl", table], options].concat(), records)
}

fn lines(run: &Run) -> Vec<serde_json::Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn json_gives_the_outputs_by_name_after_the_kept_fields() {
    let records = "{\"id\": 1.50, \"age\": 30, \"member\": false, \"x\": [{}]}\r\n\n\
                   { \"member\" : true , \"\\u0061ge\" : 7e1, \"id\": {\"a\": \"\\\"\"} }";
    let run = batch("Ticket", &["--keep", "id,none"], records).exits(0);
    let expected = r#"{"id":1.50,"none":null,"fee":12.50,"note":"a, b"}
{"id":{"a": "\""},"none":null,"fee":6,"note":"senior"}
"#;
    assert_eq!((&*run.stdout, &*run.stderr), (expected, ""));
}

#[test]
fn fields_may_be_nested_and_an_optional_one_absent() {
    let records = r#"{"who": {"age": 3, "home": {"city": "Bern"}}, "pairs": [[1, "x"]]}
{"who.age": -4, "who": null, "pairs": []}"#;
    let run = batch("Shapes", &[], records).exits(0);
    assert_eq!(
        lines(&run),
        [json!({"all": [3, "Bern", [[1, "x"]]]}), json!({"all": [-4, null, []]})]
    );
}

#[test]
fn a_bad_record_gets_an_error_with_its_number_and_the_rest_go_on() {
    let deep = format!(r#"{{"age": {}}}"#, "[".repeat(100_000));
    let bad: [(&[u8], &str); 10] = [
        (b"oops", "the record is not JSON"),
        (br#"{"age": 1, "member": true,}"#, "the record is not JSON"),
        (br#"{"age": 01, "member": true}"#, "the record is not JSON"),
        (br#"{"age": 1, "member": true} x"#, "the record is not JSON"),
        (deep.as_bytes(), "the record is not JSON"),
        (b"[1]", "the record is not a JSON object"),
        (br#"{"age": 1.5, "member": true}"#, "`age` must be a whole number, but is 1.5"),
        (br#"{"age": 1, "member": null}"#, "`member` must be true or false, but is null"),
        (br#"{"age": 1}"#, "the field `member` is missing"),
        (br#"{"age": 65, "member": false}"#, "rules `Adult` and `Senior`"),
    ];
    let good: &[u8] = b"\n{\"age\": 1, \"member\": true}\n\n";
    let run = batch("Ticket", &[], bad.map(|(record, _)| [record, good].concat()).concat());
    let results = lines(&run.exits(1).says("20 records, 10 failed."));
    for (index, (_, message)) in bad.iter().enumerate() {
        let error = &results[2 * index]["error"];
        assert!(error["message"].as_str().unwrap().starts_with(message), "{error}");
        assert_eq!(
            (&error["record"], &error["line"]),
            (&json!(2 * index + 1), &json!(3 * index + 1))
        );
        assert_eq!(results[2 * index + 1]["fee"], 0);
    }
}

#[test]
fn results_keep_their_order_on_any_number_of_threads() {
    let record = |id| format!("{{\"id\": {id}, \"age\": {}, \"member\": true}}\n", id % 90);
    let records = String::from_iter((0..20_000).map(record));
    let one = batch("Ticket", &["--keep", "id", "--jobs", "1"], &records).exits(0);
    assert!(lines(&one).iter().map(|line| line["id"].as_u64().unwrap()).eq(0..20_000));
    assert!(batch("Ticket", &["--keep", "id", "--jobs", "5"], &records).stdout == one.stdout);
}

#[test]
fn each_record_is_answered_before_the_next_is_sent() {
    let folder = Folder::with("ticket.tl", TICKET);
    let mut command = folder.command(TL);
    command.args(["batch", "ticket.tl", "Ticket"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (age, fee) in [(1, 0), (70, 6), (30, 10)] {
        let record = format!("{{\"age\": {age}, \"member\": true}}\n");
        child.stdin.as_ref().unwrap().write_all(record.as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().starts_with(&format!("{{\"fee\":{fee},")));
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn csv_gives_csv_in_which_no_text_is_a_formula() {
    let records = "id,age,member\n-5,1,yes\n@cmd,30,no\n\"two\nlines\",x,no\n-1+1,70,no,more\n";
    let expected = "\
id,fee,note,error
-5,0,'=free,
'@cmd,12.50,\"a, b\",
\"two\nlines\",,,\"bad-input: record 3 (line 4): `age` must be a whole number, but is `x`\"
'-1+1,,,\"bad-input: record 4 (line 6): the record has 4 cells, but the header 3; put quotes around a cell that holds `,`\"
";
    assert_eq!(batch("Ticket", &["--keep", "id"], records).exits(1).stdout, expected);
}

#[test]
fn csv_as_people_save_it_gives_the_result_of_the_clean_file() {
    let clean = "name,price,day,member\nZürich,1234.5,2026-01-31,true\n0800,0.15,,false\n";
    let expected = "n,p,d,m,error\nZürich,1234.5,2026-01-31,true,\n0800,0.15,,false,\n";
    let utf16 = format!("\u{feff}{}", clean.replace(',', "\t"));
    let saved: [Vec<u8>; 10] = [
        clean.replace("1234.5", "１\u{a0}234.5").into(),
        clean.into(),
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        clean.replace('\n', "\r").trim_end().into(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.chars().map(|c| c as u8).collect(),
        "sep=;\nname;price;day;member\nZürich;1.234,5;31.01.2026;Yes\n0800;0,15;;No\n".into(),
        "Prices, 2026\n\n,,,\nNAME, Price ,Day,Member,\n,,,,\nZürich, 1234.5 ,2026-01-31,Y,\n0800,15%,,N\n".into(),
        "member,day,name,price\n1,1/31/2026,\"Zürich\",\"$1,234.5\"\n0,,=\"0800\",.15\n".into(),
        "name|price|day|member\nZürich|1234.5|2026-01-31 00:00:00|T\n0800|0.15|NULL|F\n\u{1a}".into(),
    ];
    for records in saved {
        let run = batch("Echo", &[], &records).exits(0);
        assert_eq!(run.stdout, expected, "{}", String::from_utf8_lossy(&records));
    }
}

#[test]
fn an_ambiguous_cell_is_an_error_until_an_option_settles_it() {
    let records = "name,price,day,member\na,\"1,234\",,no\nb,1,03/04/2026,no\n";
    batch("Echo", &[], records)
        .exits(1)
        .prints("--decimal-mark")
        .prints("2026-04-03 or 2026-03-04");
    let options = ["--decimal-mark", "point", "--date-order", "dmy"];
    batch("Echo", &options, records).exits(0).prints("a,1234,,false,\nb,1,2026-04-03,false,\n");
}

#[test]
fn a_quote_left_open_costs_only_its_own_record() {
    let run = batch("Ticket", &[], "age,member\n\"1,no\n70,no\n").exits(1);
    run.prints("record 1 (line 2): a quote is not closed").prints("\n6,senior,\n");
    let run = batch("Ticket", &[], "age,member\n\"1,no\n70,no\n2,no\n\"71\" ,no\n72,no\n");
    let run = run.exits(1).says("5 records, 1 failed.");
    assert_eq!(run.stdout.matches("\n6,senior,").count(), 3);
}

#[test]
fn an_option_allows_no_other_reading() {
    let echo = |options: &[&str], cells: &str| {
        batch("Echo", options, format!("name;price;day;member\na;{cells};wahr\n"))
    };
    echo(&["--decimal-mark", "point"], "1,5;").exits(1).prints("must be a number");
    echo(&["--decimal-mark", "comma"], "1.5;").exits(1).prints("must be a number");
    echo(&["--decimal-mark", "comma"], "1.500;").exits(0).prints("a,1500,,true");
    echo(&["--date-order", "mdy"], "1;03.04.2026").exits(0).prints("2026-03-04");
    echo(&["--date-order", "mdy"], "1;3 Apr 2026").exits(0).prints("2026-04-03");
    echo(&["--date-order", "mdy"], "1;31/01/2026").exits(1).prints("must be a date");
    echo(&[], "1;03.04.2026").exits(0).prints("2026-04-03");
    echo(&[], "1;01.31.2026;no\nb;1;03.04.2026").exits(0).prints("2026-03-04");
}

#[test]
fn three_decimals_of_a_whole_number_may_be_thousands() {
    let records = "age,member\n25.000,no\n";
    batch("Ticket", &[], records).exits(1).prints("may separate thousands");
    batch("Ticket", &["--decimal-mark", "point"], records).exits(0).prints("12.50");
    batch("Ticket", &["--decimal-mark", "comma"], records).exits(0).prints("senior");
}

#[test]
fn an_output_never_takes_the_name_of_the_error_field() {
    let folder = Folder::with("t.tl", "table T(n: int) -> (error: int)\nerror = n\nend");
    let batch = |records| folder.tl_with_input(&["batch", "t.tl", "T"], records).exits(0);
    assert_eq!(batch("n\n1\n").says("is `error_`").stdout, "error_,error\n1,\n");
    assert_eq!(batch("{\"n\": 1}").stdout, "{\"error_\":1}\n");
}

#[test]
fn a_record_past_the_limits_fails_alone() {
    let source = "table Count(n: int, pad: text?) -> (i: int)\n(i = 1, n) i = i\nend";
    let folder = Folder::with("count.tl", source).and("tl.toml", "[limits]\nfile-bytes = 1000");
    let records = format!(
        "{{\"n\": 1}}\n{{\"pad\": \"{}\"}}\n{{\"n\": 999}}\n{{\"n\": 2}}",
        "x".repeat(600_000)
    );
    let run = folder
        .tl_with_input(&["batch", "count.tl", "Count", "--max-steps", "50"], records)
        .exits(1);
    let results = lines(&run);
    assert_eq!([&results[0], &results[3]], [&json!({"i": 1}), &json!({"i": 2})]);
    assert!(results[1..3].iter().all(|result| result["error"]["code"] == "limit-exceeded"));
}

#[test]
fn wrong_usage_names_the_fix() {
    batch("Tickets", &[], "").exits(2).says("its tables are `Ticket`, `Echo`");
    batch("Ticket@top", &[], "").exits(2).says("has no label `top`");
    batch("Ticket", &["none.csv"], "").exits(2).says("cannot read `none.csv`");
    batch("Ticket", &["--keep", "fee"], "").exits(2).says("cannot be kept");
    batch("Ticket", &[], "years,member\n1,no")
        .exits(2)
        .says("no column `age`")
        .says("`years`, `member`");
    batch("Ticket", &[], "age,member,age\n").exits(2).says("columns 1 and 3");
    batch("Ticket", &[], "[\n  {\"age\": 1}\n]").exits(2).says("jq -c");
    batch("Ticket", &["--encoding", "ebcdic"], "").exits(2).says("windows-1252");
    batch("Ticket", &[], b"PK\x03\x04\x14\0\0\0\x08\xE9").exits(2).says("not a text file");
}

#[test]
fn a_file_without_records_gets_a_note() {
    for records in ["", "\n", "\u{feff}", "age,member\n,\n"] {
        batch("Ticket", &[], records).exits(0).says("`<stdin>` has no records");
    }
}

#[test]
fn the_encoding_of_one_record_changes_no_other() {
    let names = |lines: &[&[u8]], options: &[&str]| {
        let lines = lines.iter().map(|name| [name, &b",1,,no\n"[..]].concat());
        let records = [b"name,price,day,member\n".to_vec()].into_iter().chain(lines);
        let run = batch("Echo", options, Vec::from_iter(records).concat());
        Vec::from_iter(
            run.stdout.lines().skip(1).map(|line| line.split(',').next().unwrap().to_owned()),
        )
    };
    let (utf8, western) = ("Zürich".as_bytes(), &b"Z\xFCrich"[..]);
    let (japanese, russian) = (&b"\x93\x8C\x8B\x9E"[..], &b"\xCC\xEE\xF1\xEA\xE2\xE0"[..]);
    assert_eq!(names(&[western, utf8, western, western, utf8], &[]), ["Zürich"; 5]);
    assert_eq!(names(&[utf8, western], &[]), ["Zürich"; 2]);
    assert_eq!(names(&[japanese, western, western], &[])[1..], ["Zürich"; 2]);
    assert_eq!(names(&[western, japanese, japanese, utf8], &[])[1..], ["東京", "東京", "Zürich"]);
    assert_eq!(names(&[russian, b"\xD3\xF4\xE0", utf8], &[]), ["Москва", "Уфа", "Zürich"]);
    assert_eq!(names(&[b"\0\xFF", utf8], &[])[1], "Zürich");
    assert_eq!(names(&[b"JOS\xC9\x92S caf\xE9"], &[]), ["JOSÉ’S café"]);
    assert_eq!(names(&[b"\xA3\xF3d\x9F"], &["--encoding", "windows-1250"]), ["Łódź"]);
    // Either reading would garble half of this record.
    assert_eq!(names(&[&[utf8, western].concat(), utf8], &[]), ["", "Zürich"]);
}

#[test]
fn an_empty_cell_too_many_is_an_error_unless_it_is_the_habit_of_the_file() {
    let run = |rows: &str| batch("Ticket", &[], format!("member,age,note\n{rows}"));
    run("no,1,500,\n").exits(1).prints("has 4 cells, but the header 3");
    run("no,1,500,\nno,2,500,\n").exits(1).says("2 records, 2 failed");
    run("no,30,\nno,1,500,\nno,70,x\n").exits(1).says("3 records, 1 failed");
    run("no,30,,\nno,1,500,,\nno,70,x,\n").exits(1).says("3 records, 1 failed");
    batch("Ticket", &[], "member,age\nno,30,,\n").exits(0).prints("12.50");
}

#[test]
fn two_stray_quotes_do_not_swallow_the_records_between_them() {
    let run = |rows: &str| batch("Ticket", &[], format!("age,member,note\n{rows}"));
    run("1,no,\"\n70,no,\n2,no,\"\n71,no,\n").exits(1).says("4 records, 2 failed");
    run("1,no,\"big\n70,no,12\"\n").exits(1).prints("\n6,senior,\n").says("2 records, 1 failed");
    run("\"\n70,no,\n71,no,\n\"\n").exits(1).says("4 records, 2 failed");
    let address = run("70,no,\"1 Main St\r\nFlat 2\r\nLeeds\"\n").exits(0);
    assert_eq!((address.stdout.lines().count(), &*address.stderr), (2, ""));
    let doubtful = run("70,no,\"1 Main St\nFlat 2, Leeds, UK\"\n").exits(0).says("lines 2 to 3");
    assert_eq!(doubtful.stdout.lines().count(), 2);
}

#[test]
fn a_bad_record_has_no_say_in_how_numbers_are_written() {
    let run =
        |rows: &str| batch("Echo", &[], format!("name,price,day,member\na,1.234,,no\n{rows}"));
    run("b,\"1,5\",,maybe\n").exits(1).prints("a,1.234,");
    run("b,\"1,5\",,no\nc,2.5,,no\nd,3.5,,no\n").prints("a,1.234,");
}

#[test]
fn a_misspelt_optional_field_is_named_once_and_fails_under_strict() {
    let source = "table Price(age: int, ncd_years: int?, `car.seats`: int?) -> (price: int)\nprice = age\nend";
    let folder = Folder::with("p.tl", source);
    let run = |options: &[&str], records: &str| {
        folder.tl_with_input(&[&["batch", "p.tl", "Price"], options].concat(), records)
    };
    let json = "{\"age\": 1, \"ncdYears\": 5}\n".repeat(3) + "{\"age\": 2, \"id\": 5}\n";
    for records in [&json, "age,ncd_yaers\n1,5\n1,5\n1,5\n"] {
        let lenient = run(&[], records).exits(0);
        assert_eq!(lenient.stderr.matches("did you mean `ncd_years`?").count(), 1);
        run(&["--strict"], records).exits(1).prints("did you mean `ncd_years`?").says("3 failed");
    }
    run(&[], r#"{"age": 1, "car": {"Seats": 2}}"#).says("`car.Seats` is no input");
    run(&[], r#"{"age": 1, "Car": {"seats": 2}}"#).says("did you mean `car`?");
    run(&[], r#"{"Age": 1}"#).exits(1).prints("the record has `Age`");
    let both = run(&["--strict"], r#"{"age": 1, "ncd_years": 2, "ncdYears": 2}"#).exits(0);
    assert_eq!(both.stderr, "");
}

#[test]
fn rules_are_listed_in_the_order_chosen_up_to_any_failure() {
    let source = "\
table Band(n: int in 0..9) -> (band: int)
|        | Low | High |
|--------|-----|------|
| n      | < 5 | >= 5 |
|--------|-----|------|
| band = | 1   | 2    |
end
table Fee(n: int) -> (rules: int)
|         | Banded  | Free |
|---------|---------|------|
| n       | >= 0    | < 0  |
|---------|---------|------|
| rules = | Band(n) | 0    |
end
";
    let folder = Folder::with("fee.tl", source);
    let run = |records| folder.tl_with_input(&["batch", "fee.tl", "Fee", "--rules"], records);
    let results = lines(&run("{\"n\": 7}\n{\"n\": 10}\n{}\n").exits(1));
    assert_eq!(results[0], json!({"rules_": 2, "rules": ["Fee.Banded", "Band.High"]}));
    assert_eq!([&results[1]["rules"], &results[2]["rules"]], [&json!(["Fee.Banded"]), &json!([])]);
    assert_eq!(results[1]["error"]["table"], "Band");
    run("n\n10\n").prints("in `Band`");
    run("n\n7\n10\n").prints("rules_,rules,error\n2,\"Fee.Banded; Band.High\",\n");
}

const ORDERS: &str = "\
type Line = (item: text, count: int)
type Order = (postcode: text, first: Line?, lines: {Line}, voucher: decimal?)
table Same(order: Order) -> (same: Order)
  same = order
end
table Moments(at: time, moment: datetime) -> (a: time, m: datetime)
  a = at; m = moment
end
table Loose(whole: any, `parties.code`: any) -> (w: any, codes: any)
  w = whole; codes = `parties.code`
end
";

fn orders(table: &str, options: &[&str], records: &str) -> Run {
    let folder = Folder::with("orders.tl", ORDERS);
    folder.tl_with_input(&[&["batch", "orders.tl", table], options].concat(), records)
}

#[test]
fn a_record_is_an_object_in_json() {
    let run = |order: &str| orders("Same", &[], &format!("{{\"order\": {order}}}"));
    let order = run(r#"{"lines": [{"count": 2, "item": "tea"}], "postcode": "N1", "other": 1}"#);
    let same = json!({"postcode": "N1", "first": null, "lines": [{"item": "tea", "count": 2}], "voucher": null});
    assert_eq!(order.exits(0).json()["same"], same);
    run(r#"{"postcode": "N1", "lines": [["tea", 2], {"item": "tea", "count": "2"}]}"#)
        .prints("`order.lines[2].count` must be a whole number");
    run(r#"{"postCode": "N1", "lines": []}"#).prints("`order.postcode` is missing; the record has");
    let misspelt = r#"{"order": {"postcode": "N1", "lines": [], "vocher": 5}}"#;
    orders("Same", &[], misspelt).exits(0).says("did you mean `order.voucher`?");
    orders("Same", &["--strict"], misspelt).exits(1);
}

#[test]
fn a_record_has_a_column_for_each_field_in_csv() {
    let records = "order.postcode,order.first.item,order.first.count,order.lines\nN1,tea,2,[]\nN2,,,\nN3,tea,x,\n";
    let expected = "\
same.postcode,same.first.item,same.first.count,same.lines,same.voucher,error
N1,tea,2,[],,
N2,,,[],,
,,,,,\"bad-input: record 3 (line 4): `order.first.count` must be a whole number, but is `x`\"
";
    assert_eq!(orders("Same", &[], records).exits(1).stdout, expected);
    let whole = "order\n\"{\"\"postcode\"\": \"\"N1\"\", \"\"lines\"\": []}\"\n";
    orders("Same", &[], whole).exits(0).prints("\nN1,,,[],,\n");
}

#[test]
fn times_are_read_as_spreadsheets_write_them() {
    let records = "at,moment\n19:30,2026-01-31T19:30:00\n7:30 PM,1/31/2026 7:30 PM\n19:30:00,2026-01-31 19:30\n";
    let expected = "a,m,error\n".to_owned() + &"19:30:00,2026-01-31T19:30:00,\n".repeat(3);
    assert_eq!(orders("Moments", &[], records).exits(0).stdout, expected);
    orders("Moments", &[], "at,moment\n13:00 PM,2026-01-31\n").exits(1).prints("must be a time");
}

#[test]
fn any_takes_all_json_and_follows_a_path_through_arrays() {
    let record = r#"{"whole": {"b": [1.5, "x", null], "a": true}, "parties": [{"code": "A"}, {}]}"#;
    let expected = r#"{"w":{"b":[1.5,"x",null],"a":true},"codes":["A",null]}"#;
    assert_eq!(orders("Loose", &[], record).exits(0).stdout.trim(), expected);
    assert_eq!(orders("Loose", &[], "{}").exits(0).json(), json!({"w": null, "codes": null}));
    let deep = format!("{{\"whole\": {}{}}}", "[".repeat(5_000), "]".repeat(5_000));
    orders("Loose", &[], &deep).exits(1).prints("nests too deep");
    orders("Loose", &[], "whole\n=1\n0800\n2.5\n").exits(0).prints("'=1,,\n0800,,\n2.5,,\n");
}

#[test]
fn all_records_see_one_time_and_a_failure_may_be_null() {
    let source = "table T(n: int in 1..9) -> (day: any)\n day = feel(\"today()\")\nend";
    let options = ["batch", "t.tl", "T", "--now", "2026-01-31", "--on-failure", "null"];
    let run = Folder::with("t.tl", source).tl_with_input(&options, "n\n1\n0\nx\n");
    run.exits(1).prints("day,error\n2026-01-31,\n,\n,\"bad-input");
}
