//! The phrase that some unreadable tokens were probably meant to be.

use tl_syntax::{DefinitionKind, Span, TokenKind};

use super::{Parser, Tokens, matching::core_of};
use crate::{
    Code, Finding,
    ast::DefinitionId,
    head::{Head, Part, Role},
    scope::ExpectedWord,
    suggest::closest,
};

/// How many tokens of a faulty statement are searched for a phrase that nearly fits.
const SEARCHED: usize = 64;

/// How far a phrase fits.
struct PartialMatch<'a> {
    id: DefinitionId,
    head: &'a Head,
    /// The first part that does not fit, and the token that it should have fitted.
    part: usize,
    stop: usize,
    /// It fits whole, but is a statement where a value is due, or the other way round.
    is_misused: bool,
}

impl<'a> Parser<'a> {
    /// The phrase that fits furthest, and where it stops fitting.
    pub(super) fn nearest_phrase(&mut self, range: Tokens, as_statement: bool) -> Option<Finding> {
        let mut misses = Vec::new();
        for at in self.outer(range.clone()).take(SEARCHED).collect::<Vec<_>>() {
            for (id, head, _) in self.phrases_at(at) {
                let parts = core_of(head);
                let (part, fits) = self.fit(head, parts.clone(), at);
                let stop = fits.iter().map(|&(end, _)| end).max().unwrap_or(at);
                let is_misused =
                    head.is_statement != as_statement && part == parts.end && stop >= range.end;
                let is_meant = if head.is_statement {
                    head.leading().is_some() != (at == range.start) && (as_statement || is_misused)
                } else {
                    part < parts.end || is_misused
                };
                misses.extend(is_meant.then_some(PartialMatch {
                    id,
                    head,
                    part,
                    stop,
                    is_misused,
                }));
            }
        }
        let words = |miss: &PartialMatch<'_>| {
            miss.head.parts[..miss.part].iter().filter_map(Part::word).count()
        };
        let miss = misses.into_iter().rev().max_by_key(|miss| (words(miss), miss.stop))?;
        let rest = miss.stop..range.end;
        let finding = self.strange_character(rest.clone()).unwrap_or_else(|| {
            let (message, mut help) = self.explain(&miss, !rest.is_empty());
            if let Some(advice) = miss
                .head
                .advice
                .as_ref()
                .filter(|_| !self.scope.is_some_and(|it| it.is_prelude(miss.id.item)))
            {
                help = format!("{help}; {advice}");
            }
            let span = self.span(if rest.is_empty() { range } else { rest });
            self.naming(
                self.finding(Code::SyntaxError, span, message).with_help(help),
                miss.id,
                miss.head,
            )
        });
        Some(finding)
    }

    fn explain(&self, miss: &PartialMatch<'_>, has_rest: bool) -> (String, String) {
        let PartialMatch { head, stop, .. } = *miss;
        let phrase = &head.text;
        if miss.is_misused && head.is_statement {
            let help = "put it on a line of its own".to_owned();
            return (format!("`{phrase}` is a statement, and gives no value"), help);
        } else if miss.is_misused {
            let help = "assign it to a variable".to_owned();
            return (format!("the value of `{phrase}` is not used"), help);
        }
        let expected = match head.parts.get(miss.part).map(|part| (part.word(), head.role_of(part)))
        {
            None => "the end of the statement".to_owned(),
            Some((Some(word), _)) => format!("`{}`", word.text),
            Some((_, Some(Role::Statement | Role::Statements))) => "a statement".to_owned(),
            Some(_) => "a value".to_owned(),
        };
        let place = match has_rest {
            true => format!("`{}`", self.excerpt(self.span(stop..stop + 1))),
            false => "the end".to_owned(),
        };
        let message = format!("no phrase fits: the nearest, `{phrase}`, stops fitting at {place}");
        (message, format!("it needs {expected} there"))
    }

    /// Names in a row are probably meant as a phrase.
    pub(super) fn unknown_words(&self, range: Tokens) -> Option<Finding> {
        let is_pair = |at: usize| at + 1 < range.end && self.is_name(at) && self.is_name(at + 1);
        let is_plain =
            |at: usize| self.token(at).is_some_and(|token| token.symbol(&self.item.text).is_none());
        let words = self.outer(range.clone()).take(SEARCHED).filter(|&at| self.is_name(at));
        let similar = words.filter_map(|at| self.similar_phrase(at)).next();
        if similar.is_none() && !self.outer(range.clone()).any(|at| is_pair(at) && is_plain(at + 1))
        {
            return None;
        }
        if let Some((span, name)) = self.unquoted_name(range.clone()) {
            let message = format!("the name `{name}` has spaces, so it needs backticks");
            let finding = self.finding(Code::UndefinedName, span, message);
            return Some(finding.with_help(format!("write it as `` `{name}` ``")));
        }
        let span = self.span(range);
        let message = format!("no phrase fits `{}`", self.excerpt(span));
        let finding = self.finding(Code::UndefinedName, span, message);
        Some(match similar {
            Some((id, head)) => {
                self.naming(finding, id, head).with_help(format!("the nearest is `{}`, which needs the word `{}`", head.text, head.first_word()))
            }
            None => finding.with_help("define it with `λ[…]`, quote a text, or leave the words undefined in a `draft table`"),
        })
    }

    /// Words in a row that together are a defined name, as those of DMN often are.
    fn unquoted_name(&self, range: Tokens) -> Option<(Span, &'a str)> {
        let scope = self.scope?;
        self.outer(range.clone()).take(SEARCHED).find_map(|start| {
            let is_word = |&at: &usize| {
                matches!(
                    self.kind(at),
                    Some(TokenKind::Name | TokenKind::Number | TokenKind::Symbol(_))
                )
            };
            let count = (start..range.end).take(SEARCHED).take_while(is_word).count();
            (2..=count).rev().find_map(|length| {
                let span = self.span(start..start + length);
                let name = self.item.slice(span);
                scope.meanings(self.viewpoint.item, name).next().map(|_| (span, name))
            })
        })
    }

    fn similar_phrase(&self, at: usize) -> Option<(DefinitionId, &'a Head)> {
        let (scope, from, written) = (self.scope?, self.viewpoint, self.word(at));
        let nested = scope.nested(from).map(|(id, _)| scope.head(id));
        let known = nested.filter(|head| head.is_worded_phrase()).map(Head::first_word);
        let word =
            closest(written, known.chain(scope.closest(from.item, written, ExpectedWord::Phrase)))?;
        scope
            .definitions(from, DefinitionKind::Phrase, word)
            .map(|(id, _)| (id, scope.head(id)))
            .filter(|(_, head)| head.is_worded_phrase())
            .min_by_key(|(_, head)| &head.text)
    }
}
