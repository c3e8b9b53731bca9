//! Compiled FEEL: a tree in which each name is a slot or a constant.
//!
//! Each function has a frame of slots, for its parameters and then for all that its body binds.
//! In `function(a) for b in a return function() b + c`, the outer function keeps `a` and `b` in
//! slots 0 and 1, and the inner one gets a copy of `b` when it is made.

use std::sync::Arc;

use crate::Value;
use crate::builtins::{Builtin, Overload};
use crate::syntax::{Comparison, HitPolicy, Operator, Quantifier};
use crate::value::Closure;

/// An expression that is ready to run, on any number of threads. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Program(pub(crate) Arc<Closure>);

#[derive(Debug)]
pub struct Lambda {
    pub parameters: Box<[Parameter]>,
    pub slots: usize,
    pub body: Node,
    pub camunda: bool,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Arc<str>,
    pub ty: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Slot(usize),
    Captured(usize),
    /// The running function, which is how it calls itself without holding itself.
    Itself,
}

#[derive(Debug)]
pub enum Node {
    Constant(Value),
    Variable(Place),
    /// A name in a filter: the field of the innermost item that has it, or else what it means
    /// outside.
    Field {
        items: Box<[Place]>,
        name: Arc<str>,
        otherwise: Box<Node>,
    },
    Negate(Box<Node>),
    Arithmetic(Operator, Box<[Node; 2]>),
    And(Box<[Node]>),
    Or(Box<[Node]>),
    Compare(Comparison, Box<[Node; 2]>),
    Between(Box<[Node; 3]>),
    In(Box<Node>, Box<Tests>),
    Matches(Box<Node>, Box<Tests>),
    InstanceOf(Box<Node>, Box<Type>),
    Conform {
        value: Box<Node>,
        ty: Box<Type>,
        input: bool,
    },
    If(Box<[Node; 3]>),
    For {
        loops: Box<Loops>,
        partial: usize,
    },
    Quantified(Quantifier, Box<Loops>),
    List(Box<[Node]>),
    /// Takes its values from these slots, which an enclosing `Let` has filled.
    Context(Arc<[Arc<str>]>, Box<[usize]>),
    Let(Box<[(usize, Node)]>, Box<Node>),
    Interval {
        ends: Box<[Node; 2]>,
        start_included: bool,
        end_included: bool,
    },
    UnaryComparison(Comparison, Box<Node>),
    Path(Box<Node>, Arc<str>),
    Filter(Box<Filter>),
    Builtin(&'static Overload, Box<[Node]>),
    Call(Box<Call>),
    Function(Arc<Lambda>, Box<[Place]>),
    Table(Box<Table>),
    Unsupported(Box<str>),
    /// Stands every few levels in a tall tree, and makes room on the native stack.
    Deeper(Box<Node>),
}

#[derive(Debug)]
pub struct Tests {
    /// Holds the tested value, if a test reads `?`.
    pub input: Option<usize>,
    pub tests: Box<[Test]>,
    pub negated: bool,
}

#[derive(Debug)]
pub enum Test {
    /// It reads `?`, and is the answer itself.
    Condition(Node),
    /// A range or a list that holds the tested value, or a value that equals it.
    Value(Node),
}

#[derive(Debug)]
pub struct Loops {
    pub loops: Box<[Loop]>,
    pub body: Node,
}

#[derive(Debug)]
pub struct Loop {
    pub slot: usize,
    pub domain: Node,
    pub end: Option<Node>,
}

#[derive(Debug)]
pub struct Filter {
    pub list: Node,
    pub item: usize,
    pub condition: Node,
    /// Whether the condition could be a number, which picks one item.
    pub may_be_index: bool,
}

#[derive(Debug)]
pub struct Call {
    pub callee: Node,
    /// The built-in function of the callee's name, for when a variable such as `date` hides it.
    pub hidden: Option<&'static Builtin>,
    pub names: Option<Box<[Arc<str>]>>,
    pub arguments: Box<[Node]>,
}

#[derive(Debug)]
pub struct Table {
    pub policy: HitPolicy,
    pub rules: Box<[(Node, Node)]>,
    pub default: Node,
    pub priorities: Node,
}

#[derive(Clone, Debug)]
pub enum Type {
    Any,
    /// A name that no declaration has. Every value converts to it, and none is an instance.
    Unknown,
    /// The values with this [`Value::type_name`].
    Basic(&'static str),
    List(Arc<Type>),
    Range(Arc<Type>),
    Context(Arc<[(Arc<str>, Type)]>),
    /// A function with so many parameters.
    Function(usize),
    /// The function gives true for the allowed values.
    Constrained(Arc<Type>, Arc<Closure>),
    /// One of a group of types that were declared together.
    Declared(Arc<[Type]>, usize),
    /// Another of this type's own group. Recursive types use it, so that none holds itself.
    Sibling(usize),
}
