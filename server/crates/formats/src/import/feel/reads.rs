//! What a FEEL text takes from outside, and where.

use std::ops::Range;

use rustc_hash::FxHashSet;
use tl_feel::syntax::{Comparison, Declaration, Expr, ExprKind, Name, Operator, Type};

/// One use of a name that the text does not define, with the fields that follow it.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::import) struct Read {
    pub path: Vec<String>,
    pub start: usize,
    /// Where each part of the path ends in the text.
    pub ends: Vec<usize>,
    pub is_called: bool,
    pub purpose: Purpose,
    /// In a filter, a name may be a field of the list's items.
    pub in_filter: bool,
}

/// What the place of a name tells about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::import) enum Purpose {
    Value,
    /// It is only compared with `null`.
    NullTest,
    /// It must be a date, with or without a time; or, after `date -`, perhaps a duration.
    Date,
}

/// The functions that take nothing but dates.
const OF_DATES: &[&str] = &[
    "day of week",
    "day of year",
    "month of year",
    "week of year",
    "years and months duration",
    "last day of month",
];

/// The functions that give a date, with or without a time.
pub(in crate::import) const GIVE_DATES: &[&str] = &["now", "today", "date", "date and time"];

#[derive(Default)]
pub(in crate::import) struct Reads {
    pub names: Vec<Read>,
    /// Each `?` that stands for the value which a cell tests.
    pub subjects: Vec<Range<usize>>,
    /// The names of types.
    pub types: Vec<String>,
    /// Every name that the text defines anywhere.
    pub defined: FxHashSet<String>,
    /// Whether it defines a function in another language.
    pub is_external: bool,
    visible: Vec<String>,
    open_filters: usize,
    open_cells: usize,
}

impl Reads {
    pub fn of(expr: &Expr) -> Self {
        let mut reads = Self::default();
        reads.visit(expr);
        reads
    }

    fn visit(&mut self, expr: &Expr) {
        let outside = self.visible.len();
        match &expr.kind {
            ExprKind::Name(_) | ExprKind::Path(..) => self.path(expr, false),
            ExprKind::Input if self.open_cells == 0 => self.subjects.push(expr.span.range()),
            ExprKind::Compare(Comparison::Equal | Comparison::NotEqual, value, other)
                if other.kind == ExprKind::Null =>
            {
                self.visit_as(value, Purpose::NullTest);
            }
            ExprKind::Arithmetic(Operator::Add | Operator::Subtract, value, span)
                if is_duration(span) =>
            {
                self.visit_as(value, Purpose::Date);
                self.visit(span);
            }
            ExprKind::Arithmetic(Operator::Subtract, left, right)
            | ExprKind::Compare(_, left, right)
                if is_moment(left) || is_moment(right) =>
            {
                self.visit_as(left, Purpose::Date);
                self.visit_as(right, Purpose::Date);
            }
            ExprKind::Call { callee, arguments } => {
                self.path(callee, true);
                let purpose = match &callee.kind {
                    ExprKind::Name(name) if name == "is defined" => Purpose::NullTest,
                    ExprKind::Name(name) if OF_DATES.contains(&&**name) => Purpose::Date,
                    _ => Purpose::Value,
                };
                arguments
                    .values()
                    .into_iter()
                    .for_each(|argument| self.visit_as(argument, purpose));
            }
            ExprKind::For { iterations, body }
            | ExprKind::Quantified { iterations, condition: body, .. } => {
                for iteration in iterations {
                    self.visit(&iteration.domain);
                    iteration.end.iter().for_each(|end| self.visit(end));
                    self.define(&iteration.name.text);
                }
                if matches!(expr.kind, ExprKind::For { .. }) {
                    self.define("partial");
                }
                self.visit(body);
            }
            ExprKind::Context(entries) => {
                entries.iter().for_each(|entry| self.assign(&entry.key, &entry.value));
            }
            ExprKind::Let { declarations, body } => {
                for declaration in declarations {
                    if let Declaration::Value(name, value) = declaration {
                        self.assign(name, value);
                    }
                }
                self.visit(body);
            }
            ExprKind::Function { parameters, external, body } => {
                self.is_external |= external;
                for parameter in parameters {
                    parameter.ty.iter().for_each(|ty| self.ty(ty));
                    self.define(&parameter.name.text);
                }
                self.visit(body);
            }
            ExprKind::Filter(list, condition) => {
                self.visit(list);
                self.define("item");
                self.open_filters += 1;
                self.visit(condition);
                self.open_filters -= 1;
            }
            ExprKind::InstanceOf { value, ty } | ExprKind::Conform { value, ty, .. } => {
                self.visit(value);
                self.ty(ty);
            }
            ExprKind::Matches { value, tests } => {
                self.visit(value);
                self.cell(tests.tests());
            }
            _ => expr.children().into_iter().for_each(|child| self.visit(child)),
        }
        self.visible.truncate(outside);
    }

    fn path(&mut self, whole: &Expr, is_called: bool) {
        let (mut root, mut path, mut ends) = (whole, Vec::new(), Vec::new());
        while let ExprKind::Path(value, field) = &root.kind {
            path.push(field.text.clone());
            ends.push(field.span.end);
            root = value;
        }
        let ExprKind::Name(name) = &root.kind else { return self.visit(root) };
        if self.defined.contains(name) && self.visible.iter().rev().any(|it| it == name) {
            return;
        }
        path.push(name.clone());
        ends.push(root.span.end);
        path.reverse();
        ends.reverse();
        let (start, in_filter) = (root.span.start, self.open_filters > 0);
        self.names.push(Read { path, start, ends, is_called, in_filter, purpose: Purpose::Value });
    }

    fn visit_as(&mut self, value: &Expr, purpose: Purpose) {
        let before = self.names.len();
        self.visit(value);
        let is_whole =
            |read: &Read| (read.start..read.ends[read.ends.len() - 1]) == value.span.range();
        if let [read] = &mut self.names[before..]
            && is_whole(read)
        {
            read.purpose = purpose;
        }
    }

    fn cell(&mut self, tests: &[Expr]) {
        self.open_cells += 1;
        tests.iter().for_each(|test| self.visit(test));
        self.open_cells -= 1;
    }

    fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Named(name) => self.types.push(name.text.clone()),
            Type::List(item) | Type::Range(item) => self.ty(item),
            Type::Context(fields) => fields.iter().for_each(|(_, field)| self.ty(field)),
            Type::Function(parameters, result) => {
                parameters.iter().chain([&**result]).for_each(|part| self.ty(part));
            }
            Type::Constrained(base, tests) => {
                self.ty(base);
                self.cell(tests.tests());
            }
        }
    }

    /// A function sees its own name. Any other value sees what the name meant before.
    fn assign(&mut self, name: &Name, value: &Expr) {
        if matches!(value.kind, ExprKind::Function { .. }) {
            self.define(&name.text);
        }
        self.visit(value);
        self.define(&name.text);
    }

    fn define(&mut self, name: &str) {
        self.visible.push(name.to_owned());
        self.defined.insert(name.to_owned());
    }
}

/// Whether its form shows that it gives a date, with or without a time.
fn is_moment(mut expr: &Expr) -> bool {
    while let ExprKind::Arithmetic(Operator::Add | Operator::Subtract, start, span) = &expr.kind
        && is_duration(span)
    {
        expr = start;
    }
    let ExprKind::Call { callee, .. } = &expr.kind else { return false };
    matches!(&callee.kind, ExprKind::Name(name) if GIVE_DATES.contains(&&**name))
}

fn is_duration(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Temporal(text) => text.trim_start_matches('-').starts_with('P'),
        ExprKind::Call { callee, .. } => {
            matches!(&callee.kind, ExprKind::Name(name) if name == "duration")
        }
        _ => false,
    }
}

/// The text with these ranges, which must not overlap, replaced.
pub(in crate::import) fn replaced(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(range, _)| range.start);
    let (mut result, mut copied) = (String::new(), 0);
    for (range, replacement) in edits {
        result.extend([&text[copied..range.start], &replacement]);
        copied = range.end;
    }
    result + &text[copied..]
}
