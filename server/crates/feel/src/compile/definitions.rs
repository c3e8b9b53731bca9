//! Compiles contexts and `$let`, whose values are seen by those that follow.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Compiler;
use super::recursion::{self, GROUP};
use super::scopes::Meaning;
use crate::code::Node;
use crate::syntax::{Declaration, Entry, Expr};
use crate::value::MAX_NESTING;
use crate::{Context, Value};

/// The size of the largest value that a constant context may hold.
const MAX_CONSTANT_BYTES: usize = 1 << 20;

/// The code that fills each slot, in order.
type Assignments = Vec<(usize, Node)>;

impl Compiler {
    pub(super) fn context(&mut self, entries: &[Entry]) -> Node {
        let keys: Arc<[Arc<str>]> = entries.iter().map(|it| it.key.text.as_str().into()).collect();
        if keys.iter().collect::<FxHashSet<_>>().len() < keys.len() {
            return Node::Constant(Value::Null);
        }
        let definitions: Vec<_> = entries.iter().map(|it| (&*it.key.text, &it.value)).collect();
        let (values, slots) = self.define_all(&definitions);
        let constant = |(_, node): &(usize, Node)| match node {
            Node::Constant(value) => {
                let extent = value.extent();
                (extent.bytes <= MAX_CONSTANT_BYTES && extent.nesting < MAX_NESTING)
                    .then(|| value.clone())
            }
            _ => None,
        };
        match values.iter().map(constant).collect::<Option<Box<[_]>>>() {
            Some(constants) if constants.len() == keys.len() => {
                Node::Constant(Context::with_keys(keys, constants).into())
            }
            _ => Node::Let(values.into(), Node::Context(keys, slots.into()).into()),
        }
    }

    pub(super) fn declarations(&mut self, declarations: &[Declaration], body: &Expr) -> Node {
        self.camunda |= declarations.contains(&Declaration::Camunda);
        self.declare_types(declarations);
        let definitions: Vec<_> = declarations.iter().filter_map(Declaration::definition).collect();
        let (mut values, _) = self.define_all(&definitions);
        values.retain(|(_, node)| !matches!(node, Node::Constant(_)));
        match self.node(body) {
            body if values.is_empty() => body,
            body => Node::Let(values.into(), body.into()),
        }
    }

    /// Also gives the slot of each definition.
    fn define_all(&mut self, definitions: &[(&str, &Expr)]) -> (Assignments, Vec<usize>) {
        let (mut values, mut slots) = (Vec::new(), Vec::new());
        for run in definitions.chunk_by(|a, b| a.1.is_function() && b.1.is_function()) {
            let group = recursion::group(run);
            values.extend(group.as_ref().map(|group| self.define(GROUP, group)));
            for (index, &(name, value)) in run.iter().enumerate() {
                let member = group.is_some().then(|| recursion::member(index));
                let (slot, node) = self.define(name, member.as_ref().unwrap_or(value));
                values.push((slot, node));
                slots.push(slot);
            }
        }
        (values, slots)
    }

    /// Compiles a value, and gives it a name and a slot. A function sees its own name.
    fn define(&mut self, name: &str, value: &Expr) -> (usize, Node) {
        let node = if value.is_function() {
            let function = self.function(Some(name), value);
            self.fold(function)
        } else {
            self.node(value)
        };
        let slot = self.scopes.new_slot();
        let meaning = match &node {
            Node::Constant(value) => Meaning::Constant(value.clone()),
            _ => Meaning::slot(slot),
        };
        self.scopes.bind(name, meaning);
        (slot, node)
    }
}
