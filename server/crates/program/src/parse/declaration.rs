//! Declarations: `var`, LOREL's lists, and the uses of declaration forms.

use tl_syntax::{Bracket, DefinitionKind, Symbol};

use super::{Parser, Tokens};
use crate::{
    Type,
    ast::{Declaration, Declarator, Declarer, DefinitionId, Expr, Stmt, StmtKind, Typed},
    head::{Head, Part},
    scope::Meaning,
};

impl Parser<'_> {
    /// `a, b: TYPE [= VALUE]`, after the word `var`.
    pub(super) fn variables(&mut self, range: Tokens) -> StmtKind {
        let span = self.span(range.clone());
        let Some(colon) = self.find(range.clone(), Symbol::Colon) else {
            self.error(span, "this variable has no type", "write `var name: type = value`");
            return StmtKind::Broken;
        };
        let equals = self.equals_after_type(colon..range.end);
        let mut variables = Vec::new();
        for name in self.split_at_commas(range.start..colon) {
            let is_plain = name.len() == 1 && self.is_name(name.start);
            let variable =
                if is_plain { self.new_name(name.start).into() } else { self.expression(name) };
            variables.push(Declarator { variable, arguments: Vec::new() });
        }
        let ty = self.type_expression(colon + 1..equals.unwrap_or(range.end));
        let value = equals.map(|equals| self.expression(equals + 1..range.end));
        self.declare(Declaration { declarer: Declarer::Type(ty, value), variables, span })
    }

    /// The `=` of `: TYPE = VALUE`. A domain may start with one too.
    pub(super) fn equals_after_type(&self, range: Tokens) -> Option<usize> {
        self.outer(range).find(|&at| self.is(at, Symbol::Equal) && !self.is(at - 1, Symbol::In))
    }

    fn declare(&mut self, declaration: Declaration) -> StmtKind {
        self.body.declarations.push(declaration);
        StmtKind::Declare(self.body.declarations.len() - 1)
    }

    /// Reads the declarations that open a `define`, and gives the position after them.
    pub(super) fn leading_declarations(&mut self, start: usize, all: &mut Vec<Stmt>) -> usize {
        let mut at = self.skip_separators(start);
        loop {
            let end = self.next_boundary(at);
            if self.word(at) == "var" && self.is_name(at + 1) || self.word(at) == "comment" {
                all.extend(self.statements(at..end));
            } else if self.is_typed_list(at..end) {
                for Typed { names, ty } in self.typed_names(at..end) {
                    let span = names[0].span.cover(ty.span);
                    let variable =
                        |name| Declarator { variable: Expr::from(name), arguments: Vec::new() };
                    let variables = names.into_iter().map(variable).collect();
                    let declarer = Declarer::Type(ty, None);
                    all.push(Stmt {
                        kind: self.declare(Declaration { declarer, variables, span }),
                        span,
                    });
                }
            } else {
                return at;
            }
            at = self.skip_separators(end);
        }
    }

    /// Tells `X: T` from a label and its statement.
    fn is_typed_list(&self, line: Tokens) -> bool {
        let (at, ty) = (line.start, line.start + 2);
        if !self.is_name(at) || !self.is(at + 1, Symbol::Colon) {
            return self.is_name(at) && self.is(at + 1, Symbol::Comma);
        }
        let end = self.after(ty);
        let is_whole = end == line.end
            || [Symbol::Comma, Symbol::In, Symbol::Question].iter().any(|&mark| self.is(end, mark));
        let is_call = self.scope.is_some_and(|scope| {
            let word = self.spelling(ty);
            scope.definitions(self.viewpoint, DefinitionKind::Phrase, word).next().is_some()
                || scope
                    .meanings(self.viewpoint.item, word)
                    .any(|m| matches!(m, Meaning::Routine(_)))
        });
        let is_statement =
            is_call && !self.names_type(ty) || matches!(self.word(ty), "return" | "stop");
        let is_group =
            self.opens(ty, Bracket::Curly) || self.opens(ty, Bracket::Round) && !self.is_loop(ty);
        is_whole && (is_group || self.is_name(ty) && !is_statement)
    }

    fn names_type(&self, at: usize) -> bool {
        let name = self.spelling(at);
        let is_defined =
            || self.scope.and_then(|scope| scope.named_type(self.viewpoint.item, name));
        Type::of_word(name).is_some() || is_defined().is_some()
    }

    pub(super) fn starts_declaration(&self, at: usize) -> bool {
        let Some(scope) = self.scope.filter(|_| self.is_name(at)) else { return false };
        let name = self.spelling(at);
        let arguments = self.class_end(at);
        if !self.is_name(arguments) && !self.opens(arguments, Bracket::Square) {
            return false;
        }
        let heads = &scope.item(self.viewpoint.item).outline.heads;
        let mut around =
            std::iter::successors(self.viewpoint.within, |&at| heads[at as usize].parent);
        let is_parameter = around.any(|at| {
            let (head, mut parameters) =
                (&heads[at as usize], heads[at as usize].parameters.iter());
            parameters.any(|parameter| {
                let is_class =
                    parameter.class.as_ref().is_some_and(|class| class.is("setexpression"));
                *parameter.name.text == *name && (is_class || head.kind == DefinitionKind::Form)
            })
        });
        name == "array"
            || is_parameter
            || self.names_type(at)
            || scope.form(self.viewpoint, name).is_some()
    }

    /// The end of `NAME` or `NAME(arguments)`.
    fn class_end(&self, at: usize) -> usize {
        if self.opens(at + 1, Bracket::Round) { self.after(at + 1) } else { at + 1 }
    }

    pub(super) fn declaration(&mut self, range: Tokens) -> StmtKind {
        let (at, span) = (range.start, self.span(range.clone()));
        let class_end = self.class_end(at);
        let forms: Vec<_> = self
            .scope
            .into_iter()
            .flat_map(|scope| {
                let forms = scope.definitions(self.viewpoint, DefinitionKind::Form, self.word(at));
                forms.map(|(id, _)| (id, scope.head(id)))
            })
            .collect();
        let parsed = if self.opens(class_end, Bracket::Square) && self.after(class_end) == range.end
        {
            let class = self.expression(at..class_end);
            let variables = self.list(self.inside(class_end)).into_iter();
            let variables =
                variables.map(|variable| Declarator { variable, arguments: Vec::new() });
            Some((Declarer::Class { class, is_canonical: true }, variables.collect()))
        } else if !forms.is_empty() {
            let mut by_length = forms.clone();
            by_length.sort_by_key(|(_, head)| std::cmp::Reverse(head.words().count()));
            by_length.into_iter().find_map(|(id, head)| self.form_use(id, head, range.clone()))
        } else if self.word(at) == "array" {
            let element_end = self.class_end(at + 1).min(range.end);
            let variables = self.declarators(element_end..range.end, None);
            variables
                .map(|variables| (Declarer::Array(self.expression(at + 1..element_end)), variables))
        } else {
            let class = self.expression(at..class_end);
            let variables = self.declarators(class_end..range.end, Some(&[]));
            variables.map(|variables| (Declarer::Class { class, is_canonical: false }, variables))
        };
        if let Some((declarer, variables)) = parsed {
            return self.declare(Declaration { declarer, variables, span });
        }
        let form = match (forms.first(), self.word(at)) {
            (Some((_, head)), _) => head.text.to_string(),
            (None, "array") => "array T A(LOW:HIGH, …)".to_owned(),
            _ => format!("{} A", self.spelling(at)),
        };
        let message = format!("this declaration does not fit `{form}`");
        self.error(span, message, "write it in that form, with commas between several variables");
        StmtKind::Broken
    }

    fn form_use(
        &mut self,
        id: DefinitionId,
        head: &Head,
        range: Tokens,
    ) -> Option<(Declarer, Vec<Declarator>)> {
        let is_variable =
            |part: &Part| matches!(part, Part::Parameter(p) if Some(*p) == head.variable);
        let mut split = head.parts.iter().position(is_variable)?;
        let mut suffix = &head.parts[split + 1..];
        // The canonical head `NAME(arguments)[P]` is used as `NAME(arguments) P` too.
        if head.parts[split - 1].word().is_some_and(|word| &*word.text == "[") {
            (split, suffix) = (split - 1, &[]);
        }
        let (end, found) = self.fit_plainly(&head.parts[..split], range.clone())?;
        let variables = self.declarators(end..range.end, Some(suffix))?;
        let (mut words, mut arguments) = (Vec::new(), Vec::new());
        for (part, tokens) in head.parts.iter().zip(found) {
            match part {
                Part::Parameter(_) => arguments.push(self.expression(tokens)),
                _ => words.push(self.span(tokens)),
            }
        }
        Some((Declarer::Form(id, words, arguments), variables))
    }

    /// Variables apart by commas, each followed by `suffix`; without one, by an array's bounds.
    fn declarators(&mut self, range: Tokens, suffix: Option<&[Part]>) -> Option<Vec<Declarator>> {
        let mut fitted = Vec::new();
        for part in self.split_at_commas(range) {
            let end = self
                .chain_ends(part.start)
                .find(|&end| !self.is(end, Symbol::Dot) && !self.opens(end, Bracket::Square))?;
            let arguments = match suffix {
                None if self.opens(end, Bracket::Round) && self.after(end) == part.end => {
                    Some(self.split_at_commas(self.inside(end)))
                        .filter(|bounds| !bounds.is_empty())?
                }
                None => return None,
                Some(parts) => {
                    let (_, found) =
                        self.fit_plainly(parts, end..part.end).filter(|fit| fit.0 == part.end)?;
                    let pairs = parts.iter().zip(found).filter(|(part, _)| part.word().is_none());
                    pairs.map(|(_, tokens)| tokens).collect()
                }
            };
            fitted.push((part.start..end, arguments));
        }
        let mut build = |(variable, arguments): (Tokens, Vec<Tokens>)| Declarator {
            variable: self.expression(variable),
            arguments: arguments.into_iter().map(|argument| self.tests(argument)).collect(),
        };
        Some(fitted.into_iter().map(&mut build).collect::<Vec<_>>()).filter(|all| !all.is_empty())
    }

    /// Fits a form's parts without a search: an argument runs to the next word, or is one class.
    fn fit_plainly(&self, parts: &[Part], range: Tokens) -> Option<(usize, Vec<Tokens>)> {
        let (mut at, mut found) = (range.start, Vec::new());
        for (index, part) in parts.iter().enumerate() {
            let end = match (part.word(), parts.get(index + 1).map(Part::word)) {
                (Some(word), _) => Some(at + 1).filter(|_| self.word(at) == &*word.text)?,
                (None, Some(Some(next))) => {
                    self.outer(at..range.end).skip(1).find(|&at| self.word(at) == &*next.text)?
                }
                // After a variable, the last argument takes what is left.
                (None, None) if !self.is_name(self.class_end(at)) => range.end,
                (None, _) => self.class_end(at),
            };
            found.push(Some(at..end).filter(|_| at < end && end <= range.end)?);
            at = end;
        }
        Some((at, found))
    }
}
