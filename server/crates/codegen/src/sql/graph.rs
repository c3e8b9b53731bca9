//! The terms of a query. Equal terms are one, and what constants decide is worked out at once.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{Value, ir::Comparison};

use super::SqlDialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term(u32);

/// A char is a text here, and a date, a time or a datetime its ordinal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Bool,
    Int,
    Decimal,
    Text,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub operator: Operator,
    pub operands: Rc<[Term]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    Constant(Value, Kind),
    /// A column of the relation.
    Column(Rc<str>),
    /// SQL in which `$0`, `$1` and so on stand for the operands. It holds no text of the user's.
    Template(Rc<str>),
    And,
    Or,
    Not,
    /// The first operand is among the others.
    In,
    /// Conditions and values in turn, and then any value for the rest.
    Case,
    /// A column of the row of a [`Lookup`] whose keys are the operands, or `NULL`.
    Lookup {
        table: usize,
        column: usize,
    },
    /// A result of a call that has not been run yet. The operands are what it will depend on.
    Pending(usize),
    /// What a pending term has turned out to be.
    Alias,
}

/// Rows of constants, whose first columns are keys. No two rows have the same keys.
pub(super) struct Lookup {
    pub rows: Vec<Vec<Term>>,
}

pub(super) struct Graph {
    pub dialect: SqlDialect,
    pub lookups: Vec<Lookup>,
    /// The variable that a term was first given to, to name its column by.
    pub names: FxHashMap<Term, Rc<str>>,
    /// The decimals that are known to be whole, each with its int.
    pub wholes: FxHashMap<Term, Term>,
    nodes: Vec<Node>,
    known: FxHashMap<Node, Term>,
}

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Graph {
    pub fn new(dialect: SqlDialect) -> Self {
        let mut graph = Self {
            dialect,
            lookups: Vec::new(),
            names: FxHashMap::default(),
            wholes: FxHashMap::default(),
            nodes: Vec::new(),
            known: FxHashMap::default(),
        };
        for flag in [false, true] {
            graph.constant(Value::Bool(flag), Kind::Bool);
        }
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }

    pub fn add(&mut self, operator: Operator, operands: &[Term]) -> Term {
        let node = Node { operator, operands: operands.into() };
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Term(self.nodes.len() as u32 - 1)
        })
    }

    pub fn pending(&mut self, operands: &[Term]) -> Term {
        self.add(Operator::Pending(self.nodes.len()), operands)
    }

    pub fn settle(&mut self, pending: Term, value: Term) {
        self.nodes[pending.index()] = Node { operator: Operator::Alias, operands: [value].into() };
    }

    pub fn resolved(&self, mut term: Term) -> Term {
        while let Node { operator: Operator::Alias, operands } = self.node(term) {
            term = operands[0];
        }
        term
    }

    /// Whether one of `terms` is made from one of `parts`.
    pub fn depends_on(&self, terms: &[Term], parts: &FxHashSet<Term>) -> bool {
        let (mut waiting, mut seen) = (terms.to_vec(), FxHashSet::default());
        while let Some(term) = waiting.pop() {
            if parts.contains(&term) {
                return true;
            }
            waiting
                .extend(self.node(term).operands.iter().filter(|&&operand| seen.insert(operand)));
        }
        false
    }

    pub fn constant(&mut self, value: Value, kind: Kind) -> Term {
        self.add(Operator::Constant(value, kind), &[])
    }

    pub fn null(&mut self, kind: Kind) -> Term {
        self.constant(Value::Null, kind)
    }

    pub fn int(&mut self, number: i64) -> Term {
        self.constant(Value::Int(number), Kind::Int)
    }

    pub fn text(&mut self, text: &str) -> Term {
        self.constant(Value::Text(text.into()), Kind::Text)
    }

    pub fn value(&self, term: Term) -> Option<&Value> {
        if let Operator::Constant(value, _) = &self.node(term).operator {
            Some(value)
        } else {
            None
        }
    }

    pub fn int_value(&self, term: Term) -> Option<i64> {
        if let Some(&Value::Int(number)) = self.value(term) { Some(number) } else { None }
    }

    pub fn sql(&mut self, template: &str, operands: &[Term]) -> Term {
        self.add(Operator::Template(template.into()), operands)
    }

    /// The template of this graph's dialect, among those of DuckDB, PostgreSQL and Spark.
    pub fn sql_by_dialect(&mut self, templates: [&str; 3], operands: &[Term]) -> Term {
        self.sql(templates[self.dialect as usize], operands)
    }

    pub fn cast(&mut self, term: Term, kind: Kind) -> Term {
        self.sql(&format!("CAST($0 AS {})", self.dialect.type_name(kind)), &[term])
    }

    pub fn not(&mut self, condition: Term) -> Term {
        match (condition, self.node(condition)) {
            (Term::TRUE, _) => Term::FALSE,
            (Term::FALSE, _) => Term::TRUE,
            (_, Node { operator: Operator::Not, operands }) => operands[0],
            _ => self.add(Operator::Not, &[condition]),
        }
    }

    pub fn and(&mut self, conditions: &[Term]) -> Term {
        self.connected(Operator::And, Term::TRUE, conditions)
    }

    pub fn or(&mut self, conditions: &[Term]) -> Term {
        self.connected(Operator::Or, Term::FALSE, conditions)
    }

    fn connected(&mut self, operator: Operator, neutral: Term, conditions: &[Term]) -> Term {
        let (decisive, mut seen) = (self.not(neutral), FxHashSet::default());
        let mut conditions = conditions.to_vec();
        conditions.retain(|&condition| condition != neutral && seen.insert(condition));
        match *conditions {
            _ if seen.contains(&decisive) => decisive,
            [] => neutral,
            [only] => only,
            _ => self.add(operator, &conditions),
        }
    }

    /// The value of the first arm whose condition holds.
    pub fn case(&mut self, arms: &[(Term, Term)], mut otherwise: Term) -> Term {
        let mut arms = Vec::from_iter(arms.iter().copied().filter(|arm| arm.0 != Term::FALSE));
        if let Some(certain) = arms.iter().position(|arm| arm.0 == Term::TRUE) {
            otherwise = arms[certain].1;
            arms.truncate(certain);
        }
        while arms.pop_if(|arm| arm.1 == otherwise).is_some() {}
        if arms.is_empty() {
            return otherwise;
        }
        let mut operands = Vec::from_iter(arms.into_iter().flat_map(<[Term; 2]>::from));
        operands.extend(Some(otherwise).filter(|&term| self.value(term) != Some(&Value::Null)));
        self.add(Operator::Case, &operands)
    }

    /// The value, or `NULL` unless the condition holds.
    pub fn only_if(&mut self, condition: Term, value: Term, kind: Kind) -> Term {
        let null = self.null(kind);
        self.case(&[(condition, value)], null)
    }

    pub fn is_null(&mut self, term: Term) -> Term {
        match self.value(term) {
            Some(value) => truth(*value == Value::Null),
            None => self.sql("$0 IS NULL", &[term]),
        }
    }

    pub fn is_not_null(&mut self, term: Term) -> Term {
        let is_null = self.is_null(term);
        self.not(is_null)
    }

    /// SQL's own comparison, which is `NULL` if an operand is. Texts compare by code point.
    pub fn compare(&mut self, comparison: Comparison, left: Term, right: Term, kind: Kind) -> Term {
        match (self.value(left), self.value(right)) {
            (Some(left), Some(right)) => return truth(comparison.holds(left, right)),
            (_, Some(&Value::Bool(flag))) if !comparison.is_order() => {
                return if flag == (comparison == Comparison::Equal) {
                    left
                } else {
                    self.not(left)
                };
            }
            _ => {}
        }
        let is_collated =
            kind == Kind::Text && comparison.is_order() && self.dialect == SqlDialect::Postgres;
        let collation = if is_collated { " COLLATE \"C\"" } else { "" };
        let word = if comparison == Comparison::NotEqual { "<>" } else { comparison.spelling() };
        self.sql(&format!("$0{collation} {word} $1"), &[left, right])
    }

    /// Compares an int with a constant.
    pub fn compare_int(&mut self, term: Term, comparison: Comparison, number: i64) -> Term {
        let number = self.int(number);
        self.compare(comparison, term, number, Kind::Int)
    }

    pub fn is_among(&mut self, term: Term, constants: &[Term], kind: Kind) -> Term {
        match *constants {
            _ if self.value(term).is_some() => truth(constants.contains(&term)),
            [] => Term::FALSE,
            [only] => self.compare(Comparison::Equal, term, only, kind),
            _ => self.add(Operator::In, &[&[term], constants].concat()),
        }
    }

    /// Joins terms two by two. A database's parser would recurse too deep in one long chain.
    pub fn balanced(&mut self, template: &str, terms: &[Term]) -> Option<Term> {
        match *terms {
            [] => None,
            [only] => Some(only),
            _ => {
                let (left, right) = terms.split_at(terms.len().div_ceil(2));
                let halves = [self.balanced(template, left)?, self.balanced(template, right)?];
                Some(self.sql(template, &halves))
            }
        }
    }
}

pub(super) fn truth(flag: bool) -> Term {
    if flag { Term::TRUE } else { Term::FALSE }
}
