//! The parameters of the call or the phrase that is being written.

use std::ops::Range;

use tl_program::{HeadPart, Location, Program, Symbol, SymbolKind, Type, ir::Variable};
use tl_syntax::{Span, Token};

use crate::{cursor::Cursor, scope, vocabulary};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    /// Bytes of the label.
    pub parameters: Vec<Range<usize>>,
    /// The parameter that the cursor is at.
    pub active: usize,
    pub documentation: Option<String>,
}

/// Half-written text does not lower, so this reads the tokens before the cursor. Of the calls and
/// phrases still open there, it takes the one with the latest token.
pub fn signature(program: &Program, offset: usize) -> Option<Signature> {
    let cursor = Cursor::at(program, offset)?;
    let mut tokens = cursor.statement_before(cursor.offset);
    // A cell goes on from its stub.
    if let Some(at) = cursor.in_grid().filter(|at| at.rule().is_some()) {
        tokens.splice(..0, at.line().iter().flat_map(|&line| at.view.stub(line)).copied());
    }
    let spell = |token: &Token| token.spelling(&cursor.placed.item().text);
    let words: Vec<&str> = tokens.iter().map(spell).collect();
    let visible = scope::visible(program, Some(cursor));

    let phrases = visible.iter().filter_map(|&(target, symbol)| {
        let fit = fit(&symbol.head, &words)?;
        Some(((fit.last_token, fit.words), of_phrase(program, target, symbol, fit.parameter)))
    });
    let calls = open_calls(&words).into_iter().filter_map(|call| {
        let is_it = |symbol: &Symbol| scope::is_routine(symbol.kind) && *symbol.name == *call.name;
        let signature = match visible.iter().find(|(_, symbol)| is_it(symbol)) {
            Some(&(target, _)) => of_routine(program, target)?,
            None if let Some(record) = of_record(program, &visible, call.name) => record,
            None => {
                let mut ways =
                    vocabulary::overloads(call.name).filter(|it| it.parameters.len() > call.commas);
                of_function(ways.next().or_else(|| vocabulary::function(call.name))?)
            }
        };
        let is_named = |range: &Range<usize>| {
            call.named.is_some()
                && signature.label[range.clone()].split(':').next().map(|it| it.trim_matches('`'))
                    == call.named
        };
        let by_position = call.commas.min(signature.parameters.len().saturating_sub(1));
        let active = signature.parameters.iter().position(is_named).unwrap_or(by_position);
        Some(((call.bracket, usize::MAX), Signature { active, ..signature }))
    });
    let latest = phrases.chain(calls).max_by_key(|(rank, _)| *rank);
    latest.map(|(_, signature)| signature).or_else(|| around_argument(cursor))
}

struct Call<'a> {
    name: &'a str,
    bracket: usize,
    commas: usize,
    /// The name that the argument being written is given by.
    named: Option<&'a str>,
}

fn open_calls<'a>(words: &[&'a str]) -> Vec<Call<'a>> {
    let mut open = Vec::new();
    for (bracket, &word) in words.iter().enumerate() {
        match (word, &words[..bracket]) {
            ("(", [.., name, "@", _] | [.., name]) => {
                open.push(Call { name, bracket, commas: 0, named: None })
            }
            ("(" | "[" | "{", _) => open.push(Call { name: "", bracket, commas: 0, named: None }),
            (")" | "]" | "}", _) => drop(open.pop()),
            (",", _) if let Some(call) = open.last_mut() => {
                (call.commas, call.named) = (call.commas + 1, None)
            }
            (":", [.., name]) if let Some(call) = open.last_mut() => call.named = Some(name),
            _ => {}
        }
    }
    open
}

/// How far a head has been written.
struct Fit {
    words: usize,
    last_token: usize,
    parameter: usize,
}

/// Finds the head's words in order, from the last place where its first word stands.
fn fit(head: &[HeadPart], words: &[&str]) -> Option<Fit> {
    let word_of = |part: &HeadPart| match part {
        HeadPart::Word(word, _) => Some(word.clone()),
        _ => None,
    };
    let first = head.iter().find_map(word_of)?;
    let mut next = words.iter().rposition(|word| **word == *first)?;
    let (mut fit, mut is_adjacent) = (Fit { words: 0, last_token: next, parameter: 0 }, false);
    let mut parameters = 0;
    for part in head {
        match part {
            HeadPart::Word(wanted, _) => match find_outside_brackets(&words[next..], wanted) {
                Some(distance) if distance == 0 || !is_adjacent => {
                    next += distance + 1;
                    fit = Fit { words: fit.words + 1, last_token: next - 1, parameter: parameters };
                    is_adjacent = true;
                }
                _ if is_adjacent && next < words.len() => return None,
                _ => break,
            },
            HeadPart::Parameter { .. } => (parameters, is_adjacent) = (parameters + 1, false),
            HeadPart::LineEnd => {}
        }
    }
    let count = head.iter().filter(|part| matches!(part, HeadPart::Parameter { .. })).count();
    (fit.parameter < count).then_some(fit)
}

fn find_outside_brackets(words: &[&str], wanted: &str) -> Option<usize> {
    let mut depth = 0;
    words.iter().position(|&word| {
        let is_found = depth == 0 && word == wanted;
        depth += i32::from(matches!(word, "(" | "[" | "{"));
        depth -= i32::from(matches!(word, ")" | "]" | "}"));
        is_found
    })
}

/// A whole use tells of an argument that stands before all of its words.
fn around_argument(cursor: Cursor<'_>) -> Option<Signature> {
    let program = cursor.placed.program;
    cursor.placed.unit.index.phrase_uses.iter().rev().find_map(|phrase| {
        let is_here = |argument: &Span| argument.touches(cursor.offset);
        let active = phrase.arguments.iter().position(is_here).filter(|&active| active == 0)?;
        Some(of_phrase(program, phrase.target, program.symbol(phrase.target)?, active))
    })
}

impl Signature {
    fn push_parameter(&mut self, text: &str) {
        self.parameters.push(self.label.len()..self.label.len() + text.len());
        self.label += text;
    }

    fn of_call(name: &str, parameters: impl Iterator<Item = String>) -> Self {
        let mut signature = Self { label: format!("{name}("), ..Self::default() };
        for (index, parameter) in parameters.enumerate() {
            signature.label += if index == 0 { "" } else { ", " };
            signature.push_parameter(&parameter);
        }
        signature.label += ")";
        signature
    }
}

fn of_routine(program: &Program, target: Location) -> Option<Signature> {
    let routine = program.unit(target.item).routines.first()?;
    let declared = |variable: &Variable| match program.symbol(target.item.at(variable.span)) {
        Some(symbol) if symbol.name == variable.name => symbol.declaration.clone(),
        _ => format!("{}: {}", tl_syntax::quote_name(&variable.name), variable.ty),
    };
    let name = tl_syntax::quote_name(&routine.name);
    let mut signature = Signature::of_call(&name, routine.parameters().iter().map(declared));
    if !routine.outputs.is_empty() {
        signature.label += &format!(" -> {}", routine.result_type());
    }
    Some(Signature { documentation: scope::documentation(program, target), ..signature })
}

/// `Order(…)`, where that is a record type.
fn of_record(program: &Program, visible: &[(Location, &Symbol)], name: &str) -> Option<Signature> {
    let (target, symbol) =
        visible.iter().find(|(_, it)| it.kind == SymbolKind::Type && *it.name == *name)?;
    let Some(Type::Tuple(types)) = &symbol.ty else { return None };
    let fields = types.record_names()?.fields.iter();
    let fields =
        fields.filter_map(|field| Some(program.symbol(field.declared_at?)?.declaration.clone()));
    Some(Signature {
        documentation: scope::documentation(program, *target),
        ..Signature::of_call(name, fields)
    })
}

pub(crate) fn of_function(function: &vocabulary::Function) -> Signature {
    let parameters = function.parameters.iter().map(|&parameter| parameter.to_owned());
    let signature = Signature::of_call(function.name, parameters);
    Signature { documentation: Some(function.meaning.into()), ..signature }
}

fn of_phrase(program: &Program, target: Location, symbol: &Symbol, active: usize) -> Signature {
    let documentation = scope::documentation(program, target);
    let mut signature = Signature { active, documentation, ..Signature::default() };
    for (gap, part) in spaced(&symbol.head) {
        signature.label += gap;
        match part {
            HeadPart::Word(word, _) => signature.label += word,
            HeadPart::Parameter { name, .. } => signature.push_parameter(name),
            HeadPart::LineEnd => {}
        }
    }
    signature
}

/// Each part of a head, and the space that its definition has before it.
pub(crate) fn spaced(head: &[HeadPart]) -> impl Iterator<Item = (&'static str, &HeadPart)> {
    let mut end = None;
    head.iter().map(move |part| {
        let (HeadPart::Word(_, span) | HeadPart::Parameter { span, .. }) = part else {
            return ("", part);
        };
        (if end.replace(span.end).is_some_and(|end| end < span.start) { " " } else { "" }, part)
    })
}

#[cfg(test)]
mod tests;
