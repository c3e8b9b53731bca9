//! The FEEL code of `feel("…", a, b)`.

use std::{
    hash::{Hash, Hasher},
    sync::{Arc, OnceLock},
};

use tl_feel::{
    Program,
    syntax::{self, Expr, ExprKind, Name, SyntaxError},
};

use crate::Type;

/// A text that parses, and the name by which it reads each argument. Two are equal if they are
/// written alike.
#[derive(Clone, Debug)]
pub struct FeelCode(Arc<Code>);

#[derive(Debug)]
struct Code {
    source: Arc<str>,
    names: Vec<Arc<str>>,
    ty: Type,
    reads_clock: bool,
    undefined: Vec<Name>,
    /// Made when a run first needs it, since most programs are checked far more often than run.
    program: OnceLock<Result<Program, SyntaxError>>,
}

impl FeelCode {
    pub fn new(source: Arc<str>, names: Vec<Arc<str>>) -> Result<Self, SyntaxError> {
        let tree = parse(&source, &names)?;
        let (ty, reads_clock) = (declared_type(&tree), tl_feel::reads_clock(&tree));
        let mut undefined = tree.required_names();
        undefined.retain(|Name { text, .. }| {
            !tl_feel::is_builtin(text) && names.iter().all(|name| **name != **text)
        });
        Ok(Self(Arc::new(Code {
            source,
            names,
            ty,
            reads_clock,
            undefined,
            program: OnceLock::new(),
        })))
    }

    pub fn source(&self) -> &str {
        &self.0.source
    }

    pub fn names(&self) -> &[Arc<str>] {
        &self.0.names
    }

    /// The type that the text promises, such as `decimal?` for `$conform(…, number)`, or `any`.
    pub fn ty(&self) -> &Type {
        &self.0.ty
    }

    /// Whether it names `now` or `today`.
    pub fn reads_clock(&self) -> bool {
        self.0.reads_clock
    }

    /// Whether it gives just what `today()` gives, as a `date?`.
    pub fn is_today(&self) -> bool {
        let source = self.source().strip_prefix("$camunda; ").unwrap_or(self.source());
        source == "$conform(today(), date)" && self.names().is_empty()
    }

    /// The names that nothing gives a value. One in a filter may be a field, and is not listed.
    pub fn undefined(&self) -> &[Name] {
        &self.0.undefined
    }

    pub fn program(&self) -> Result<&Program, &SyntaxError> {
        let Code { source, names, program, .. } = &*self.0;
        program.get_or_init(|| Ok(Program::compile(&parse(source, names)?, names))).as_ref()
    }
}

fn parse(source: &str, names: &[Arc<str>]) -> Result<Expr, SyntaxError> {
    // An argument called `a-b` or `a.b` is read in backticks, so that it changes no other text.
    let plain = names.iter().filter(|name| !name.contains(['.', '/', '-', '+', '*']));
    syntax::parse_program(source, &plain.collect())
}

fn declared_type(mut tree: &Expr) -> Type {
    while let ExprKind::Let { body, .. } = &tree.kind {
        tree = body;
    }
    let ExprKind::Conform { ty: syntax::Type::Named(name), .. } = &tree.kind else {
        return Type::Any;
    };
    match name.text.as_str() {
        "number" => Type::Decimal.optional(),
        "string" => Type::Text.optional(),
        "boolean" => Type::Bool.optional(),
        "date" => Type::Date.optional(),
        _ => Type::Any,
    }
}

impl PartialEq for FeelCode {
    fn eq(&self, other: &Self) -> bool {
        self.source() == other.source() && self.names() == other.names()
    }
}

impl Eq for FeelCode {}

impl Hash for FeelCode {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.source(), self.names()).hash(state);
    }
}
