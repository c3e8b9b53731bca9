//! Renaming, on small programs.

use super::*;
use crate::fixture::Fixture;

fn renamed(fixture: &Fixture, name: &str) -> Result<Vec<FileEdit>, String> {
    rename(&fixture.program(), fixture.cursor(), name, fixture)
}

/// The marked names, and no others, become `spelling`.
#[track_caller]
fn check(name: &str, spelling: &str, source: &str) {
    let fixture = Fixture::new(source);
    let mut places = Vec::new();
    for FileEdit { source, mut edits } in renamed(&fixture, name).unwrap() {
        edits.retain(|edit| !edit.text.trim_matches([' ', '-']).is_empty());
        assert!(edits.iter().all(|edit| edit.text == spelling), "{edits:?}");
        places
            .extend(edits.into_iter().map(|it| Place { source: source.clone(), range: it.range }));
    }
    fixture.assert_marked(places);
}

#[track_caller]
fn check_refused(name: &str, reason: &str, source: &str) {
    let refusal = renamed(&Fixture::new(source), name).unwrap_err();
    assert!(refusal.contains(reason), "{refusal}");
}

const TABLE: &str = "
    table T(a: bool, b: bool)
    |          | R1 | R2 | else |
    |----------|----|----|------|
    | 1: a     | Y  |    |      |
    | 2: b     |    | Y  |      |
    |----------|----|----|------|
    | goto 2   | X  |    |      |
    end";

#[test]
fn a_label_changes_with_its_jumps_and_calls_in_other_files() {
    let source = r#"
        table T(a: bool)
          «1‸»: [a => goto «1»]
        end
        //- user.tl
        use "main.tl"
        eval T@«1»(false)"#;
    check("again", "again", source);
    check("20", "20", source);
}

#[test]
fn a_name_gets_backticks_where_it_needs_them() {
    let source = "table T(«a‸»: int) -> (b: int)\n b = «`a`»\nend";
    check("Applicant Age", "`Applicant Age`", source);
    check("`Applicant Age`", "`Applicant Age`", source);
    check("end", "`end`", source);
    check("年齢", "年齢", source);
}

#[test]
fn a_type_changes_in_the_file_that_defines_it() {
    check("Years", "Years", "use \"lib.tl\"\nvar a: «A‸ge»\n//- lib.tl\ntype «Age» = int");
}

#[test]
fn a_rule_changes_alone() {
    check("First", "First", &TABLE.replace("R1", "«R‸1»"));
}

#[test]
fn one_word_of_a_phrase_changes() {
    let source = "
        λ[A is «between» L and H
        χ expression,expression,expression,expression
          result(A >= L and A <= H)
        ]
        eval 2 is «bet‸ween» 1 and 3";
    check("within", "within", source);
    check_refused("Within", "cannot be named", source);
}

#[test]
fn the_stub_of_a_row_without_cells_changes_too() {
    let source = "
        table T(a: int) -> («b‸»: int)
        |         | R1 |
        |---------|----|
        | «b» <   |    |
        |---------|----|
        | «b» = a |    |
        end";
    check("c", "c", source);
}

#[test]
fn a_part_and_a_class_change_inside_definitions() {
    let part = "ξ[point P\n integer cat[P, \".«X»\"]\n]\ntable T()\n point A\n write(A.«‸X»)\nend";
    check("Across", "Across", part);
    check("EAST", "EAST", "μ[«AX‸IS» ⌈⌉ X;]\nξ[POINT[P] ⌈⌉ INTEGER[APPENDMOD[P, «AXIS»]];]");
}

#[test]
fn a_clash_with_a_sibling_is_refused() {
    check_refused("R2", "already defined", &TABLE.replace("R1", "R‸1"));
    check_refused("1", "already defined", &TABLE.replace("goto 2", "goto ‸2"));
    check_refused("b", "already defined", &TABLE.replace("1: a", "1: ‸a"));
}

#[test]
fn a_clash_in_a_file_that_uses_this_one_is_refused() {
    let source = "table ‸T()\nend\n//- user.tl\nuse \"main.tl\"\ntable U()\nend";
    check_refused("U", "cannot be named", source);
}

#[test]
fn a_new_error_is_harm_though_an_old_one_reads_the_same() {
    let source = "var ‸a: int\n//- user.tl\nuse \"main.tl\"\nvar b: int\nvar b: int";
    check_refused("b", "defined twice", source);
}

#[test]
fn an_argument_that_its_phrase_does_not_use_changes_too() {
    let phrase = "λ[pick A over B\nχ expression,expression,expression\nresult(A)\n]\n";
    check("b", "b", &format!("{phrase}var «‸a»: int\neval pick 1 over «a» + missing"));
    let symbols = "μ[hue\nred\n]\nλ[paint C\nχ expression,hue\nresult(1)\n]\n";
    check("b", "b", &format!("{symbols}var «‸red»: int\neval paint red"));
}

#[test]
fn a_name_that_would_capture_or_be_captured_is_refused() {
    let source = "var limit: int\ntable T(a: int) -> (b: int)\n b = a + limit\nend";
    check_refused("limit", "something else", &source.replace("T(a", "T(‸a"));
    check_refused("a", "something else", &source.replace("var l", "var ‸l"));
}

#[test]
fn a_rule_cannot_become_an_else_or_stop_being_one() {
    check_refused("else2", "meaning", &TABLE.replace("R1", "R‸1"));
    check_refused("R3", "meaning", &TABLE.replace("else", "el‸se"));
}

#[test]
fn the_prelude_and_what_is_no_name_are_refused() {
    check_refused("set", "prelude", "table T() -> (a: int)\n l‸et a = 1\nend");
    check_refused("x", "no name", "eval 1‸2");
    check_refused("", "empty", "var ‸a: int");
}

#[test]
fn the_grids_are_left_aligned() {
    let source = "table T(a‸: int) -> (b: int)\n|rule|a||b =|\n|-|-|\n| R1 | a+a || a\nend\n";
    for (source, name) in [(source.to_owned(), "a long name"), (TABLE.replace("(a", "(a‸"), "アア")]
    {
        let fixture = Fixture::new(&source);
        let text = format::apply(fixture.text(), &renamed(&fixture, name).unwrap()[0].edits);
        assert_eq!(text.matches(name).count(), source.matches(['a']).count() - 1, "{text}");
        assert_eq!(format::format(&tl_syntax::Document::parse(&*text)), text);
    }
}

#[test]
fn a_field_a_constant_and_a_named_argument_are_renamed_everywhere() {
    let source = "
        const ⟦FREE⟧ = 50
        type Order = (⟨total⟩: int in 0..⟦FREE⟧, count: int)
        type Other = (total: text)
        table Fee(⟪order⟫: Order, other: Other) -> (fee: int)
          require ⟪order⟫.⟨total⟩ > 0 and other.total != \"\"
          fee = sum({each.⟨total⟩ for each in {⟪order⟫}}) - ⟦FREE⟧
        end
        eval Fee(other: (total: \"\"), ⟪order⟫: (⟨total⟩: 1, count: 2))";
    let brackets = [('⟦', '⟧'), ('⟨', '⟩'), ('⟪', '⟫')];
    for (open, close) in brackets {
        let mut marked = source.replacen(open, "«‸", 1).replace(open, "«").replace(close, "»");
        marked.retain(|c| brackets.iter().all(|&(open, close)| c != open && c != close));
        check("fresh", "fresh", &marked);
    }
}
