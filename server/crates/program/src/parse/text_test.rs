//! `starts with`, `ends with`, `contains` and `matches`. None of their words is reserved.

use tl_syntax::{Bracket, TokenKind};

use super::{Parser, Tokens};
use crate::ir::TextTest;

impl Parser<'_> {
    /// The test whose words stand at `at`, and where its operand starts.
    pub(super) fn text_operator(&self, at: usize) -> Option<(TextTest, usize)> {
        let (test, operand) = match self.word(at) {
            "starts" if self.word(at + 1) == "with" => (TextTest::StartsWith, at + 2),
            "ends" if self.word(at + 1) == "with" => (TextTest::EndsWith, at + 2),
            "contains" => (TextTest::Contains, at + 1),
            "matches" => (TextTest::Matches, at + 1),
            _ => return None,
        };
        // In a draft, `basket contains nuts` is words that are not defined yet.
        let first = operand + usize::from(self.opens(operand, Bracket::Round));
        (!self.is_draft() || self.kind(first) == Some(TokenKind::Text)).then_some((test, operand))
    }

    /// The same, where it opens a test without a left side. A user's phrase with these words takes
    /// the stub for its left side instead, and `contains - 1` is about a variable.
    pub(super) fn text_test(&mut self, range: Tokens) -> Option<(TextTest, usize)> {
        let found = self.text_operator(range.start).filter(|&(_, operand)| operand < range.end)?;
        let is_taken = !self.phrases_at(range.start).is_empty() || self.is_expression(range);
        (!is_taken).then_some(found)
    }

    pub(super) fn is_expression(&mut self, range: Tokens) -> bool {
        self.expression_ends(range.start).contains(&range.end)
    }
}
