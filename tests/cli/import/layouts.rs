//! Where the rules, the inputs and the outputs are.

use super::csv::csv;

const CALLS: &[(&str, &str)] = &[
    ("t(true, 5)", r#"[0,"post"]"#),
    ("t(false, 5)", r#"[4,"post"]"#),
    ("t(false, 50)", r#"[1,"van"]"#),
];
const RULES: &str = "yes,-,0,post\nno,< 10,4,post\nno,>= 10,1,van\n";

#[test]
fn outputs_are_named_or_marked() {
    csv(&format!("member,total,fee,by\n{RULES}"))
        .with(&["--outputs", "Fee,by"])
        .finds(&[])
        .gives(CALLS);
    for header in [
        "Inputs,,Outputs,\nmember,total,fee,by",
        "if member,if total,then fee,by",
        "member,total,output: fee,by",
        "member,total,action,by",
        "member,total,fee =,by =",
    ] {
        csv(&format!("{header}\n{RULES}")).finds(&[]).gives(CALLS);
    }
    csv("member,total,,fee,by\nyes,-,,0,post\nno,< 10,,4,post\nno,>= 10,,1,van\n")
        .finds(&[])
        .gives(CALLS);
    csv(&format!("member,total,fee,by\n{RULES}"))
        .with(&["--outputs", "price"])
        .says("names `price`, but no column does");
}

#[test]
fn rules_may_be_columns() {
    let (conditions, actions) =
        ("member,Y,N,N\ntotal,,< 10,>= 10\n", "fee,0,4,1\nby,post,post,van\n");
    for text in [
        format!(",Free,Small,Large\n---,---,---,---\n{conditions}---,---,---,---\n{actions}"),
        format!(",Free,Small,Large\n{conditions}fee =,0,4,1\nby =,post,post,van\n"),
        format!("Conditions,R1,R2,R3\n{conditions}Actions,,,\n{actions}"),
        format!("Shipping\n\nrule,1,2,3\n{conditions}\n{actions}"),
        format!("{conditions}\n{actions}"),
    ] {
        csv(&text).finds(&[]).gives(CALLS);
    }
}

#[test]
fn limited_entries_and_marked_actions_are_read() {
    csv(",R1,R2,else\nage >= 18,Y,Y,\nincome <,100,,\nis a member,N,Y,\n\nfee = 5,X,,\nfee = 0,,X,X\nsend card,,X,\n")
        .finds(&[])
        .gives(&[("t(18, 99, false)", "[5,false]"), ("t(18, 100, true)", "[0,true]"), ("t(17, 0, true)", "[0,false]")]);
}

#[test]
fn a_grid_with_jumps_is_checked_as_a_draft() {
    csv("rule,1: a,,a =,goto 1\nMore,> 5,,a - 1,X\nMany,> 9,,a - 2,X\nelse,,,,\n")
        .says("`More` and `Many`");
}

#[test]
fn names_notes_and_else_rules_are_kept() {
    let file =
        csv("Rule,total,fee,Comment\nBig order,>= 10,0,to win them\nelse,,4,\n\nSource: sales\n")
            .finds(&[]);
    let text = file.gives(&[("t(1)", "4")]).imported();
    assert!(text.contains("| `Big order` | >= 10 || 0     | // to win them\n"), "{text}");
    assert!(text.starts_with("// Source: sales\n"), "{text}");
}

#[test]
fn the_hit_policy_comes_from_the_option_the_title_or_the_corner() {
    let rules = "n,out\n> 1,10\n> 2,20\n";
    csv(rules).with(&["--hit", "sum"]).gives(&[("t(3)", "30")]);
    csv(&format!("Hit policy: first\n{rules}")).gives(&[("t(3)", "10")]);
    csv("C>,size,out\n1,> 1,10\n2,> 2,20\n").gives(&[("t(3)", "20")]);
    csv("A,B,out\n1,x,10\n2,y,20\n").gives(&[("t(2, \"y\")", "20")]);
}

#[test]
fn tables_below_each_other_take_their_titles() {
    csv("Fee\nn,fee\n< 1,5\n>= 1,6\n\nTax\nkind,rate\nfood,7%\n")
        .gives(&[("Fee(1)", "6"), ("Tax(\"food\")", "0.07")]);
}

#[test]
fn only_its_name_makes_a_rule_that_tests_nothing_the_else_rule() {
    let table = |name: &str| csv(&format!("rule,code,out\nknown,a,1\n{name},-,0\n"));
    table("Invalid code").finds(&[]).says("read as the else rule").gives(&[("t(\"a\")", "1")]);
    table("second").finds(&["ambiguous-rules 2"]);
    table("default").with(&["--hit", "count"]).gives(&[("t(\"a\")", "2")]);
}

#[test]
fn a_header_of_odd_words_is_not_lost() {
    let rules = "rain,umbrella\nsun,hat\n";
    let first = [(r#"t("rain")"#, r#""umbrella""#)];
    csv(&format!("if,then\n{rules}")).gives(&first).says("the row of `if` is read as");
    csv(&format!("Inputs,Outputs\nsky,gear\n{rules}")).gives(&first).says("the row of `sky`");
    csv(&format!("Author:,Jane\nsky,gear\n{rules}")).gives(&first).says("the row of `sky`");
    let colons = csv(&format!("sky:,gear:\n{rules}")).gives(&first);
    assert!(colons.imported().starts_with("table t(sky: text) -> (gear: text)"));
    csv("if,then\nage,fee\n< 18,0\n>= 18,5\n").finds(&[]).gives(&[("t(18)", "5")]);
}

#[test]
fn a_heading_that_may_be_an_input_is_one_or_gets_a_note() {
    let rules = "1,big,5\n2,big,6\n";
    csv(&format!("a,qty,fee\n{rules}")).gives(&[(r#"t(2, "big")"#, "6")]);
    csv(&format!("R,qty,fee\n{rules}")).says("`R` is read as the hit policy");
    csv("role,action,resource,allow\nadmin,read,doc,yes\n").says("`action` and all after it");
}

#[test]
fn totals_and_the_headings_of_sections_are_no_rules() {
    let file = csv("zone,kind,fee\nEU,box,1.50\nExport rates,,\nUS,box,2\nTotal,,3.50\n")
        .says("`Export rates` is read as a comment")
        .says("`Total` is read as a comment");
    assert!(!file.imported().contains("R3"));
    csv("age,fee\nChildren,\n< 18,0\nAdults,\n>= 18,5\n").finds(&[]).gives(&[("t(18)", "5")]);
    csv("loss,pay\nminor,10\npartial,50\ntotal,100\n")
        .says("`total` is read as a rule")
        .gives(&[(r#"t("total")"#, "100")]);
    csv("tier,gift\nbasic,\ngold,pen\n").says("stands alone").gives(&[(r#"t("basic")"#, "null")]);
}

#[test]
fn a_stated_hit_policy_is_read_or_named() {
    let titled = |title: &str| csv(&format!("{title}\nn,out\n> 1,10\n> 2,20\n"));
    for title in
        ["Hit policy: first match", "Hit policy,First", "Fees (hit policy: F)", "hit first"]
    {
        titled(title).gives(&[("t(3)", "10")]);
    }
    titled("Hit policy: Collect (sum)").gives(&[("t(3)", "30")]);
    titled("Hit policy: a lottery").says("names no hit policy");
}

#[test]
fn a_name_that_only_starts_like_else_is_kept() {
    assert!(csv("rule,zone,fee\nHome,a,0\nElsewhere,b,5\n").imported().contains("| Elsewhere |"));
}
