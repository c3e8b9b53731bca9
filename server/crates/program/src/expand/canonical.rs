//! The canonical form: each phrase becomes `operator(arguments)`, and each declaration
//! `class[variables]`. The text between them, comments too, is copied.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::{DefinitionKind, EditableGrid, Span, Symbol, TokenKind};

use super::{
    edit::{Edit, Part, applied, render, sorted},
    free_names, own_files, rewritten,
};
use crate::{
    Program, Source, SymbolKind, Unit,
    ast::{
        Argument, Body, Declaration, Declarer, DefinitionId, Expr, ExprKind, Grid, Header,
        PhraseUse, Stmt, StmtKind, Stub, TypeExpr, TypeKind,
    },
    head::{Head, Role},
    print::{Names, identifier},
};

/// The program in canonical form, with the prelude's phrases that it uses. It must have no errors.
pub fn canonical(program: &Program) -> String {
    let program = &upright(program);
    let units = || own_files(program).flat_map(|file| program.units(file));
    // A class sees an argument as it is written, so then the operators must stay where they are.
    let sees_spelling = units().any(|unit| {
        unit.syntax.text.contains("MEMBER")
            || unit.syntax.definitions.iter().any(|each| each.kind == DefinitionKind::Class)
    });
    let mut writer = Writer {
        program,
        names: free_names(program),
        operators: FxHashMap::default(),
        used: FxHashSet::default(),
        sees_spelling,
    };
    let mut text = rewritten(program, |unit| Some(writer.item(unit)));
    let mut waiting: Vec<_> = program.units(program.prelude).collect();
    while let Some(at) = waiting.iter().position(|unit| writer.used.contains(&unit.id)) {
        text += &format!("\n{}\n", writer.item(waiting.remove(at)));
    }
    text
}

/// The program as one file. A turned grid has no blank stub, so one whose cells complete a phrase
/// is turned back.
fn upright(program: &Program) -> Program {
    let text = rewritten(program, |unit| {
        let item = &unit.syntax;
        let is_completed = |grid: &&tl_syntax::Grid| {
            let (stubs, uses) = (grid.rows[0].span, &unit.index.phrase_uses);
            let words = unit.index.references.iter().filter(|each| each.kind == SymbolKind::Phrase);
            let arguments = uses
                .iter()
                .filter(|used| stubs.touches(used.span.start))
                .flat_map(|used| &used.arguments);
            let mut parts = arguments.copied().chain(words.map(|word| word.span));
            grid.layout.turned && parts.any(|part| part.end > stubs.end && grid.span.contains(part))
        };
        let edits = item.grids.iter().filter(is_completed).filter_map(|grid| {
            let editable = EditableGrid { turned: false, ..EditableGrid::read(item, grid)? };
            Some(Edit { span: grid.span, parts: vec![Part::New(editable.print_over(item, grid))] })
        });
        Some(render(&item.text, item.span, &edits.collect::<Vec<_>>(), None))
    });
    Program::build(Source::new("canonical", text), &Vec::new(), program.limits(), None)
}

/// The word or the role of each part of a head.
type Usage<'a> = Vec<(Option<&'a str>, Option<Role>)>;

struct Writer<'a> {
    program: &'a Program,
    names: Names,
    /// Phrases that are used alike get one name, and so still hide or overload each other.
    operators: FxHashMap<Usage<'a>, String>,
    used: FxHashSet<crate::ItemId>,
    sees_spelling: bool,
}

impl<'a> Writer<'a> {
    fn head(&self, id: DefinitionId) -> &'a Head {
        &self.program.slot(id.item).outline.heads[id.index as usize]
    }

    fn operator(&mut self, head: &'a Head) -> String {
        let words = || {
            head.words().map(|word| &*word.text).filter(|word| !matches!(*word, "(" | "," | ")"))
        };
        if head.kind != DefinitionKind::Phrase || head.is_name() {
            return head.first_word().to_owned();
        }
        let usage =
            head.parts.iter().map(|part| (part.word().map(|word| &*word.text), head.role_of(part)));
        let wish = || identifier(&words().collect::<Vec<_>>().join(" "), "op");
        self.operators.entry(usage.collect()).or_insert_with(|| self.names.fresh(&wish())).clone()
    }

    fn item(&mut self, unit: &Unit) -> String {
        let slot = self.program.slot(unit.id);
        let mut edits = Vec::new();
        let mut walk = Walk { writer: self, unit, edits: &mut edits, in_definition: false };
        match &slot.parsed.header {
            Header::Expression(value) | Header::Failure(value, _) => walk.expr(value),
            Header::Constant(ty, value) => {
                ty.iter().for_each(|ty| walk.domains(ty));
                walk.expr(value);
            }
            Header::Property(inputs, condition) => {
                inputs.iter().for_each(|typed| walk.domains(&typed.ty));
                walk.expr(condition);
            }
            Header::Type(ty) => walk.domains(ty),
            Header::Table { inputs, outputs, .. } => {
                inputs.iter().chain(outputs).for_each(|typed| walk.domains(&typed.ty))
            }
            Header::Procedure(_) | Header::Examples(..) | Header::None => {}
        }
        walk.body(&slot.parsed.body);
        walk.in_definition = true;
        for (head, body) in slot.outline.heads.iter().zip(&slot.parsed.definitions) {
            let parts = vec![Part::New(walk.writer.preamble(head, unit))];
            walk.edits.push(Edit { span: head.preamble, parts });
            walk.body(body);
        }
        render(&unit.syntax.text, unit.syntax.span, &sorted(edits), None)
    }

    fn preamble(&mut self, head: &'a Head, unit: &Unit) -> String {
        let listed = || {
            head.parameters.iter().enumerate().filter(|&(index, _)| {
                head.kind != DefinitionKind::Form || Some(index) != head.variable
            })
        };
        let names: Vec<_> = listed().map(|(_, parameter)| &*parameter.name.text).collect();
        let mut classes: Vec<_> = listed()
            .map(|(_, parameter)| match (&parameter.class, parameter.role) {
                (Some(class), _) => unit.syntax.slice(class.span()),
                (None, Role::Statements) => "statementstring",
                (None, _) if head.kind == DefinitionKind::Phrase => "expression",
                (None, _) => "astar",
            })
            .collect();
        let mut text = self.operator(head);
        if !names.is_empty() {
            text += &format!("({})", names.join(", "));
        }
        let own_class = head
            .class
            .as_ref()
            .map_or(if head.is_statement { "" } else { "expression" }, |class| {
                unit.syntax.slice(class.span())
            });
        let letter = match head.kind {
            DefinitionKind::Phrase => {
                classes.insert(0, own_class);
                'λ'
            }
            DefinitionKind::Form => {
                text += &format!("[{}]", head.parameters[head.variable.unwrap_or(0)].name.text);
                'ξ'
            }
            DefinitionKind::Class => 'μ',
        };
        format!("{letter}[{text} ⌈{}⌉", classes.join(", "))
    }
}

/// Collects the edits of one item.
struct Walk<'w, 'a> {
    writer: &'w mut Writer<'a>,
    unit: &'w Unit,
    edits: &'w mut Vec<Edit>,
    in_definition: bool,
}

impl Walk<'_, '_> {
    fn body(&mut self, body: &Body) {
        self.statements(&body.statements);
        body.declarations.iter().for_each(|declaration| self.declaration(declaration));
    }

    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            let (values, body): (&[Expr], &[Stmt]) = match &statement.kind {
                StmtKind::Assign(_, sides) => (&**sides, &[]),
                StmtKind::Compound(body) => (&[], body),
                StmtKind::Count(header, body) => (&**header, body),
                StmtKind::Each(header, body) => (&**header, body),
                StmtKind::Evaluate(value) | StmtKind::Require(value) | StmtKind::Expect(value) => {
                    (std::slice::from_ref(value), &[])
                }
                StmtKind::Conditional(arms) => {
                    for (condition, body) in arms {
                        condition.iter().for_each(|condition| self.expr(condition));
                        self.statements(body);
                    }
                    continue;
                }
                StmtKind::Phrase(used) => {
                    used.arguments
                        .iter()
                        .flat_map(Argument::values)
                        .for_each(|value| self.expr(value));
                    self.phrase(used);
                    continue;
                }
                StmtKind::Grid(grid) => {
                    self.grid(grid);
                    continue;
                }
                _ => continue,
            };
            values.iter().for_each(|value| self.expr(value));
            self.statements(body);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        expr.kind.for_each_operand(&mut |operand| self.expr(operand));
        match &expr.kind {
            ExprKind::Phrase(used) => self.phrase(used),
            ExprKind::Block(statements, _) => self.statements(statements),
            ExprKind::Binary(
                symbol @ (Symbol::Plus | Symbol::Minus | Symbol::Times | Symbol::Slash),
                operands,
            ) if self.in_definition
                && !self.writer.sees_spelling
                && operands[0].span.start == expr.span.start =>
            {
                let operands = operands.iter().map(|operand| vec![Part::Kept(operand.span)]);
                self.edits.push(Edit {
                    span: expr.span,
                    parts: applied(symbol.ascii().to_owned(), operands),
                });
            }
            _ => {}
        }
    }

    fn domains(&mut self, ty: &TypeExpr) {
        ty.domain.iter().for_each(|domain| self.expr(domain));
        match &ty.kind {
            TypeKind::Group(inner) | TypeKind::Set(inner) | TypeKind::Optional(inner) => {
                self.domains(inner)
            }
            TypeKind::Tuple(parts) => parts.iter().for_each(|part| self.domains(part)),
            TypeKind::Record(fields) => fields.iter().for_each(|field| self.domains(&field.ty)),
            TypeKind::Named(_) | TypeKind::Broken => {}
        }
    }

    fn phrase(&mut self, used: &PhraseUse) {
        self.writer.used.extend(used.candidates.iter().map(|id| id.item));
        let operator = self.writer.operator(self.writer.head(used.candidates[0]));
        let mut arguments = Vec::new();
        for argument in &used.arguments {
            let kept = Part::Kept(argument.span());
            arguments.push(match argument {
                Argument::Statements(statements, span) => {
                    self.statements(statements);
                    let has_comment =
                        self.unit.syntax.comments.iter().any(|comment| span.contains(*comment));
                    let ends_line =
                        has_comment || self.unit.syntax.slice(*span).contains(['\r', '\n']);
                    let [open, close] = if ends_line { ["[\n    ", "\n  ]"] } else { ["[", "]"] };
                    vec![Part::New(open.to_owned()), kept, Part::New(close.to_owned())]
                }
                _ => vec![kept],
            });
        }
        self.edits.push(Edit { span: used.span, parts: applied(operator, arguments.into_iter()) });
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let kept = |value: &Expr| vec![Part::Kept(value.span)];
        let (class, leading) = match &declaration.declarer {
            Declarer::Type(ty, value) => {
                self.domains(ty);
                return value.iter().for_each(|value| self.expr(value));
            }
            Declarer::Class { is_canonical: true, .. } => return,
            Declarer::Class { class, .. } => {
                (self.unit.syntax.slice(class.span).to_owned(), &[][..])
            }
            Declarer::Form(id, _, leading) => {
                (self.writer.head(*id).first_word().to_owned(), &**leading)
            }
            Declarer::Array(element) => ("array".to_owned(), std::slice::from_ref(element)),
        };
        let mut parts = Vec::new();
        for (index, declarator) in declaration.variables.iter().enumerate() {
            let arguments = || leading.iter().chain(&declarator.arguments);
            arguments().for_each(|argument| self.expr(argument));
            parts.push(Part::New(if index == 0 { "" } else { "; " }.to_owned()));
            parts.extend(applied(class.clone(), arguments().map(kept)));
            parts.extend([
                Part::New("[".to_owned()),
                Part::Kept(declarator.variable.span),
                Part::New("]".to_owned()),
            ]);
        }
        self.edits.push(Edit { span: declaration.span, parts });
    }

    fn grid(&mut self, grid: &Grid) {
        for row in &grid.conditions {
            let cells = row.cells.iter().filter_map(|&(cell, span)| match cell {
                crate::ast::Cell::Test(index) | crate::ast::Cell::Whole(index) => {
                    Some((span, &row.tests[index as usize]))
                }
                _ => None,
            });
            let cells: Vec<_> =
                cells.map(|(span, test)| (span, self.apart(|walk| walk.expr(test)))).collect();
            row.subject.iter().for_each(|subject| self.expr(subject));
            self.row(grid, &row.stub, cells);
        }
        for row in &grid.actions {
            let cells = row.cells.iter().filter_map(|(body, span)| Some((*span, body.as_ref()?)));
            let cells = cells
                .map(|(span, body)| (span, self.apart(|walk| walk.statements(body))))
                .collect();
            self.row(grid, &row.stub, cells);
        }
    }

    fn apart(&mut self, walk: impl FnOnce(&mut Self)) -> Vec<Edit> {
        let start = self.edits.len();
        walk(self);
        self.edits.split_off(start)
    }

    /// Where a phrase runs from the stub into a cell, each cell takes over the stub.
    fn row(&mut self, grid: &Grid, stub: &Stub, cells: Vec<(Span, Vec<Edit>)>) {
        let crosses =
            |edit: &Edit| edit.span.start < stub.span.end && edit.span.end > stub.span.end;
        if !cells.iter().flat_map(|(_, edits)| edits).any(crosses) {
            return self.edits.extend(cells.into_iter().flat_map(|(_, edits)| edits));
        }
        self.edits.retain(|edit| !stub.span.contains(edit.span));
        self.edits.push(Edit { span: stub.span, parts: Vec::new() });
        let tokens = &self.unit.syntax.grids[grid.index].tokens;
        for (cell, edits) in cells {
            let is_operand = |part: &Part| matches!(part, Part::Kept(span) if *span == cell);
            let first = tokens[tokens.partition_point(|token| token.span.start < cell.start)];
            let starts_with_operator =
                matches!(first.kind, TokenKind::Symbol(symbol) if symbol != Symbol::Minus);
            let is_argument = edits.iter().flat_map(|edit| &edit.parts).any(is_operand);
            let has_words = edits.iter().any(|edit| {
                crosses(edit)
                    && edit
                        .parts
                        .iter()
                        .all(|part| !matches!(part, Part::Kept(span) if span.contains(cell)))
            });
            let is_mark = self.unit.syntax.slice(cell).eq_ignore_ascii_case("x")
                && !edits.iter().any(crosses);
            let joined = Part::Joined {
                stub: stub.span,
                cell: if is_mark { Span::empty_at(stub.span.end) } else { cell },
                is_bracketed: !(is_mark || is_argument || has_words || starts_with_operator),
                edits: sorted(edits),
            };
            self.edits.push(Edit { span: cell, parts: vec![joined] });
        }
    }
}
