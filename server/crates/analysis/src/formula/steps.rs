//! The translator's moves as the paper shows them: what it did, its table, and what it wrote.

use tl_program::translation::Move;
use tl_syntax::Symbol;

use super::code::{Coder, Instruction};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TranslationStep {
    /// Such as `push A`, or `translate ∧, on meeting ∨`.
    pub action: String,
    /// The stack afterwards, from the bottom, which is the empty mark `φ`.
    pub stack: Vec<String>,
    pub output: Option<Instruction>,
}

pub(super) fn replay(moves: &[Move]) -> impl Iterator<Item = TranslationStep> {
    let mut coder = Coder::default();
    let mut operators = Vec::new();
    let mut stack = vec!["φ".to_owned()];
    moves.iter().enumerate().map(move |(index, made)| {
        let waiting = operators.last().copied();
        coder.play(made, &mut operators);
        let top = coder.operands.last().map(ToString::to_string).unwrap_or_default();
        let mut output = None;
        let action = match made {
            Move::Variable(_) | Move::Constant(_) => push(&mut stack, &top),
            Move::Operator { symbol, .. } => push(&mut stack, symbol.unicode()),
            Move::Open => push(&mut stack, "("),
            Move::Close => {
                stack.truncate(stack.len().saturating_sub(2));
                stack.push(top);
                "drop (, on meeting )".to_owned()
            }
            Move::Reduce { next } => {
                let (symbol, operands) = waiting.unwrap_or((Symbol::Not, 1));
                stack.truncate(stack.len().saturating_sub(operands + 1));
                stack.push(top);
                output = coder.instructions.last().cloned();
                let met = next.map_or_else(|| closing_mark(&moves[index..]), Symbol::unicode);
                format!("translate {}, on meeting {met}", symbol.unicode())
            }
        };
        TranslationStep { action, stack: stack.clone(), output }
    })
}

fn push(stack: &mut Vec<String>, text: &str) -> String {
    stack.push(text.to_owned());
    format!("push {text}")
}

/// What sets off the reductions that `rest` starts with: a closing bracket, or the end.
fn closing_mark(rest: &[Move]) -> &'static str {
    if rest.iter().all(|made| matches!(made, Move::Reduce { .. })) { "the end" } else { ")" }
}
