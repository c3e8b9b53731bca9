//! Broken code is the normal input: every feature answers at every offset of it.

use std::ops::Range;

use tl_program::{Finding, Program, Severity};
use tl_syntax::format;

use super::*;
use crate::fixture::Fixture;

const SAMPLE: &str = r#"// 運賃
type Zone = text in {"a", "é"}
table T(z: Zone, `b c`: bool) -> (f: int) hit any
  |          | R1  | R2     | else |
  |----------|-----|--------|------|
  | z        | "a" | not(z) |      | // 😀
  | 2: `b c` || Y
  |----------|-----|--------|------|
  | 7: f =   | 1   |        |
  | goto     | 2   | 7      |
end
λ[twice A over
χ expression,expression
  ξ[point P
    integer P.X
  ]
  point Q
  | rule | A || let Q.X = |
  |-|-|
  | R1 | 1 || 2 |
  result(Q.X)
]
define(P: S); S: {n}, E: n; (E ∈ S)[E > 1 ⇒ write(max(E, 2))]; end.
formula F: A ⊃ ¬B.
test twice T@2("a", true) over = 0"#;

fn ask_everything(text: &str, offsets: impl Iterator<Item = usize>) {
    let fixture = Fixture::new(text);
    let (program, text) = (fixture.program(), fixture.text());
    let check =
        |range: Range<usize>| assert!(text.get(range.clone()).is_some(), "{range:?} of {text}");
    let findings = tl_analysis::check(&program);
    let all: Vec<usize> = (0..findings.len()).collect();
    let mut actions = fixes(&program, &findings, &all);
    for token in semantic_tokens(&program, 0..text.len()) {
        assert!(!text[token.range].contains(['\r', '\n']), "{text}");
    }
    folds(&program).into_iter().for_each(|fold| check(fold.range));
    outline(&program).into_iter().for_each(|symbol| check(symbol.extent));
    lenses(&program, &findings).into_iter().for_each(|lens| check(lens.range));
    preview::tables(&program, &findings).into_iter().for_each(|table| check(table.range));
    for offset in offsets.filter(|&offset| text.is_char_boundary(offset)) {
        check(completions(&program, offset).typed);
        hover(&program, offset).into_iter().for_each(|hover| check(hover.range));
        definition(&program, offset).into_iter().for_each(|found| check(found.origin));
        selections(&program, offset).into_iter().for_each(check);
        assert!(signature(&program, offset).is_none_or(|it| it.active <= it.parameters.len()));
        actions.extend(rearrangements(&program, offset));
    }
    actions.iter().for_each(|action| has_its_effect(action, text, &findings));
}

/// A fix leaves fewer findings like the one that it is for, and no action makes an error.
fn has_its_effect(action: &Action<'_>, text: &str, before: &[Finding]) {
    let Some(edits) = action.edits() else { return };
    let changed = format::apply(text, &edits);
    let after = tl_analysis::check(&Program::of_text(&changed));
    let count = |findings: &[Finding], is_it: &dyn Fn(&Finding) -> bool| {
        findings.iter().filter(|finding| is_it(finding)).count()
    };
    let story = format!("`{}` made\n{changed}\nof\n{text}", action.title);
    assert_ne!(changed, text, "{story}");
    let fixed = action.findings.first().map(|&index| &before[index]);
    let replay = fixed.and_then(|fixed| fixed.detail.as_ref()?.replay.as_ref());
    if let Some(replay) = replay.filter(|_| action.title.starts_with("Insert the witness")) {
        assert!(changed.contains(&format!("eval {replay}")), "{story}");
    } else if let Some(fixed) = fixed {
        let is_alike = |it: &Finding| (it.code, &it.message) == (fixed.code, &fixed.message);
        assert!(count(&after, &is_alike) < count(before, &is_alike), "{story}");
    }
    let is_error = |finding: &Finding| finding.severity == Severity::Error;
    assert!(count(before, &is_error) > 0 || count(&after, &is_error) == 0, "{story}");
}

#[test]
fn every_offset_of_a_text_has_its_answers() {
    ask_everything(SAMPLE, 0..=SAMPLE.len());
}

#[test]
fn a_text_that_is_cut_anywhere_has_its_answers_there() {
    let mut random = fastrand::Rng::with_seed(1);
    for (start, _) in SAMPLE.char_indices().step_by(4) {
        let end = SAMPLE.ceil_char_boundary(start + [1, 5, 40, SAMPLE.len()][random.usize(..4)]);
        let line_end = ["\n", "\r\n", "\r"][random.usize(..3)];
        let [before, after] =
            [&SAMPLE[..start], &SAMPLE[end..]].map(|it| it.replace('\n', line_end));
        let around = before.len().saturating_sub(1)..before.len() + 2;
        ask_everything(&(before + &after), around);
    }
}
