//! Calls of functions. Arguments that do not fit the parameters make the result `null`.

use std::mem;
use std::sync::Arc;

use super::{Frame, Machine};
use crate::builtins::{Builtin, Cost, Overload};
use crate::code::{Call, Node};
use crate::value::{Callable, Closure};
use crate::{Function, Value};

impl Machine<'_> {
    pub(super) fn call(&mut self, call: &Call, frame: Frame) -> Option<Value> {
        let callable = match self.value(&call.callee, frame) {
            Value::Function(Function(callable)) => callable,
            _ => Callable::Builtin(call.hidden?),
        };
        let base = self.stack.len();
        for argument in &call.arguments {
            let value = self.value(argument, frame);
            self.stack.push(value);
        }
        self.camunda = frame.closure.lambda.camunda;
        self.enter(&callable, call.names.as_deref(), base)
    }

    /// Calls a function that was given to a built-in one.
    pub(crate) fn apply(&mut self, function: &Function, arguments: &[&Value]) -> Option<Value> {
        let base = self.stack.len();
        self.stack.extend(arguments.iter().copied().cloned());
        self.enter(&function.0, None, base)
    }

    /// Calls with the arguments that lie on the stack from `base`, and removes them.
    fn enter(
        &mut self,
        callee: &Callable,
        names: Option<&[Arc<str>]>,
        base: usize,
    ) -> Option<Value> {
        let result = match callee {
            Callable::Builtin(builtin) => self.enter_builtin(builtin, names, base),
            Callable::Closure(closure) => {
                self.bind_arguments(closure, names, base).and_then(|()| self.run(closure, base))
            }
        };
        self.stack.truncate(base);
        result
    }

    fn enter_builtin(
        &mut self,
        builtin: &'static Builtin,
        names: Option<&[Arc<str>]>,
        base: usize,
    ) -> Option<Value> {
        let arguments = self.stack.split_off(base);
        let (overload, arguments) =
            builtin.resolve(names, arguments, self.camunda, Value::default)?;
        self.deeper(|machine| machine.run_builtin(overload, &arguments))
    }

    /// Puts the arguments in the order of the parameters, and converts them to their types.
    fn bind_arguments(
        &mut self,
        closure: &Closure,
        names: Option<&[Arc<str>]>,
        base: usize,
    ) -> Option<()> {
        let parameters = &closure.lambda.parameters;
        if let Some(names) = names {
            self.read(names.len() * parameters.len())?;
            let arguments = self.stack.split_off(base);
            self.stack.resize(base + parameters.len(), Value::Null);
            for (name, argument) in names.iter().zip(arguments) {
                let index = parameters.iter().position(|parameter| parameter.name == *name)?;
                self.stack[base + index] = argument;
            }
        }
        if self.stack.len() - base != parameters.len() {
            return None;
        }
        for (index, parameter) in parameters.iter().enumerate() {
            if let Some(ty) = &parameter.ty {
                let argument = mem::take(&mut self.stack[base + index]);
                self.stack[base + index] = self.conform(argument, ty, false)?;
            }
        }
        Some(())
    }

    pub(super) fn run(&mut self, closure: &Arc<Closure>, base: usize) -> Option<Value> {
        let top = base + closure.lambda.slots;
        self.reserve(top * size_of::<Value>())?;
        self.meter.work(closure.lambda.slots);
        self.stack.resize(top, Value::Null);
        self.deeper(|machine| machine.try_value(&closure.lambda.body, Frame { base, closure }))
    }

    pub(super) fn builtin(
        &mut self,
        overload: &Overload,
        arguments: &[Node],
        frame: Frame,
    ) -> Option<Value> {
        let mut value = |node| self.value(node, frame);
        let arguments: &[Value] = match arguments {
            [first] => &[value(first)],
            [first, second] => &[value(first), value(second)],
            [first, second, third] => &[value(first), value(second), value(third)],
            _ => &arguments.iter().map(value).collect::<Vec<_>>(),
        };
        self.camunda = frame.closure.lambda.camunda;
        self.run_builtin(overload, arguments)
    }

    fn run_builtin(&mut self, overload: &Overload, arguments: &[Value]) -> Option<Value> {
        if overload.cost == Cost::Constant {
            return (overload.run)(self, arguments);
        }
        self.read(arguments.iter().map(Value::size).fold(0, usize::saturating_add))?;
        let result = (overload.run)(self, arguments)?;
        self.made(result)
    }
}
