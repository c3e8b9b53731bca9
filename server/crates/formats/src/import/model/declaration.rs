//! Types as DMN declares them, and what they are in TL and in FEEL.

use std::rc::Rc;

use tl_feel::syntax::quote_name;
use tl_program::Type;

use super::{Entry, Model, Table, Tests};
use crate::import::HitPolicy;
use crate::import::feel::cell_text;

#[derive(Clone, Debug, Default)]
pub(in crate::import) struct Declaration {
    pub base: Base,
    pub is_list: bool,
    /// Whether it may be `null`, though no table needs a rule for that.
    pub expects_value: bool,
    /// Of the value, or of each item of a list.
    pub allowed: Option<Rc<Entry<Tests>>>,
    /// Of a list as a whole.
    pub list_constraint: Option<Rc<Entry<Tests>>>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::import) enum Base {
    #[default]
    Undeclared,
    Plain(Type),
    /// A type that TL lacks, by its name in FEEL.
    Foreign(&'static str),
    Named(String),
    Record(Rc<[(String, Declaration)]>),
    /// With its result.
    Function(Rc<Declaration>),
}

impl Declaration {
    pub fn of(ty: Type) -> Self {
        Self { base: Base::Plain(ty), ..Self::default() }
    }

    /// The type in TL, which is `Unknown` if none is declared. Names must have been resolved.
    pub fn ty(&self) -> Type {
        match (&self.base, self.is_list) {
            (Base::Undeclared, false) => Type::Unknown,
            (Base::Plain(ty), false) => ty.clone(),
            (Base::Plain(ty), true) if self.list_constraint.is_none() => Type::set_of(ty.clone()),
            _ => Type::Any,
        }
    }

    /// Whether some value would not conform to it.
    pub fn says_anything(&self) -> bool {
        self.is_list || self.allowed.is_some() || !matches!(self.base, Base::Undeclared)
    }

    /// The type as `tl_feel` writes it.
    pub fn feel_type(&self) -> String {
        let constrained = |ty: String, tests: &Option<Rc<Entry<Tests>>>| match tests
            .as_ref()
            .map(|entry| &entry.read)
        {
            Some(Ok(tests)) => format!("{ty} $where({})", cell_text(tests)),
            _ => ty,
        };
        let base = match &self.base {
            Base::Undeclared => "Any".to_owned(),
            Base::Plain(ty) => feel_type(ty),
            Base::Foreign(name) => (*name).to_owned(),
            Base::Named(name) => quote_name(name).into_owned(),
            Base::Function(_) => "function".to_owned(),
            Base::Record(fields) => {
                let field = |(name, field): &(String, Self)| {
                    format!("{}: {}", quote_name(name), field.feel_type())
                };
                format!("context<{}>", fields.iter().map(field).collect::<Vec<_>>().join(", "))
            }
        };
        let item = constrained(base, &self.allowed);
        if self.is_list {
            constrained(format!("list<{item}>"), &self.list_constraint)
        } else {
            item
        }
    }

    /// The names of the item definitions that it refers to itself.
    pub fn named_types(&self) -> Vec<&str> {
        match &self.base {
            Base::Named(name) => vec![name],
            Base::Record(fields) => fields.iter().flat_map(|(_, it)| it.named_types()).collect(),
            _ => Vec::new(),
        }
    }
}

fn feel_type(ty: &Type) -> String {
    match ty.required() {
        Type::Bool => "boolean",
        Type::Int | Type::Decimal => "number",
        Type::Text => "string",
        Type::Date => "date",
        Type::Time => "time",
        Type::DateTime => "date and time",
        Type::Set(item) => return format!("list<{}>", feel_type(item)),
        _ => "Any",
    }
    .to_owned()
}

impl Model {
    /// The declaration of the field at `path`, with named types looked up. The items of a list of
    /// lists stay named.
    pub fn resolve(&self, declaration: &Declaration, path: &[String]) -> Declaration {
        let mut resolved = declaration.clone();
        // Definitions may refer to each other in a circle.
        for _ in 0..self.types.len().min(64) {
            let Base::Named(name) = &resolved.base else { break };
            let Some(definition) = self.types.get(name) else { break };
            if resolved.is_list && definition.is_list {
                break;
            }
            resolved = Declaration {
                base: definition.base.clone(),
                expects_value: resolved.expects_value,
                is_list: resolved.is_list || definition.is_list,
                allowed: resolved.allowed.or_else(|| definition.allowed.clone()),
                list_constraint: (resolved.list_constraint)
                    .or_else(|| definition.list_constraint.clone()),
            };
        }
        let Some((wanted, rest)) = path.split_first() else { return resolved };
        let field = match &resolved.base {
            Base::Record(fields) if !resolved.is_list => fields.iter().find(|it| it.0 == *wanted),
            _ => None,
        };
        field.map(|(_, field)| self.resolve(field, rest)).unwrap_or_default()
    }

    /// What is declared of each value in an output column: by the column, or else by the
    /// declaration of the table's whole `result`.
    pub fn output_declaration(
        &self,
        table: &Table,
        column: usize,
        result: &Declaration,
    ) -> Declaration {
        let output = &table.outputs[column];
        let own = self.resolve(&output.declaration, &[]);
        let mut whole = self.resolve(result, &[]);
        match table.hit {
            hit if hit.is_list() => {
                whole = self.resolve(&Declaration { is_list: false, ..whole }, &[]);
            }
            HitPolicy::Sum | HitPolicy::Count => return own,
            _ => {}
        }
        let outer = match table.outputs.len() {
            1 => whole,
            _ => self.resolve(&whole, std::slice::from_ref(&output.key)),
        };
        let allowed = own.allowed.clone().or_else(|| outer.allowed.clone());
        Declaration { allowed, ..if matches!(own.base, Base::Undeclared) { outer } else { own } }
    }
}
