//! Bands, thresholds, cross tables, lookup tables, and what is refused.

use super::File;
use super::csv::csv;

#[test]
fn both_ends_of_a_band_count_unless_the_bands_share_them() {
    for header in [
        "min_kg,max_kg",
        "Weight from,Weight to",
        "lower,upper",
        "minWeight,maxWeight",
        "Gewicht von,Gewicht bis",
    ] {
        csv(&format!("{header},fee\n0,5,1\n6,10,2\n11,,3\n"))
            .finds(&[])
            .says("both ends count")
            .gives(&[("t(5)", "1"), ("t(6)", "2"), ("t(999)", "3")]);
        csv(&format!("{header},fee\n0,5,1\n5,10,2\n10,,3\n"))
            .finds(&[])
            .says("the upper end is left out")
            .gives(&[("t(4.99)", "1"), ("t(5)", "2"), ("t(-1)", "out-of-domain")]);
    }
    csv("min,max,fee\n,5,1\n5,10,2\n11,,3\n").finds(&["ambiguous-rules 2"]);
    csv("Over,But not over,rate\n,100,1\n100,,2\n").finds(&[]).gives(&[("t(100)", "1")]);
}

#[test]
fn bands_are_of_dates_and_codes_too_and_may_stand_last() {
    csv("valid from,valid to,vat\n,30.06.2020,19\n01.07.2020,,16\n")
        .finds(&[])
        .gives(&[(r#"t("2020-07-01")"#, "16")]);
    csv("postcode from,postcode to,zone\n01000,09999,1\n10000,19999,2\n")
        .gives(&[(r#"t("04109")"#, "1")]);
    csv("grade,min score,max score\nfail,0,49\npass,50,100\n").gives(&[("t(50)", r#""pass""#)]);
}

#[test]
fn a_rate_card_is_read_as_it_is_published() {
    csv("rate,income from,income to\n10%,$0,\"$11,600\"\n12%,\"$11,601\",\"$47,150\"\n37%,\"$47,151\",and up\n").finds(&[]).gives(&[("t(11601)", "0.12")]);
    csv("zone,min,max,fee\nA,0,5,1\nA,5,,2\nB,0,,3\n").finds(&[]);
    csv("min,max,fee\n0,5,1\nca. 5,10,2\n").finds(&["import-error 3"]).says("the end of a band");
    csv("rate,income\n0,up to 100\n5,over 100\n").says("could also be an input");
}

#[test]
fn a_matrix_of_words_is_a_cross_table_and_a_slash_alone_makes_none() {
    for corner in ["Likelihood / Impact", ""] {
        csv(&format!("{corner},Minor,Major\nRare,low,medium\nLikely,medium,high\n"))
            .finds(&[])
            .gives(&[(r#"t("Likely", "Minor")"#, r#""medium""#)]);
    }
    csv("Country/Region,fee =,days =\nEU,4,2\n").gives(&[(r#"t("EU")"#, "[4,2]")]);
    csv("kg \\ zone,A,B,note\n< 1,3,4,small\n>= 1,5,6,\n")
        .finds(&[])
        .gives(&[(r#"t(1, "B")"#, "6")]);
}

#[test]
fn a_journey_is_no_band() {
    csv("from,to,fare\nOslo,Bergen,5\nBergen,Oslo,6\n").gives(&[(r#"t("Bergen", "Oslo")"#, "6")]);
    csv("from,to,fare\n1,1,2\n1,2,3\n2,1,3\n2,2,4\n")
        .says("as two inputs")
        .gives(&[("t(2, 1)", "3")]);
    csv("min,max,fee\n0,5,1\n").with(&["--layout", "rows"]).gives(&[("t(0, 5)", "1")]);
}

#[test]
fn a_threshold_holds_up_to_the_next_with_the_same_keys() {
    csv("land,Weight (and above),fee\nNL,3,6\nNL,0,4\nBE,0,5\nBE,10,9\n").gives(&[
        (r#"t("NL", 2.9)"#, "4"),
        (r#"t("NL", 10)"#, "6"),
        (r#"t("BE", 9)"#, "5"),
    ]);
    csv("Weight up to (kg),fee\n1,4\n5,6\n,9\n").finds(&[]).gives(&[
        ("t(1)", "4"),
        ("t(1.1)", "6"),
        ("t(6)", "9"),
    ]);
    csv("qty from,cut\n1,0\n10,5\n10,6\n").finds(&["ambiguous-rules 3"]);
    csv("qty,cut\n0,0\n10,5\n").with(&["--layout", "thresholds"]).gives(&[("t(9)", "0")]);
    csv("wait (min),fee\n5,1\n10,2\n").gives(&[("t(7)", "no-rule")]);
}

#[test]
fn a_cross_table_has_a_rule_for_each_cell() {
    for header in
        ["weight \\ zone,home,EU", "weight/zone,home,EU", ",zone,\nweight,home,EU", ",home,EU"]
    {
        csv(&format!("{header}\n< 1,3,6\n>= 1,5,9\n"))
            .finds(&[])
            .gives(&[(r#"t(0.5, "EU")"#, "6"), (r#"t(1, "home")"#, "5")]);
    }
    csv("Weight not over,Zone 1,Zone 2\n1,3.50,4\n2,5,6.25\n").gives(&[("t(1.5, 2)", "6.25")]);
    csv("zone,< 1,>= 1\nhome,3,5\nEU,6,9\n")
        .says("could also be a rule")
        .gives(&[(r#"t("EU", 2)"#, "9")]);
    csv("weight \\ zone,home,EU\n< 1,3,\n>= 1,5,9\n").finds(&["missing-rule 1"]);
    let unmarked = || csv("weight,home,EU\n< 1,3,6\n>= 1,5,9\n");
    unmarked().says("could also be a cross table");
    unmarked().with(&["--layout", "cross"]).gives(&[(r#"t(2, "EU")"#, "9")]);
}

#[test]
fn tables_side_by_side_are_parted() {
    csv("Fee,,,Tax,\nage,fee,,kind,rate\n< 18,0,,food,7\n>= 18,5,,,\n")
        .gives(&[("Fee(18)", "5"), (r#"Tax("food")"#, "7")]);
    csv("age,fee,,age,cut\n< 18,0,,< 65,0\n>= 18,5,,>= 65,1\n")
        .finds(&[])
        .gives(&[("t(18)", "5"), ("t_2(65)", "1")]);
}

#[test]
fn a_listing_of_words_lacks_only_its_combinations() {
    let rows = "id,a,b,out\n0,low,low,1\n1,low,high,2\n2,high,low,3\n";
    csv(rows).finds(&["missing-rule 1"]).says(r#"a = "high" and b = "high""#);
    csv(&format!("{rows}3,high,high,4\n")).finds(&[]).gives(&[(r#"t("high", "low")"#, "3")]);
    csv("a,b,out\nx,p,1\ny,q,2\nz,r,3\n").gives(&[(r#"t("w", "p")"#, "no-rule")]);
    csv("id,out\n1,5\n2,6\n").gives(&[("t(2)", "6")]);
}

#[test]
fn a_header_may_have_several_rows() {
    for header in [
        "Weight,,Price\nmin,max,",
        "min weight,max weight,price\nkg,kg,EUR",
        "from,to,price\ninteger,integer,number",
    ] {
        csv(&format!("{header}\n0,5,1.5\n6,,2\n")).finds(&[]).gives(&[("t(6)", "2")]);
    }
    csv("tier,fee\ngold,free\nsilver,5\n").gives(&[(r#"t("gold")"#, r#""free""#)]);
    csv("code,out\nstring,number\n1,2\n").gives(&[(r#"t("1")"#, "2")]);
    csv(",Input,Output,\n,Age,Fare,\n,,,\n,age,fare,\nFIRST,integer,string,\n1,< 18,half,kids\n2,-,full,\n")
        .finds(&[])
        .says("Camunda's layout")
        .gives(&[("t(3)", r#""half""#)]);
}

#[test]
fn ranges_are_read_in_everyday_words() {
    for [low, middle, high] in [
        ["score < 5", "5 <= score < 10", "10 <= score"],
        ["under 5", "5 to <10", "10 or more"],
        ["< 5 kg", "in [5..10) kg", "10+ kg"],
        ["unter 5", "von 5 bis unter 10", "ab 10"],
        ["moins de 5", ">= 5 et < 10", "10 et plus"],
        ["menos de 5", "desde 5 y menos de 10", "10 o más"],
        ["tot 5", "van 5 tot 10", "vanaf 10"],
        ["5kg未満", "5kg以上10kg未満", "10kg以上"],
    ] {
        csv(&format!("score,out\n{low},1\n{middle},2\n{high},3\n")).finds(&[]).gives(&[
            ("t(4)", "1"),
            ("t(5)", "2"),
            ("t(10)", "3"),
        ]);
    }
    csv("Règle;montant;membre;remise\n1;jusqu'à 1 000;oui;2,5 %\n2;peu importe;non;0\nsinon;;;1\n")
        .finds(&[])
        .gives(&[("t(1000, true)", "0.025"), ("t(1001, true)", "1")]);
    csv("time,out\n< 9:00,1\n09:00-17:00,2\n> 5 pm,3\n")
        .finds(&[])
        .gives(&[(r#"t(time("12:00"))"#, "2")]);
    csv("weight,out\n0-500 g,1\n1-2 kg,2\n").says("has both `g` and `kg`");
    csv("term,out\n3 days,09:00\n").gives(&[(r#"t("3 days")"#, r#""09:00""#)]);
}

#[test]
fn two_bounds_of_dates_are_no_formula() {
    csv("day,out\n>= 01-Jan-2026 and < 01-Feb-2026,1\nelse,2\n")
        .gives(&[(r#"t("2026-01-31")"#, "1"), (r#"t("2026-02-01")"#, "2")]);
}

#[test]
fn ticks_and_crosses_are_yes_and_no() {
    let text = "| | R1 | R2 |\n|---|---|---|\n| **Member** | ✅ | ❌ |\n| Greet | ✔️ | |\n| Charge | | ✔️ |\n";
    File::new("t.md", text).finds(&[]).gives(&[("t(true)", "[true,false]")]);
    csv("会員,割引\n○,○\n×,×\n").gives(&[("t(false)", "false")]);
}

#[test]
fn options_name_the_range_the_marks_and_the_order() {
    csv("x,y,z\n,n,out\n,< 1,5\n,>= 1,6\n")
        .with(&["--range", "B2:C"])
        .finds(&[])
        .gives(&[("t(1)", "6")]);
    csv("s;out\na;1.234\n").with(&["--decimal", "comma"]).gives(&[(r#"t("a")"#, "1234")]);
    csv("day,out\n03/04/2026,1\n")
        .with(&["--date-order", "mdy"])
        .gives(&[(r#"t("2026-03-04")"#, "1")]);
    csv("n,out\n1,2\n").with(&["--layout", "drools"]).says("no table in the layout `drools`");
    let two = || {
        File::new("t.md", "# A\n| n | a |\n|-|-|\n| - | 1 |\n# B\n| n | b |\n|-|-|\n| - | 2 |\n")
    };
    assert!(!two().with(&["--sheet", "B"]).imported().contains("table A"));
    two().with(&["--sheet", "C"]).says("no table under the heading `C`");
}

#[test]
fn the_first_note_says_how_the_file_was_read() {
    let findings = csv("min,max,fee\n0,5,1\n6,,2\n").findings();
    assert_eq!(
        findings[0]["message"],
        "this file is read as one rule a row, with bands; it has the input `value`, and the output `fee`"
    );
}

#[test]
fn errors_and_unsaved_formulas_are_never_values() {
    for cell in ["#DIV/0!", "#NV", "Err:502", "=B2*2", "=SUM(B1:B2)"] {
        csv(&format!("n,out\n1,1\n2,{cell}\n")).finds(&["import-error 3"]);
    }
    csv("n,#REF!\n1,1\n").finds(&["import-error 1"]);
    csv("n,out\n< 10³,25¹\n>= 1000,1\n")
        .finds(&["misleading-format 2"; 2])
        .gives(&[("t(999)", "25")]);
}

#[test]
fn a_question_mark_is_an_unfinished_output() {
    csv("n,out\n< 1,5\n>= 1,?\n")
        .finds(&["unfinished-cell 3"])
        .gives(&[("t(0)", "5"), ("t(1)", "unfinished-cell")]);
}

#[test]
fn other_tools_and_plain_data_are_named() {
    csv("\"Rules int Fare(int age)\",\nC1,RET1\nage < max,fare\n")
        .finds(&["import-error 1"])
        .says("OpenL");
    csv("DecisionTable Fare,\nCondition,Conclusion\nAge,Fare\n< 18,0\n")
        .finds(&["import-error 1"])
        .says("OpenRules");
    csv("Fare,,\nRuleTable,Condition,Action\nU,Age,Fare\n1,< 18,0\n")
        .finds(&["import-error 2"])
        .says("js-feel");
    csv("Rules for shipping (new rates),\nn,out\n-,1\n").finds(&[]);
    let log: String = (0..200).map(|n| format!("shop {},item {},{n}\n", n % 3, n % 7)).collect();
    csv(&format!("shop,item,sold\n{log}")).finds(&["import-error 1"]).says("looks like data");
}
