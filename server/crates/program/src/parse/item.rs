//! Each kind of item, and the bodies of its definitions.

use std::mem;

use tl_syntax::{Bracket, DefinitionKind, ItemKind, Symbol, SyntaxErrorKind, TokenKind};

use super::{Parser, Tokens, lines::Joined, reading::Form};
use crate::{
    Code, ErrorCode, Help, ItemId, Limits,
    allowance::Allowance,
    ast::{Body, Expr, ExprKind, Header, Name, Parsed, Stmt, StmtKind, Typed},
    ir::HitPolicy,
    scope::Scope,
    suggest::closest,
    translation::Move,
};

pub(crate) fn parse<'a>(
    id: ItemId,
    scope: &'a Scope<'a>,
    limits: &'a Limits,
    allowance: Allowance,
) -> Parsed {
    let (item, outline) = (&scope.item(id).syntax, &scope.item(id).outline);
    let mut parser = Parser { allowance, ..Parser::new(id, item, limits, Some(scope)) };
    parser.findings.clone_from(&outline.findings);
    if !parser.check_structure() {
        return Parsed { findings: parser.findings, ..Parsed::default() };
    }
    let header = parser.on(Joined::of(&item.tokens, item), Parser::header_and_body);
    let body = mem::take(&mut parser.body);
    let definitions =
        (0..).zip(&item.definitions).zip(&outline.heads).map(|((index, definition), head)| {
            parser.viewpoint.within = Some(index);
            let tokens = Joined::of(&definition.tokens[head.body_start..], item);
            parser.on(tokens, |parser, all| parser.definition_body(definition.kind, all))
        });
    let definitions = definitions.collect();
    parser.report_exhaustion();
    Parsed { header, body, definitions, findings: parser.findings }
}

impl Parser<'_> {
    /// The item's expression, which a full stop may end, and the moves that translated it.
    pub(crate) fn translate(&mut self) -> Option<(Expr, Vec<Move>)> {
        self.moves = Some(Vec::new());
        self.check_structure().then_some(())?;
        let formula = self.on(Joined::of(&self.item.tokens, self.item), Parser::formula);
        self.report_exhaustion();
        Some((formula, self.moves.take()?))
    }

    /// Reports the faults that the first step found. False if the item cannot be read further.
    fn check_structure(&mut self) -> bool {
        for problem in &self.item.syntax_errors {
            let code = if problem.kind == SyntaxErrorKind::Grid {
                Code::MalformedGrid
            } else {
                Code::SyntaxError
            };
            self.report(
                self.finding(code, problem.span, &problem.message).with_help(&problem.help),
            );
        }
        let ((depth, span), limit) = (self.item.deepest, self.limits.nesting);
        if depth > limit {
            let message = format!("brackets nest {depth} deep here, and the limit is {limit}");
            let finding = self.finding(Code::LimitExceeded, span, message);
            self.findings =
                vec![finding.with_help("nest them less, or raise `nesting` in tl.toml")];
        }
        depth <= limit
    }

    fn header_and_body(&mut self, all: Tokens) -> Header {
        match self.item.kind {
            ItemKind::Use | ItemKind::Definition => Header::None,
            ItemKind::Type => match self.expect_name(Symbol::Equal, "type Name = int in 0..9") {
                true => Header::Type(self.type_expression(2..all.end)),
                false => Header::None,
            },
            ItemKind::Formula => match self.expect_name(Symbol::Colon, "formula Name: P implies Q")
            {
                true => Header::Expression(self.formula(2..all.end)),
                false => Header::None,
            },
            ItemKind::Var => {
                let statement = Stmt { kind: self.variables(all.clone()), span: self.span(all) };
                self.body.statements.push(statement);
                Header::None
            }
            ItemKind::Const => self.constant(all),
            ItemKind::Property => self.property(all),
            ItemKind::Test => match self.fails_with(all.clone()) {
                Some(at) => self.expected_failure(at, all),
                None if self.names_examples(all.clone()) => {
                    Header::Examples(self.name(0), self.operand(2))
                }
                None => Header::Expression(self.evaluated(all)),
            },
            ItemKind::Eval => Header::Expression(self.evaluated(all)),
            ItemKind::Table { draft } => {
                let line = 0..self.next_boundary(0);
                let header = self.signature(line.clone(), draft);
                self.body.statements = self.statements(line.end..self.body_end(all));
                header
            }
            ItemKind::Define => {
                let (parameters, mut statements) = (self.parameters(), Vec::new());
                let after = if self.opens(0, Bracket::Round) {
                    self.after(0)
                } else {
                    self.next_boundary(0)
                };
                let start = self.leading_declarations(after, &mut statements);
                statements.extend(self.statements(start..self.body_end(all)));
                self.body.statements = statements;
                Header::Procedure(parameters)
            }
            ItemKind::Stray => {
                self.report_stray_item(all);
                Header::None
            }
        }
    }

    /// A routine without its `end` has taken in the lines below it, which are not its faults.
    fn body_end(&self, all: Tokens) -> usize {
        let is_open = self
            .item
            .syntax_errors
            .iter()
            .any(|problem| problem.span.start == self.item.span.start);
        let starts_item = |&at: &usize| {
            let is_keyword = matches!(
                self.word(at),
                "eval" | "test" | "use" | "type" | "formula" | "const" | "property"
            );
            is_open
                && at > 0
                && self.is_separator(at - 1)
                && is_keyword
                && self.assignment(at).is_none()
        };
        self.outer(all.clone()).find(starts_item).unwrap_or(all.end)
    }

    fn expect_name(&mut self, then: Symbol, example: &str) -> bool {
        let fits = self.is_name(0) && self.is(1, then);
        if fits {
            self.new_name(0);
        } else {
            let message = format!("a name and `{}` are expected here", then.ascii());
            self.error(self.span(0..1), message, format!("write `{example}`"));
        }
        fits
    }

    /// `NAME [: TYPE] = VALUE`
    fn constant(&mut self, all: Tokens) -> Header {
        let is_typed = self.is_name(0) && self.is(1, Symbol::Colon);
        if let Some(equals) = is_typed.then(|| self.equals_after_type(1..all.end)).flatten() {
            self.new_name(0);
            let ty = self.type_expression(2..equals);
            return Header::Constant(Some(ty), self.expression(equals + 1..all.end));
        }
        match self.expect_name(Symbol::Equal, "const LIMIT = 100") {
            true => Header::Constant(None, self.expression(2..all.end)),
            false => Header::None,
        }
    }

    /// `Name(inputs): CONDITION`
    fn property(&mut self, all: Tokens) -> Header {
        let mut at = 1;
        let inputs = self.bracketed_names(&mut at);
        if !self.is_name(0) || !self.is(at, Symbol::Colon) {
            let help = "write `property Name(input: type): condition`";
            self.error(self.span(0..at), "a name, the inputs and `:` are expected here", help);
            return Header::None;
        }
        self.new_name(0);
        Header::Property(inputs, self.expression(self.skip_separators(at + 1)..all.end))
    }

    fn names_examples(&mut self, all: Tokens) -> bool {
        all.len() == 3
            && self.is_name(0)
            && self.word(1) == "with"
            && self.kind(2) == Some(TokenKind::Text)
            && !self.is_expression(all)
    }

    /// Where the `fails` of `test X fails with code` stands, unless a user's phrase has that word.
    fn fails_with(&mut self, all: Tokens) -> Option<usize> {
        let at = self.outer(all.clone()).skip(1).filter(|&at| self.word(at) == "fails").last()?;
        let ends = self.expression_ends(0);
        (ends.contains(&at) && !ends.contains(&all.end)).then_some(at)
    }

    fn expected_failure(&mut self, fails: usize, all: Tokens) -> Header {
        let value = self.expression(0..fails);
        let has_code = self.word(fails + 1) == "with" && fails + 2 < all.end;
        let span = self.span(if has_code { fails + 2 } else { fails }..all.end);
        let written = self.item.slice(span).trim_matches('"');
        if let Some(code) = ErrorCode::expectable().find(|code| has_code && code.name() == written)
        {
            return Header::Failure(value, code);
        }
        let names = || ErrorCode::expectable().map(ErrorCode::name);
        let help = match closest(written, names()).filter(|_| has_code) {
            Some(near) => Help { suggestions: vec![near.to_owned()], ..Help::did_you_mean(near) },
            None => {
                format!("write `fails with` and one of {}", names().collect::<Vec<_>>().join(", "))
                    .into()
            }
        };
        self.error(span, format!("`{}` names no error of a run", self.excerpt(span)), help);
        Header::None
    }

    fn formula(&mut self, range: Tokens) -> Expr {
        let has_full_stop = !range.is_empty() && self.is(range.end - 1, Symbol::Dot);
        self.expression(range.start..range.end - usize::from(has_full_stop))
    }

    /// An expression, or a statement phrase, which gives nothing.
    fn evaluated(&mut self, all: Tokens) -> Expr {
        let readings = self.readings(0);
        let is_phrase = readings
            .iter()
            .any(|reading| reading.end == all.end && matches!(reading.form, Form::Phrase(_)));
        let is_value =
            !self.value_phrases(0, true).is_empty() && self.expression_ends(0).contains(&all.end);
        if is_phrase && !is_value && self.item.kind == ItemKind::Eval {
            return Expr::new(ExprKind::Block(self.statements(all.clone()), None), self.span(all));
        }
        self.expression(all)
    }

    /// `Name(inputs) [-> (outputs)] [hit POLICY]`
    fn signature(&mut self, line: Tokens, is_draft: bool) -> Header {
        const FORM: &str = "write `table Name(input: type) -> (output: type)`";
        let mut at = usize::from(self.is_name(0));
        self.new_name(0);
        if at == 0 {
            self.error(self.span(0..line.end.min(1)), "this table has no name", FORM);
        } else if !is_draft && line.end == 1 {
            let help = "add `()` for none, or write `draft table` to leave the names undefined";
            self.error(self.span(0..1), "this table has no list of inputs", help);
        }
        let inputs = self.bracketed_names(&mut at);
        let mut outputs = Vec::new();
        if self.is(at, Symbol::Arrow) && self.opens(at + 1, Bracket::Round) {
            at += 1;
            outputs = self.bracketed_names(&mut at);
        } else if self.is(at, Symbol::Arrow) && self.is(at + 2, Symbol::Colon) {
            let end = (at..line.end).find(|&at| self.word(at) == "hit").unwrap_or(line.end);
            self.error(self.span(at + 1..end), "the outputs need brackets", FORM);
            (outputs, at) = (self.typed_names(at + 1..end), end);
        }
        let mut hit = HitPolicy::default();
        if self.word(at) == "hit" && at + 1 < line.end {
            hit = self.hit_policy(at + 1);
            at += 2;
        }
        if at < line.end {
            let message = format!("`{}` cannot stand here", self.excerpt(self.span(at..line.end)));
            self.error(
                self.span(at..line.end),
                message,
                format!("{FORM}, then `hit first` if needed"),
            );
        }
        Header::Table { inputs, outputs, hit }
    }

    fn bracketed_names(&mut self, at: &mut usize) -> Vec<Typed> {
        if !self.opens(*at, Bracket::Round) {
            return Vec::new();
        }
        let open = mem::replace(at, self.after(*at));
        self.check_closer(open);
        self.typed_names(self.inside(open))
    }

    fn hit_policy(&mut self, at: usize) -> HitPolicy {
        let word = self.spelling(at);
        let known =
            HitPolicy::ALL.into_iter().find(|policy| policy.name().eq_ignore_ascii_case(word));
        known.unwrap_or_else(|| {
            let help = match closest(word, HitPolicy::ALL.map(HitPolicy::name).into_iter()) {
                Some(name) => Help::did_you_mean(name),
                None => "the policies are `unique`, `first`, `any` and `all`".into(),
            };
            self.error(self.span(at..at + 1), format!("`{word}` is no hit policy"), help);
            // The one policy that adds no findings of its own to this error.
            HitPolicy::All
        })
    }

    /// The parameters in `(NAME: P1, P2)`.
    fn parameters(&mut self) -> Vec<Name> {
        const FORM: &str = "write `define(NAME: P1, P2)`, and declare their types below it";
        let inside = if self.opens(0, Bracket::Round) { self.inside(0) } else { 0..0 };
        if inside.is_empty() || !self.is_name(1) || inside.len() > 1 && !self.is(2, Symbol::Colon) {
            self.error(
                self.span(0..self.next_boundary(0)),
                "this is not the head of a procedure",
                FORM,
            );
            return Vec::new();
        }
        self.new_name(1);
        let mut names = Vec::new();
        for part in self.split_at_commas(inside.end.min(3)..inside.end) {
            if self.is_name(part.start) {
                names.push(self.new_name(part.start));
            }
            if part.len() != 1 || !self.is_name(part.start) {
                self.error(self.span(part), "a parameter is one name", FORM);
            }
        }
        names
    }

    fn definition_body(&mut self, kind: DefinitionKind, all: Tokens) -> Body {
        let mut statements = Vec::new();
        if kind == DefinitionKind::Class {
            let mut at = self.skip_separators(0);
            while at < all.end {
                let end = self.next_boundary(at).max(at + 1);
                if !matches!(self.kind(at), Some(TokenKind::Definition(_))) {
                    let term = self.tests(at..end);
                    statements.push(Stmt { span: term.span, kind: StmtKind::Evaluate(term) });
                }
                at = self.skip_separators(end);
            }
        } else {
            statements = self.statements(all);
        }
        for statement in statements.iter().filter(|_| kind == DefinitionKind::Form) {
            if !matches!(statement.kind, StmtKind::Declare(_) | StmtKind::Broken) {
                let help = "declare a part, as in `integer P.X`";
                self.error(statement.span, "a declaration form holds only declarations", help);
            }
        }
        Body { statements, ..mem::take(&mut self.body) }
    }
}
