//! A grid's stubs and cells. A cell is a test, a mark, or the rest of its stub.

use rustc_hash::FxHashMap;
use tl_syntax::{Bracket, DefinitionKind, ItemKind, Span, Token, TokenKind};

use super::{Parser, Tokens, lines::Joined};
use crate::{
    Code, Finding, Value,
    ast::{Action, Cell, Condition, Expr, ExprKind, Grid, Name, Rule, Stmt, StmtKind, Stub},
    head::Head,
    vocabulary,
};

type Attempt<T> = Result<T, Vec<Finding>>;

impl Parser<'_> {
    pub(super) fn grid(&mut self, index: usize) -> StmtKind {
        let grid = &self.item.grids[index];
        let sizes = [
            ("rules", grid.rule_count(), self.limits.rules),
            ("conditions", grid.layout.conditions.len(), self.limits.conditions),
        ];
        if let Some((what, count, limit)) =
            sizes.into_iter().find(|(_, count, limit)| count > limit)
        {
            let message = format!("this grid has {count} {what}, and the limit is {limit}");
            let finding = self.finding(Code::LimitExceeded, grid.rows[0].cell(0).span, message);
            self.report(finding.with_help(format!("split it, or raise `{what}` in tl.toml")));
            return StmtKind::Broken;
        }
        // Cells that were left out cost no text, so the size of the file does not bound them.
        let lines = grid.layout.conditions.len() + grid.layout.actions.len();
        let most_cells = self.limits.file_bytes / 4;
        if lines.saturating_mul(grid.rule_count()) > most_cells {
            let message = format!("this grid has more than {most_cells} cells");
            let finding = self.finding(Code::LimitExceeded, grid.rows[0].cell(0).span, message);
            self.report(finding.with_help("split it, or raise `file-bytes` in tl.toml"));
            return StmtKind::Broken;
        }
        if grid.layout == tl_syntax::Layout::default() && !self.item.syntax_errors.is_empty() {
            return StmtKind::Broken;
        }
        if self.reports_plain_table(grid) {
            return StmtKind::Broken;
        }
        let rules: Vec<_> = (0..grid.rule_count()).map(|rule| self.rule(grid, rule)).collect();
        self.in_grid = true;
        let conditions =
            grid.layout.conditions.iter().map(|&line| self.condition(grid, line, &rules)).collect();
        let actions = grid.layout.actions.iter().map(|&line| self.action(grid, line)).collect();
        self.in_grid = false;
        StmtKind::Grid(Box::new(Grid { index, rules, conditions, actions }))
    }

    fn rule(&self, grid: &tl_syntax::Grid, rule: usize) -> Rule {
        let cell = grid.rule_name(rule);
        let written = self.item.slice(cell.span);
        let text = match grid.tokens_of(cell) {
            [] => format!("#{}", rule + 1).into(),
            [only] if only.is_name() => only.spelling(&self.item.text).into(),
            _ => written.into(),
        };
        let is_else = vocabulary::is_else_name(written);
        Rule { name: Name { text, span: cell.span }, is_else }
    }

    fn stub<'grid>(&mut self, grid: &'grid tl_syntax::Grid, line: usize) -> (Stub, &'grid [Token]) {
        let (label, tokens) = grid.split_stub(line);
        let label = label
            .map(|label| Name { text: label.spelling(&self.item.text).into(), span: label.span });
        self.body.labels.extend(label.clone());
        let end = grid.stub(line).span.end;
        let span = Span { start: tokens.first().map_or(end, |first| first.span.start), end };
        (Stub { label, span }, tokens)
    }

    fn condition(&mut self, grid: &tl_syntax::Grid, line: usize, rules: &[Rule]) -> Condition {
        let (stub, stub_tokens) = self.stub(grid, line);
        let mut subject = self.read(stub_tokens.to_vec(), Self::expression);
        let has_content = |&rule: &usize| {
            let cell = grid.cell(line, rule);
            !(cell.is_blank() || grid.is_dash(cell) || rules[rule].is_else)
        };
        // A stub that is no expression is the start of one, if some cell completes it.
        let completes = |parser: &mut Self, rule| {
            let kept = parser.findings.len();
            let whole = parser.read_together(
                stub_tokens,
                grid.tokens_of(grid.cell(line, rule)),
                Self::expression,
            );
            parser.findings.truncate(kept);
            whole.is_ok()
        };
        let awaits_cells = !(0..rules.len()).any(|rule| has_content(&rule))
            && stub_tokens.last().is_some_and(|last| matches!(last.kind, TokenKind::Symbol(_)));
        let is_start = subject.is_err()
            && (stub_tokens.is_empty()
                || awaits_cells
                || (0..rules.len()).filter(has_content).take(16).any(|rule| completes(self, rule)));
        if let (Err(errors), false) = (&mut subject, is_start) {
            let kind = self.words_or_report(std::mem::take(errors), self.item.slice(stub.span));
            subject = Ok(Expr::new(kind, stub.span));
        }
        let mut row = Condition {
            stub,
            subject: subject.ok(),
            tests: Vec::new(),
            cells: Vec::with_capacity(rules.len()),
        };
        let mut constants: FxHashMap<&str, Cell> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            let cell = grid.cell(line, index);
            let (tokens, text) = (grid.tokens_of(cell), self.item.slice(cell.span));
            let kind = if grid.is_misplaced(line, index) && !rule.is_else {
                Cell::Broken
            } else if cell.is_blank() {
                Cell::Blank
            } else if rule.is_else {
                self.else_cell(grid, cell, rule)
            } else if let Some(&shared) = constants.get(text) {
                shared
            } else if grid.is_dash(cell) {
                Cell::Dash
            } else {
                let kind = self.test_cell(&mut row, stub_tokens, tokens, cell.span);
                if matches!(kind, Cell::Test(_)) && row.tests.last().is_some_and(is_constant) {
                    constants.insert(text, kind);
                }
                kind
            };
            row.cells.push((kind, cell.span));
        }
        row
    }

    fn else_cell(&mut self, grid: &tl_syntax::Grid, cell: tl_syntax::Cell, rule: &Rule) -> Cell {
        if self.is_mark(grid.tokens_of(cell)) {
            return Cell::Serves;
        }
        if !grid.is_dash(cell) {
            let message = format!("the else rule `{}` cannot have a test", rule.name.text);
            let help = "leave the cell blank, or write `X` to make the rule the else of this entry";
            self.report(self.finding(Code::MalformedGrid, cell.span, message).with_help(help));
        }
        Cell::Blank
    }

    fn test_cell(
        &mut self,
        row: &mut Condition,
        stub: &[Token],
        cell: &[Token],
        span: Span,
    ) -> Cell {
        let index = row.tests.len() as u32;
        let as_test = row.subject.as_ref().map(|_| match self.literal_test(cell) {
            Some(test) => Ok(test),
            None => self.read(cell.to_vec(), Self::tests),
        });
        let (kind, test) = match as_test {
            Some(Ok(test)) => (Cell::Test(index), test),
            // After its stub, `[1, 2]` would be read as an index.
            Some(Err(errors)) if is_square_list(cell) && !self.is_draft() => {
                errors.into_iter().for_each(|error| self.report(error));
                return Cell::Broken;
            }
            _ => match (self.read_as_one(stub, cell, as_test.is_some()), as_test) {
                (Ok(whole), _) => (Cell::Whole(index), whole),
                (_, Some(Err(_))) if self.is_draft() => {
                    let text = Value::Text(self.item.slice(span).into());
                    (Cell::Test(index), Expr::new(ExprKind::Literal(text), span))
                }
                (_, Some(Err(errors))) | (Err(errors), _) => {
                    let words =
                        format!("{} {}", self.item.slice(row.stub.span), self.item.slice(span));
                    match self.words_or_report(errors, &words) {
                        ExprKind::Broken => return Cell::Broken,
                        words => (Cell::Whole(index), Expr::new(words, span)),
                    }
                }
            },
        };
        row.tests.push(test);
        kind
    }

    /// After a stub that is whole by itself, brackets around the cell would only make a call.
    fn read_as_one(&mut self, stub: &[Token], cell: &[Token], is_whole: bool) -> Attempt<Expr> {
        match is_whole {
            true => self.read([stub, cell].concat(), Self::expression),
            false => self.read_together(stub, cell, Self::expression),
        }
    }

    fn action(&mut self, grid: &tl_syntax::Grid, line: usize) -> Action {
        let (stub, stub_tokens) = self.stub(grid, line);
        let stub_text = self.item.slice(stub.span);
        let target = self.assigned_name(stub_tokens);
        let mut cells = Vec::with_capacity(grid.rule_count());
        for rule in 0..grid.rule_count() {
            let cell = grid.cell(line, rule);
            let (tokens, span) = (grid.tokens_of(cell), cell.span);
            let only = |kind| vec![Stmt { kind, span }];
            let body = if grid.is_misplaced(line, rule) {
                Some(only(StmtKind::Broken))
            } else if cell.is_blank() || grid.is_dash(cell) {
                None
            } else if let Some(assignment) =
                target.as_ref().and_then(|target| self.literal_assignment(target, tokens))
            {
                Some(vec![assignment])
            } else if self.is_unfinished(stub_tokens, tokens) {
                let finding =
                    self.finding(Code::UnfinishedCell, span, "this cell is not filled in yet");
                self.report(finding.with_help("replace the `?`; a run that reaches it fails"));
                Some(only(StmtKind::Unfinished))
            } else {
                let is_mark = self.is_mark(tokens) && !self.needs_argument(stub_tokens);
                let alone = is_mark.then(|| self.read(stub_tokens.to_vec(), Self::statements));
                let read = match alone {
                    Some(Ok(body)) => Ok(body),
                    Some(Err(errors)) => self
                        .read_together(stub_tokens, tokens, Self::statements)
                        .map_err(|_| errors),
                    None if ends_with_value(stub_tokens)
                        && self.is_whole_statement(stub_tokens) =>
                    {
                        self.read([stub_tokens, tokens].concat(), Self::statements)
                    }
                    None => self.read_together(stub_tokens, tokens, Self::statements),
                };
                Some(read.unwrap_or_else(|errors| {
                    let words =
                        format!("{stub_text} {}", if is_mark { "" } else { self.item.slice(span) });
                    let errors = self.blame_the_cell(errors, stub_tokens, span);
                    only(StmtKind::Evaluate(Expr::new(
                        self.words_or_report(errors, words.trim()),
                        span,
                    )))
                }))
            };
            cells.push((body, span));
        }
        Action { stub, cells }
    }

    /// Whether the cell is a `?` that no phrase of the user's has for a word.
    fn is_unfinished(&mut self, stub: &[Token], cell: &[Token]) -> bool {
        matches!(cell, [only] if only.is(tl_syntax::Symbol::Question))
            && self.on(Joined::verbatim([stub, cell].concat()), |parser, all| {
                parser.best_reading(all).is_none()
            })
    }

    /// Under a whole statement, anything but `X` is the cell's fault, whatever the parser met.
    fn blame_the_cell(&mut self, errors: Vec<Finding>, stub: &[Token], cell: Span) -> Vec<Finding> {
        if !self.is_whole_statement(stub) {
            return errors;
        }
        let message =
            format!("the stub is a whole statement, and `{}` cannot follow it", self.excerpt(cell));
        vec![
            self.finding(Code::SyntaxError, cell, message)
                .with_help("write `X` to run it, or leave the cell blank"),
        ]
    }

    /// Whether the stub is blank, or one word that only starts a statement: `x` below is a name.
    fn needs_argument(&mut self, stub: &[Token]) -> bool {
        let starts_phrase = |parser: &mut Self, _| {
            let phrases = parser.scope.into_iter().flat_map(|scope| {
                let found =
                    scope.definitions(parser.viewpoint, DefinitionKind::Phrase, parser.word(0));
                found.map(|(id, _)| scope.head(id))
            });
            let is_name = phrases.map(Head::is_name).max();
            is_name.map_or(matches!(parser.word(0), "write" | "read"), |is_name| !is_name)
        };
        stub.is_empty()
            || stub.len() == 1 && self.on(Joined::verbatim(stub.to_vec()), starts_phrase)
    }

    fn is_whole_statement(&mut self, stub: &[Token]) -> bool {
        stub.len() > 1
            && self
                .attempt(|parser| {
                    parser.on(Joined::verbatim(stub.to_vec()), |parser, all| {
                        parser
                            .best_reading(all.clone())
                            .is_some_and(|reading| reading.end == all.end)
                    })
                })
                .unwrap_or(true)
    }

    fn is_mark(&self, cell: &[Token]) -> bool {
        matches!(cell, [only] if matches!(self.item.slice(only.span), "X" | "x"))
    }

    pub(super) fn is_draft(&self) -> bool {
        self.item.kind == ItemKind::Table { draft: true }
    }

    /// In a draft, what cannot be read is words that are not defined yet.
    fn words_or_report(&mut self, errors: Vec<Finding>, words: &str) -> ExprKind {
        let is_unread =
            |error: &Finding| matches!(error.code, Code::SyntaxError | Code::UndefinedName);
        if self.is_draft() && errors.iter().all(is_unread) {
            return ExprKind::Words(words.split_whitespace().collect::<Vec<_>>().join(" ").into());
        }
        errors.into_iter().for_each(|error| self.report(error));
        ExprKind::Broken
    }

    pub(super) fn read<T>(
        &mut self,
        tokens: Vec<Token>,
        build: fn(&mut Self, Tokens) -> T,
    ) -> Attempt<T> {
        self.attempt(|parser| parser.on(Joined::verbatim(tokens), build))
    }

    /// Reads the stub and the cell as one. The cell counts as bracketed, if it can be.
    pub(super) fn read_together<T>(
        &mut self,
        stub: &[Token],
        cell: &[Token],
        build: fn(&mut Self, Tokens) -> T,
    ) -> Attempt<T> {
        let (Some(first), Some(last)) = (cell.first(), cell.last()) else { return Err(Vec::new()) };
        let open = TokenKind::Open { bracket: Bracket::Round, distance: cell.len() as u32 + 1 };
        let open = Token { kind: open, span: Span::empty_at(first.span.start) };
        let close =
            Token { kind: TokenKind::Close(Bracket::Round), span: Span::empty_at(last.span.end) };
        let (bracketed, plain) = ([stub, &[open], cell, &[close]], [stub, cell]);
        let attempts: [&[&[Token]]; 2] =
            if starts_with_operator(cell) { [&plain, &bracketed] } else { [&bracketed, &plain] };
        let read = self
            .read(attempts[0].concat(), build)
            .or_else(|_| self.read(attempts[1].concat(), build));
        // A place that runs from the stub to the cell would take in the cells between them.
        let in_cell = first.span.cover(last.span);
        read.map_err(|mut errors| {
            for error in
                errors.iter_mut().filter(|error| error.place.location.span.end >= in_cell.start)
            {
                let span = &mut error.place.location.span;
                *span = if in_cell.contains(*span) { *span } else { in_cell };
            }
            errors
        })
    }
}

/// A phrase needs no name, as in `5 %`, and each of its uses has labels and variables of its own.
fn is_constant(test: &Expr) -> bool {
    use ExprKind::{Block, Iterate, Name, Phrase};
    let mut is_so = !matches!(test.kind, Name(_) | Phrase(_) | Block(..) | Iterate(_));
    test.kind.for_each_operand(&mut |operand| is_so = is_so && is_constant(operand));
    is_so
}

fn is_square_list(cell: &[Token]) -> bool {
    cell[0].opens(Bracket::Square)
        && cell[0].width() == cell.len()
        && cell.get(2).is_some_and(|it| it.is(tl_syntax::Symbol::Comma))
}

fn starts_with_operator(cell: &[Token]) -> bool {
    matches!(cell[0].kind, TokenKind::Symbol(symbol) if symbol != tl_syntax::Symbol::Minus)
}

/// After a literal or a bracket, a bracketed cell could only be a call of what is no routine.
fn ends_with_value(stub: &[Token]) -> bool {
    use TokenKind::{Chars, Close, Number, Text};
    stub.last().is_some_and(|last| matches!(last.kind, Number | Text | Chars | Close(_)))
}
