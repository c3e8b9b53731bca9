//! What each name means at the place that is being compiled.

use rustc_hash::FxHashMap;

use crate::code::{Node, Place};
use crate::value::Callable;
use crate::{Function, Value, builtins};

#[derive(Clone)]
pub enum Meaning {
    Constant(Value),
    Variable(Place),
}

impl Meaning {
    pub fn slot(slot: usize) -> Self {
        Self::Variable(Place::Slot(slot))
    }
}

struct Binding {
    name: String,
    meaning: Meaning,
    /// The index of the function whose frame holds it.
    function: usize,
    /// The binding of the same name that this one hides.
    hidden: Option<usize>,
}

#[derive(Default)]
pub struct Layout {
    pub slots: usize,
    /// Where the enclosing function finds each value that this one captures.
    pub captures: Vec<Place>,
    capture_indices: FxHashMap<Place, usize>,
}

#[derive(Default)]
pub struct Scopes {
    /// The functions that are being compiled, the innermost last.
    functions: Vec<Layout>,
    bindings: Vec<Binding>,
    latest: FxHashMap<String, usize>,
    /// The bindings of the items of the enclosing filters.
    items: Vec<usize>,
}

impl Scopes {
    pub fn enter_function(&mut self) {
        self.functions.push(Layout::default());
    }

    pub fn leave_function(&mut self) -> Layout {
        self.functions.pop().unwrap_or_default()
    }

    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    /// Forgets the names that were bound since the mark.
    pub fn restore(&mut self, mark: usize) {
        for binding in self.bindings.drain(mark..).rev() {
            match binding.hidden {
                Some(index) => self.latest.insert(binding.name, index),
                None => self.latest.remove(&binding.name),
            };
        }
        self.items.truncate(self.items.partition_point(|&item| item < mark));
    }

    pub fn new_slot(&mut self) -> usize {
        self.functions.last_mut().map_or(0, |layout| {
            layout.slots += 1;
            layout.slots - 1
        })
    }

    pub fn bind(&mut self, name: &str, meaning: Meaning) {
        let hidden = self.latest.insert(name.to_owned(), self.bindings.len());
        let function = self.functions.len() - 1;
        self.bindings.push(Binding { name: name.to_owned(), meaning, function, hidden });
    }

    pub fn bind_slot(&mut self, name: &str) -> usize {
        let slot = self.new_slot();
        self.bind(name, Meaning::slot(slot));
        slot
    }

    /// Opens a filter, in which any name may be a field of the item.
    pub fn bind_item(&mut self) -> usize {
        self.items.push(self.bindings.len());
        self.bind_slot("item")
    }

    /// The code that reads a name, wherever it comes from.
    pub fn read(&mut self, name: &str) -> Node {
        let binding = self.latest.get(name).copied();
        let nearer = self.items.partition_point(|&item| Some(item) < binding);
        let items: Box<[Place]> = (nearer..self.items.len())
            .rev()
            .filter_map(|index| match self.read_binding(self.items[index]) {
                Node::Variable(place) => Some(place),
                _ => None,
            })
            .collect();
        let variable = self.read_variable(name);
        if items.is_empty() {
            let builtin = || builtins::find(name).map(|it| Function(Callable::Builtin(it)));
            let unbound = || Node::Constant(builtin().map_or(Value::Null, Value::Function));
            return variable.unwrap_or_else(unbound);
        }
        let otherwise = variable.unwrap_or(Node::Constant(Value::Null)).into();
        Node::Field { items, name: name.into(), otherwise }
    }

    /// The code that reads a name that is bound, without regard to filters.
    pub fn read_variable(&mut self, name: &str) -> Option<Node> {
        self.latest.get(name).copied().map(|index| self.read_binding(index))
    }

    /// Each function between the binding and the present one captures it.
    fn read_binding(&mut self, index: usize) -> Node {
        let binding = &self.bindings[index];
        let mut place = match &binding.meaning {
            Meaning::Constant(value) => return Node::Constant(value.clone()),
            Meaning::Variable(place) => *place,
        };
        for layout in &mut self.functions[binding.function + 1..] {
            place = Place::Captured(*layout.capture_indices.entry(place).or_insert_with(|| {
                layout.captures.push(place);
                layout.captures.len() - 1
            }));
        }
        Node::Variable(place)
    }
}
