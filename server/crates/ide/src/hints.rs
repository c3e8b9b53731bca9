//! The value of each `eval`, and the verdict of each `test`, `formula` and `property`, at its end.

use std::{ops::Range, sync::atomic::AtomicBool};

use tl_program::Program;
use tl_workspace::{Analyzer, Cancelled};

use crate::{cursor::Placed, markdown::block};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: usize,
    pub label: String,
    /// In Markdown.
    pub details: Option<String>,
}

/// The hints of the items that touch `range`.
pub fn hints(
    analyzer: &Analyzer,
    program: &Program,
    range: Range<usize>,
    cancel: &AtomicBool,
) -> Result<Vec<Hint>, Cancelled> {
    let is_asked = |placed: &Placed<'_>| {
        placed.range(placed.item().span).start < range.end.max(range.start + 1)
    };
    let units = Placed::within(program, range.clone())
        .filter(is_asked)
        .map(|placed| program.unit(placed.unit.id));
    let outcomes = analyzer.outcomes(program, units, cancel)?;
    let hints = outcomes.into_iter().map(|(item, outcome)| {
        let syntax = &program.unit(item).syntax;
        let code = syntax.tokens.iter().rfind(|token| !token.span.is_empty());
        let (_, range) = program.resolve(item.at(code.map_or(syntax.span, |token| token.span)));
        let details = outcome.details.as_ref().map(|details| block("text", details));
        Hint { offset: range.end, label: outcome.summary.clone(), details }
    });
    Ok(hints.collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{edit, fixture::dedent};

    /// Each hint stands in `expected` between `«` and `»`.
    #[track_caller]
    fn check(expected: &str) {
        let expected = dedent(expected);
        let text: String = expected.split(['«', '»']).step_by(2).collect();
        let program = Program::of_text(&text);
        let hints = hints(&Analyzer::default(), &program, 0..text.len(), &false.into()).unwrap();
        let marked = |hint: &Hint| edit::insertion(hint.offset, format!("«{}»", hint.label));
        assert_eq!(
            tl_syntax::format::apply(&text, &hints.iter().map(marked).collect::<Vec<_>>()),
            expected
        );
    }

    #[test]
    fn an_eval_shows_its_value_and_its_rules() {
        check(
            "
            table Halve(a: int) -> (count: int)
            | rule | 1: a || a =   | count =   | goto 1 |
            |------|------||-------|-----------|--------|
            | More | > 1  || a / 2 | count + 1 | X      |
            | Done | <= 1 ||       |           |        |
            end
            eval Halve(4)«= 2  via More → More → Done» // twice
            eval Halve(1024)«= 10  via More → More → More → More → More → More → More → More → … (3 more)»
            test Halve(1) = 0«✓ pass  via Done»
            test Halve(1) = 1«✗ fail: 0 = 1 does not hold  via Done»",
        );
    }

    #[test]
    fn an_eval_shows_what_it_writes() {
        check("table T()\n write(1, \"a\")\n write(2)\nend\neval T()«writes 1 a ⏎ 2»");
    }

    #[test]
    fn an_eval_runs_phrases() {
        check("λ[twice A\nχ expression,expression\n result(A + A)\n]\neval twice 4«= 8»");
    }

    #[test]
    fn a_formula_shows_its_verdict() {
        check("formula A: P ∨ ¬P.«tautology»\nformula B: P ∧ Q«contingent: false in 3 of 4 rows»");
    }

    #[test]
    fn broken_code_is_not_run() {
        check("table T()\n x = 1\nend\neval T()«not run: it needs code that has errors»\neval y");
    }

    #[test]
    fn an_eval_reads_no_input_and_ends_at_its_budget() {
        let text =
            "table R()\n var a: int\n read(a)\nend\ntable L()\n 1: goto 1\nend\neval R()\neval L()";
        let program = Program::of_text(text);
        let hints = hints(&Analyzer::default(), &program, 0..text.len(), &false.into()).unwrap();
        assert!(hints[0].label.starts_with("✗ bad-input"), "{hints:?}");
        assert!(hints[1].label.starts_with("✗ limit-exceeded"), "{hints:?}");
    }
}
