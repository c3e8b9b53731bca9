//! What cells mean, and how files are really saved.

use super::File;

pub fn csv(text: &str) -> File {
    File::new("t.csv", text)
}

const CLEAN: &str = "city,weight,express,fee\nKöln,< 2.5,no,4.90\nKöln,>= 2.5,no,-1\n-,-,yes,12\n";

#[test]
fn a_table_is_printed_as_a_person_would_write_it() {
    let expected = "\
table t(city: text, weight: decimal, express: bool) -> (fee: decimal)
| rule | city   | weight | express || fee = |
|------|--------|--------|---------||-------|
| R1   | \"Köln\" | < 2.5  | false   || 4.90  |
| R2   | \"Köln\" | >= 2.5 | false   || -1    |
| R3   | -      | -      | true    || 12    |
end
";
    assert_eq!(csv(CLEAN).says("the last column, `fee`, is read as").imported(), expected);
}

#[test]
fn a_file_as_people_save_it_reads_like_the_clean_one() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let variants = [
        format!("\u{FEFF}{CLEAN}").into_bytes(),
        utf16(&format!("\u{FEFF}{}", CLEAN.replace(',', "\t"))),
        utf16(CLEAN),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(',', ";").replace('.', ",").replace('\n', ";;\r\n").into_bytes(),
        format!("sep=|\n{}", CLEAN.replace(',', "|")).into_bytes(),
        CLEAN.replace('\n', "\n,,,\n\n").into_bytes(),
        CLEAN.replace(",no", ", NO ").replace("yes", "TRUE").into_bytes(),
        CLEAN.replace(">= ", "≥\u{A0}").replace("-,-", "–,Any").replace("-1", "−1").into_bytes(),
        CLEAN
            .replace("4.90", "\"4,90 €\"")
            .replace("< 2.5", "\"< 2,5\"")
            .replace(">= 2.5", "\">= 2,5\"")
            .into_bytes(),
        CLEAN.replace("4.90", "４．９０").replace("-1", "(1)").into_bytes(),
        CLEAN.replace("Köln", "“Köln”").trim_end().into(),
    ];
    let clean = csv(CLEAN).imported();
    for bytes in variants {
        assert_eq!(
            File::new("t.csv", &bytes).imported(),
            clean,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    assert_eq!(csv(&format!("Fees,,,\n\n{CLEAN}")).imported(), format!("// Fees\n{clean}"));
    assert_eq!(
        csv(&format!("Order,,,Price\n{CLEAN}")).imported(),
        format!("// Order Price\n{clean}")
    );
}

#[test]
fn shift_jis_is_read() {
    let bytes = b"\x89\xEF\x88\xF5,\x8A\x84\x88\xF8\nyes,10%\nno,0\n";
    let file = File::new("t.csv", bytes).gives(&[("t(true)", "0.1")]);
    assert!(file.imported().starts_with("table t(会員: bool) -> (割引: decimal)"));
}

#[test]
fn tests_and_ranges_are_not_texts() {
    csv("n,out\n< 1,a\n[1..5],b\n(5..10),c\n>= 10,d\n")
        .finds(&[])
        .gives(&[("t(5)", "\"b\""), ("t(9.5)", "\"c\"")]);
    csv("age,out\n<= 17,a\n18-39,b\n40 to 64,c\n65+,d\n")
        .finds(&[])
        .gives(&[("t(39)", "\"b\""), ("t(65)", "\"d\"")]);
    csv("n,out\n>= 1 and < 2,a\n\"3, 4\",b\n\"not(1..4)\",c\n").gives(&[
        ("t(1)", "\"a\""),
        ("t(4)", "\"b\""),
        ("t(5)", "\"c\""),
    ]);
    csv("s,out\n\"EU, US\",\"a, b\"\n\"not(EU, US)\",<none>\n")
        .finds(&[])
        .gives(&[("t(\"US\")", "\"a, b\""), ("t(\"\")", "\"<none>\"")]);
}

#[test]
fn a_leading_zero_makes_a_column_of_texts() {
    csv("postcode,zone\n0800,1\n2000,2\n").gives(&[("t(\"0800\")", "1"), ("t(\"2000\")", "2")]);
}

#[test]
fn formulas_read_other_inputs() {
    csv("total,limit,fee\n< limit,-,total * 0.1\n>= limit,-,0\n")
        .finds(&[])
        .gives(&[("t(20, 30)", "2.0")]);
    csv("express,speed\nyes,express\nno,slow\n").gives(&[("t(true)", "\"express\"")]);
}

#[test]
fn a_formula_may_spell_a_heading_in_another_case() {
    csv("TOTAL,Limit,Fee\n< limit,-,total * 0.1\n>= limit,-,0\n")
        .finds(&[])
        .gives(&[("t(20, 30)", "2.0")]);
    csv("Price,Fee\n> 0,price\n<= 0,0\n").gives(&[("t(5)", "5")]);
    csv("Gold,tier\nyes,gold\nno,\n").gives(&[("t(true)", "\"gold\"")]);
}

#[test]
fn dates_are_read_in_the_forms_that_leave_no_doubt() {
    for (last, first) in [
        ("2026-03-31", "2026/4/1"),
        ("31.03.2026", "1.4.2026"),
        ("31/03/2026", "01/04/2026"),
        ("3/31/2026", "4/1/2026"),
        ("31 Mar 2026", "\"April 1, 2026\""),
    ] {
        csv(&format!("date,out\n<= {last},1\n{first},2\n"))
            .gives(&[("t(date(\"2026-03-31\"))", "1"), ("t(date(\"2026-04-01\"))", "2")]);
    }
}

#[test]
fn what_has_two_readings_is_named_with_its_place() {
    csv("day,out\n2026-01-01,1\n03/04/2026,2\n")
        .finds(&["import-error 3"])
        .says("2026-04-03 or 2026-03-04");
    csv("s,out\na,5\nb,\"1,234\"\n")
        .finds(&["import-error 3"])
        .says("`1,234` is ambiguous: the comma may separate thousands or decimals");
    csv("s;out\na;1.234\n").finds(&["import-error 2"]);
    csv("s,out\na,\"1,234\"\nb,\"2,000.50\"\n").gives(&[("t(\"a\")", "1234")]);
    csv("s;out\na;1,234\nb;0,5\n").gives(&[("t(\"a\")", "1.234")]);
}

#[test]
fn a_point_before_three_digits_needs_evidence_unless_commas_part_the_cells() {
    csv("n,out\n< 1.125,0\n>= 1.125,5\n").gives(&[("t(2)", "5")]);
    csv("n\tout\n< 1.000\t0\n").finds(&["import-error 2"]);
    csv("n\tout\n< 1.000\t0,5\n").gives(&[("t(999)", "0.5")]);
    csv("n\tout\n< 1.000\t0.5\n").gives(&[("t(2)", "no-rule")]);
    File::new("t.md", "n | out\n-|-\n< 2.500 | 1\n").finds(&["import-error 3"]);
    File::new("t.md", "n | out\n-|-\n< 2.125 | 1\n").gives(&[("t(3)", "no-rule")]);
}

#[test]
fn a_list_of_codes_is_not_taken_for_one_number() {
    csv("status,out\n\"200,201,204\",ok\n").finds(&["import-error 2"]).says("or a list");
    csv("n,out\n\"1,000,000\",\"1,250,500\"\n").gives(&[("t(1000000)", "1250500")]);
}

#[test]
fn dates_with_points_follow_their_table() {
    let march = [("t(date(\"2026-03-04\"))", "2")];
    csv("day,out\n01.30.2026..01.31.2026,1\n03.04.2026,2\n").gives(&march);
    csv("day,out\n01.01.2026,1\n04.03.2026,2\n").gives(&march);
}

#[test]
fn a_text_that_looks_like_a_test_or_a_formula_gets_a_note() {
    for test in ["under 18 or a student", "not gold", "gold or silver", ">= A"] {
        csv(&format!("x,out\n{test},1\n")).says(&format!("`{test}` is read as a text"));
    }
    for formula in ["price*90%", "price-10%", "2 x price"] {
        csv(&format!("price,out\n< 1,{formula}\n")).says(&format!("`{formula}` is read as a text"));
    }
    let plain = csv("price,,out\n<none>,,price-list\n\"not (a, b)\",,3-day\n");
    assert!(plain.findings().iter().all(|finding| finding["code"] != "import-note"));
}

#[test]
fn no_alone_is_norway() {
    csv("country,vat\nNO,25\nelse,0\n").says("read as a text").gives(&[("t(\"NO\")", "25")]);
    csv("member,out\nNO,YES\n").gives(&[("t(false)", "true")]);
}

#[test]
fn tests_that_would_always_hold_as_alternatives_hold_together() {
    let table = |cell: &str| csv(&format!("n,out\n\"{cell}\",1\nelse,0\n"));
    table(">= 5, < 10").says("as a range").gives(&[("t(5)", "1"), ("t(10)", "0")]);
    table("< 5, >= 10").gives(&[("t(5)", "0"), ("t(10)", "1")]);
    table("<> 1, 2").says("none of these").gives(&[("t(2)", "0"), ("t(3)", "1")]);
    table("!= a, b").says("none of these").gives(&[("t(\"b\")", "0")]);
}

#[test]
fn a_typo_in_a_column_of_numbers_is_named() {
    csv("n,out\n< 10,1\nten,2\n")
        .finds(&["import-error 3"])
        .says("`ten` cannot be read: it is no number");
    csv("s,out\na,4.90\nb,7.5O\n")
        .finds(&["missing-rule 1", "not-imported 3"])
        .says("`7.5O` is no number");
    csv("size,out\n10,1\n12,2\nXL,3\n").gives(&[("t(\"10\")", "1")]).says("`XL` is no number");
}

#[test]
fn broken_files_are_placed() {
    csv("a,out\nx,1\n\"y,2\nz,3\n").finds(&["import-error 3"]).says("never closed");
    csv("a,out\nx,1\ny,4,90\n").finds(&["import-error 3"]).says("`90` has no heading");
    csv("").finds(&["import-error 1"]);
    csv("EU,5\nUS,7\n").says("lack its header");
}

#[test]
fn findings_point_at_the_cell() {
    let file = csv("Fees\n\nn,out\n<= 5,1\n>= 5,2\n");
    file.tl(&["check"], &[]).exits(1).prints("t.csv:4:1").prints("<= 5,1");
}

#[test]
fn texts_and_names_cannot_break_out() {
    let file = csv("a`b | c,end\n\"x\"\" | 1 |\nend\",\"// \\\"\n");
    file.gives(&[(r#"t("x\" | 1 |\nend")"#, r#""// \\""#)]);
}

#[test]
fn limits_hold() {
    let endless = csv(&format!("n,out\n{}", "1,1\n".repeat(5_000)));
    let folder = endless.folder.and("tl.toml", "[limits]\nrules = 100\nconditions = 10\n");
    File { folder, ..endless }.finds(&["limit-exceeded 121"]);

    let file = csv("n,out\n1,1\n2,2\n3,3\n");
    File { folder: file.folder.and("tl.toml", "[limits]\nrules = 2\n"), ..file }
        .finds(&["limit-exceeded 1"]);
}

#[test]
fn a_number_that_a_formula_would_read_otherwise_is_an_error() {
    csv("x;out\n<= 10.000;0,00\n> 10.000;(x - 10.000) / 5\n")
        .says("`10.000` is 10000 in this table");
    for formula in ["min(x * 0.2, 5,000)", "min(x,5,000)"] {
        csv(&format!("x,out\n< 0.5,0\n>= 0.5,\"{formula}\"\n"))
            .says("`5,000` is 5000 in this table");
    }
    csv("x1,out\n< 0.5,0\n>= 0.5,\"min(x1,200) * 1.075 + max(1,2)\"\n")
        .gives(&[("t(1000)", "217.0")]);
}

#[test]
fn a_decimal_point_settles_a_thousand_but_no_list() {
    csv("x,fee\n\"< $1,500\",$4.90\n\">= $1,500\",\"1,234\"\n").gives(&[("t(1500)", "1234")]);
    csv("x,fee\n\"100,200\",4.90\n").says("may be one number or a list");
    csv("zone;fee\n1,2;4,90\n5,6,7;6,90\n").says("or a list as `5,6,7` is");
}

#[test]
fn one_percent_sign_serves_both_ends_of_a_range() {
    csv("x,out\n0.5-60%,1\n61-80%,2\n").gives(&[("t(0.01)", "1"), ("t(0.7)", "2")]);
}
