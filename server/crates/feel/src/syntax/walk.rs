//! Questions about a whole tree: its parts, and what it reads.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::*;

impl Expr {
    /// The expressions directly inside this one, in the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Null | Boolean(_) | Number(_) | String(_) | Temporal(_) | Name(_) | Input
            | Unsupported(_) => Vec::new(),
            Negate(value) | UnaryComparison(_, value) | Path(value, _) => vec![value],
            Arithmetic(_, left, right)
            | And(left, right)
            | Or(left, right)
            | Compare(_, left, right)
            | Filter(left, right)
            | Range { start: left, end: right, .. } => vec![left, right],
            Between { value, low, high } => vec![value, low, high],
            In { value, tests } => [&**value].into_iter().chain(tests).collect(),
            InstanceOf { value, ty } | Conform { value, ty, .. } => {
                [&**value].into_iter().chain(ty.constraints()).collect()
            }
            If { condition, then, otherwise } => vec![condition, then, otherwise],
            For { iterations, body } | Quantified { iterations, condition: body, .. } => {
                iterations.iter().flat_map(Iteration::bounds).chain([&**body]).collect()
            }
            List(items) => items.iter().collect(),
            Context(entries) => entries.iter().map(|entry| &entry.value).collect(),
            Call { callee, arguments } => {
                [&**callee].into_iter().chain(arguments.values()).collect()
            }
            Function { parameters, body, .. } => {
                let types = parameters.iter().filter_map(|parameter| parameter.ty.as_ref());
                types.flat_map(Type::constraints).chain([&**body]).collect()
            }
            Let { declarations, body } => {
                let parts = declarations.iter().flat_map(|declaration| match declaration {
                    Declaration::Value(_, value) => vec![value],
                    Declaration::Type(_, ty) => ty.constraints(),
                    Declaration::Camunda => Vec::new(),
                });
                parts.chain([&**body]).collect()
            }
            Matches { value, tests } => [&**value].into_iter().chain(tests.tests()).collect(),
            Table { rules, default, priorities, .. } => {
                let rules = rules.iter().flat_map(|(condition, output)| [condition, output]);
                rules.chain([&**default, &**priorities]).collect()
            }
        }
    }

    /// Whether the expression reads a `?` that no `$matches` inside it gives a value.
    pub fn reads_input(&self) -> bool {
        match &self.kind {
            ExprKind::Input => true,
            ExprKind::Matches { value, .. }
            | ExprKind::Conform { value, .. }
            | ExprKind::InstanceOf { value, .. } => value.reads_input(),
            _ => with_room(|| self.children().into_iter().any(Expr::reads_input)),
        }
    }

    /// The first use of each name that the expression does not bind, built-in functions included.
    pub fn free_names(&self) -> Vec<Name> {
        free_names([self], true)
    }

    /// The free names, but for those read only in a filter, where they may be fields of the item.
    pub fn required_names(&self) -> Vec<Name> {
        free_names([self], false)
    }
}

impl UnaryTests {
    pub fn tests(&self) -> &[Expr] {
        match self {
            Self::Any => &[],
            Self::Positive(tests) | Self::Negated(tests) => tests,
        }
    }

    pub fn reads_input(&self) -> bool {
        self.tests().iter().any(Expr::reads_input)
    }

    pub fn free_names(&self) -> Vec<Name> {
        free_names(self.tests(), true)
    }

    pub fn required_names(&self) -> Vec<Name> {
        free_names(self.tests(), false)
    }
}

impl Arguments {
    pub fn values(&self) -> Vec<&Expr> {
        match self {
            Self::Positional(values) => values.iter().collect(),
            Self::Named(pairs) => pairs.iter().map(|(_, value)| value).collect(),
        }
    }
}

impl Declaration {
    /// The name and the value of a `$let`.
    pub fn definition(&self) -> Option<(&str, &Expr)> {
        if let Self::Value(name, value) = self { Some((&name.text, value)) } else { None }
    }
}

impl Iteration {
    fn bounds(&self) -> impl Iterator<Item = &Expr> {
        [&self.domain].into_iter().chain(&self.end)
    }
}

impl Type {
    fn constraints(&self) -> Vec<&Expr> {
        match self {
            Self::Named(_) => Vec::new(),
            Self::List(item) | Self::Range(item) => item.constraints(),
            Self::Context(fields) => fields.iter().flat_map(|(_, ty)| ty.constraints()).collect(),
            Self::Function(parameters, result) => {
                parameters.iter().chain([&**result]).flat_map(Self::constraints).collect()
            }
            Self::Constrained(ty, tests) => {
                ty.constraints().into_iter().chain(tests.tests()).collect()
            }
        }
    }
}

fn free_names<'a>(roots: impl IntoIterator<Item = &'a Expr>, enter_filters: bool) -> Vec<Name> {
    let mut search = FreeNames { enter_filters, ..FreeNames::default() };
    roots.into_iter().for_each(|root| search.visit(root));
    search.found
}

#[derive(Default)]
struct FreeNames<'a> {
    enter_filters: bool,
    bound: Vec<&'a str>,
    /// How many times each name stands in `bound`.
    bindings: FxHashMap<&'a str, usize>,
    seen: FxHashSet<&'a str>,
    found: Vec<Name>,
}

impl<'a> FreeNames<'a> {
    fn visit(&mut self, expr: &'a Expr) {
        with_room(|| self.visit_parts(expr));
    }

    fn visit_parts(&mut self, expr: &'a Expr) {
        let outer = self.bound.len();
        match &expr.kind {
            ExprKind::Name(name) => {
                let bound = self.bindings.get(name.as_str()).is_some_and(|&count| count > 0);
                if !bound && self.seen.insert(name) {
                    self.found.push(Name { text: name.clone(), span: expr.span });
                }
            }
            ExprKind::For { iterations, body }
            | ExprKind::Quantified { iterations, condition: body, .. } => {
                for iteration in iterations {
                    iteration.bounds().for_each(|bound| self.visit(bound));
                    self.bind(&iteration.name.text);
                }
                if matches!(expr.kind, ExprKind::For { .. }) {
                    self.bind("partial");
                }
                self.visit(body);
            }
            ExprKind::Context(entries) => {
                self.define(entries.iter().map(|it| (&*it.key.text, &it.value)).collect());
            }
            // The tests of a type read no variables.
            ExprKind::Let { declarations, body } => {
                self.define(declarations.iter().filter_map(Declaration::definition).collect());
                self.visit(body);
            }
            ExprKind::Function { parameters, body, .. } => {
                parameters.iter().for_each(|parameter| self.bind(&parameter.name.text));
                self.visit(body);
            }
            ExprKind::Filter(list, condition) => {
                self.visit(list);
                if self.enter_filters {
                    self.bind("item");
                    self.visit(condition);
                }
            }
            _ => expr.children().into_iter().for_each(|child| self.visit(child)),
        }
        for name in self.bound.drain(outer..) {
            self.bindings.entry(name).and_modify(|count| *count -= 1);
        }
    }

    /// A function sees its own name, and those of the functions next to it. Any other value sees
    /// what its name meant before.
    fn define(&mut self, definitions: Vec<(&'a str, &'a Expr)>) {
        for run in definitions.chunk_by(|a, b| a.1.is_function() && b.1.is_function()) {
            if let [(name, value)] = run
                && !value.is_function()
            {
                self.visit(value);
                self.bind(name);
            } else {
                run.iter().for_each(|(name, _)| self.bind(name));
                run.iter().for_each(|(_, function)| self.visit(function));
            }
        }
    }

    fn bind(&mut self, name: &'a str) {
        self.bound.push(name);
        *self.bindings.entry(name).or_default() += 1;
    }
}
