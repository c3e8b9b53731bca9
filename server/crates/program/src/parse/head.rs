//! The head of a definition, in the convenient form or in the canonical one.

use tl_syntax::{Bracket, Definition, DefinitionKind, Span, Symbol, Token, TokenKind};

use super::{Parser, Tokens, lines::Joined, route::SUFFIX};
use crate::{
    Code,
    head::{Class, Head, Parameter, Part, Role},
    wording::counted,
};

const OWN_LINE: &str =
    "a head takes its whole line: write the body below it, with `result(…)` for its value";

/// Where the parts of a definition before its body stand.
#[derive(Default)]
struct Preamble {
    head: Tokens,
    priority: Option<Tokens>,
    classes: Option<Tokens>,
    is_canonical: bool,
    end: usize,
}

impl Parser<'_> {
    pub(crate) fn head(&mut self, definition: &Definition) -> Head {
        self.on(Joined::verbatim(definition.tokens.clone()), |parser, all| {
            let preamble = parser.preamble(all);
            let span = if preamble.head.is_empty() {
                definition.span
            } else {
                parser.span(preamble.head.clone())
            };
            let mut head = Head {
                kind: definition.kind,
                text: parser
                    .item
                    .slice(span)
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
                    .into(),
                span,
                parts: Vec::new(),
                parameters: Vec::new(),
                class: None,
                priority: 0.0,
                is_statement: !parser.sets_result(&definition.tokens[preamble.end..]),
                variable: None,
                is_usable: true,
                advice: parser.head_advice(&preamble, &definition.tokens[preamble.end..]),
                body_start: preamble.end,
                preamble: Span {
                    start: definition.span.start,
                    end: parser.span(0..preamble.end).end,
                },
                parent: None,
                children: Vec::new(),
            };
            parser.read_parts(&mut head, &preamble);
            parser.read_classes(&mut head, &preamble);
            parser.read_priority(&mut head, preamble.priority);
            if let Some((message, help)) = parser.fault_in(&head, preamble.head) {
                parser.error(span, message, help);
                head.is_usable = false;
            }
            head
        })
    }

    fn preamble(&self, all: Tokens) -> Preamble {
        let start = self.skip_separators(0);
        let line_end = self.next_boundary(start);
        let opens_classes = |at| self.is(at, Symbol::ClassesOpen) && at <= line_end + 1;
        let marker =
            self.outer(start..all.end).find(|&at| opens_classes(at) || self.marker(at).is_some());
        let nested = self
            .outer(start..line_end)
            .find(|&at| matches!(self.kind(at), Some(TokenKind::Definition(_))));
        let mut at = marker.or(nested).unwrap_or(line_end);
        let head_end =
            (start..at).rfind(|&at| !self.is_separator(at)).map_or(start, |last| last + 1);
        let mut preamble = Preamble { head: start..head_end, end: at, ..Preamble::default() };
        loop {
            let line = at + 1..self.next_boundary(at);
            let next_marker = self.outer(line.clone()).find(|&at| self.marker(at).is_some());
            let content = line.start..next_marker.unwrap_or(line.end);
            preamble.end = content.end;
            match self.marker(at) {
                Some('ρ') => preamble.priority = Some(content),
                Some(_) => preamble.classes = Some(content),
                None if self.is(at, Symbol::ClassesOpen) && preamble.classes.is_none() => {
                    let close = self.find(at..all.end, Symbol::ClassesClose);
                    preamble.end = close.map_or(line.end, |close| close + 1);
                    preamble.classes = Some(at + 1..close.unwrap_or(line.end));
                    preamble.is_canonical = true;
                }
                None => {
                    let last = (0..at).rfind(|&at| !self.is_separator(at));
                    return Preamble { end: last.map_or(0, |last| last + 1), ..preamble };
                }
            }
            at = self.skip_separators(preamble.end);
        }
    }

    /// `ρ` or `χ`, where it opens a line of the head and is no variable.
    fn marker(&self, at: usize) -> Option<char> {
        let starts_line = at > 0 && self.is_separator(at - 1);
        let marker = match self.word(at) {
            "ρ" => 'ρ',
            "χ" => 'χ',
            "rho" if starts_line => 'ρ',
            "chi" if starts_line => 'χ',
            _ => return None,
        };
        let goes_on = match marker {
            'ρ' => {
                self.word(at + 1) == "priority"
                    || starts_line && self.kind(at + 1) == Some(TokenKind::Number)
            }
            _ => {
                let is_list = self.is(at + 1, Symbol::Comma) || self.is_name(at + 1);
                is_list || starts_line && (self.is_boundary(at + 1) || self.after(at + 1) > at + 2)
            }
        };
        Some(marker).filter(|_| goes_on && self.assignment(at).is_none())
    }

    /// Both `λ[twice X result(2 * X)]` and the head `twice x` are phrases, but hardly as meant.
    fn head_advice(&self, preamble: &Preamble, body: &[Token]) -> Option<String> {
        let mut words = preamble.head.clone().skip(1).map(|at| (at, self.word(at)));
        if body.iter().all(|token| token.is_separator()) {
            let starts_body = |(_, word)| {
                matches!(word, "result" | "RESULT" | "return" | "write" | "=" | ":" | "=>" | "->")
            };
            return words.any(starts_body).then(|| OWN_LINE.to_owned());
        }
        let is_read = |word: &str| body.iter().any(|token| token.spelling(&self.item.text) == word);
        let (_, word) = words.rfind(|&(at, word)| {
            self.is_name(at) && word.starts_with(char::is_lowercase) && is_read(word)
        })?;
        let capital: String =
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect();
        Some(format!(
            "a parameter starts with a capital: if `{word}` is one, write `{capital}` in the head and the body"
        ))
    }

    fn sets_result(&self, body: &[Token]) -> bool {
        let is_result =
            |token: &Token| matches!(token.spelling(&self.item.text), "result" | "RESULT");
        body.iter().enumerate().any(|(at, token)| match token.kind {
            TokenKind::Grid(index) => self.item.grids[index as usize].tokens.iter().any(is_result),
            _ => {
                is_result(token) && body.get(at + 1).is_some_and(|next| next.opens(Bracket::Round))
            }
        })
    }

    fn read_parts(&mut self, head: &mut Head, preamble: &Preamble) {
        let Tokens { start, end } = preamble.head;
        let is_call = self.chain_ends(start).any(|chain_end| chain_end == end)
            && !self.is(start + 1, Symbol::Dot);
        for at in start..end {
            let is_capital = self.kind(at) == Some(TokenKind::Name)
                && self.word(at).starts_with(char::is_uppercase);
            let is_parameter = match is_call {
                true => at > start && (is_capital || self.is_name(at) && preamble.is_canonical),
                false => is_capital,
            };
            let name = self.name(at);
            head.parts.push(if self.is_separator(at) {
                Part::LineEnd
            } else if is_parameter {
                if head.parameters.iter().any(|other| other.name.text == name.text) {
                    let message =
                        format!("the parameter `{}` stands twice in this head", name.text);
                    let finding = self.finding(Code::DuplicateName, name.span, message);
                    let is_body = head.advice.as_deref() == Some(OWN_LINE);
                    self.report(finding.with_help(if is_body {
                        OWN_LINE
                    } else {
                        "rename one of the two"
                    }));
                }
                let has_own_line =
                    at > start && self.is_separator(at - 1) && self.is_separator(at + 1);
                let role = if has_own_line { Role::Statements } else { Role::Value };
                head.parameters.push(Parameter { name, class: None, role });
                if self.opens(at.wrapping_sub(1), Bracket::Square)
                    || !is_call && self.is_name(at.wrapping_sub(1))
                {
                    head.variable = Some(head.parameters.len() - 1);
                }
                Part::Parameter(head.parameters.len() - 1)
            } else {
                Part::Word(name)
            });
        }
    }

    fn read_classes(&mut self, head: &mut Head, preamble: &Preamble) {
        let Some(range) = preamble.classes.clone() else { return };
        let written = self.split_at_commas(range.clone());
        let mut classes: Vec<_> = written.into_iter().map(|class| self.class(class)).collect();
        if head.kind == DefinitionKind::Phrase && !classes.is_empty() {
            head.class = classes.remove(0).filter(|class| !class.is("statement"));
            head.is_statement = head.class.is_none();
        }
        // The canonical form lists no class for the variable of a `ξ`.
        let is_short =
            head.kind == DefinitionKind::Form && classes.len() + 1 == head.parameters.len();
        if let Some(variable) = head.variable.filter(|_| is_short) {
            classes.insert(variable, None);
        }
        if classes.len() != head.parameters.len() && !range.is_empty() {
            let message = format!(
                "the head has {}, but classes are given for {}",
                counted(head.parameters.len(), "parameter"),
                classes.len()
            );
            let help = match head.kind {
                _ if classes.len() > head.parameters.len()
                    && let Some(advice) = &head.advice =>
                {
                    advice
                }
                DefinitionKind::Phrase => {
                    "list the phrase's own class first, blank for a statement: `χ ,variable`"
                }
                _ => "list one class for each parameter; a parameter starts with a capital",
            };
            self.error(self.span(range), message, help);
        }
        for (index, (parameter, class)) in head.parameters.iter_mut().zip(classes).enumerate() {
            parameter.role = match &class {
                Some(class) if class.is("statement") => Role::Statement,
                Some(class) if class.is("statementstring") => Role::Statements,
                Some(class) if class.is("expressionlist") => Role::List,
                Some(_) => Role::Value,
                None => parameter.role,
            };
            if class.as_ref().is_some_and(|class| class.is("formalvariable")) {
                head.variable = Some(index);
            }
            parameter.class = class;
        }
    }

    fn class(&mut self, range: Tokens) -> Option<Class> {
        let start = (range.start..range.end).find(|&at| !self.is_separator(at))?;
        let range = start..range.end;
        let is_type = self.after(start) > start + 1
            || self
                .outer(range.clone())
                .any(|at| self.is(at, Symbol::Question) || self.is(at, Symbol::In));
        Some(if is_type {
            Class::Type(self.type_expression(range))
        } else {
            Class::Term(self.expression(range))
        })
    }

    fn read_priority(&mut self, head: &mut Head, line: Option<Tokens>) {
        let is_operator = head.leading().is_some() || head.takes_right_operand();
        head.priority = if head.is_statement {
            0.0
        } else if is_operator {
            2.0
        } else {
            SUFFIX
        };
        let Some(line) = line else { return };
        let number: String =
            line.clone().map(|at| self.word(at)).filter(|word| *word != "priority").collect();
        match number.parse::<f64>() {
            Ok(priority) if priority.is_finite() => head.priority = priority,
            _ => self.error(self.span(line), "a priority is one number", "write `ρ priority 3.5`"),
        }
    }

    fn fault_in(&self, head: &Head, tokens: Tokens) -> Option<(&'static str, &'static str)> {
        let first_word = head.parts.iter().position(|part| part.word().is_some());
        let is_foreign =
            |at| matches!(self.kind(at), Some(TokenKind::Grid(_) | TokenKind::Definition(_)));
        let starts_well = |word| self.token(tokens.start + word).is_some_and(Head::may_start_with);
        let capitals =
            "a name that starts with a capital is a parameter; write the words in lower case";
        Some(match (head.kind, first_word) {
            _ if tokens.clone().any(is_foreign) => (
                "this head runs on into the body",
                "put the `ρ` and `χ` lines right below the head",
            ),
            (_, None) => ("this head has no word", capitals),
            (_, Some(2..)) => ("at most one parameter may stand before the first word", capitals),
            (_, Some(word)) if !starts_well(word) => {
                ("the first word of a head must be a name or an operator", "add a word before it")
            }
            (DefinitionKind::Phrase, _) => match head.leading() {
                None | Some(Role::Value) => return None,
                Some(Role::Statement) if head.is_statement => return None,
                _ => (
                    "this phrase cannot start with a parameter of that class",
                    "add a word before it",
                ),
            },
            (_, Some(1)) => ("a form or a class must start with its name", capitals),
            (DefinitionKind::Form, _) if head.variable.is_none() => {
                ("this form declares no variable", "add a parameter of the class `formalvariable`")
            }
            _ => return None,
        })
    }
}
