//! Calls, and the copying of arguments in and back.

use tl_program::{
    Type, Value,
    ir::{Argument, Call, Expr, ExprKind, Place, VariableId},
};

use super::Compiler;
use crate::{
    code::{CallSite, Index, Op, Operation, Path, Slot, Source},
    fault::Fault,
    object::Class,
};

impl Compiler<'_> {
    /// Without `to`, the result is dropped.
    pub(super) fn call(&mut self, call: &Call, to: Option<Slot>) {
        let callee = self.program.routine(call.routine);
        if call.arguments.len() != callee.parameter_count {
            return self.fail(Fault::broken());
        }
        let places = call.arguments.iter().filter_map(|argument| match argument {
            Argument::InOut(place) => Some(place),
            Argument::Value(_) => None,
        });
        let places: Vec<_> = places.collect();
        let class = Class::of(&callee.result_type());
        let result = match (to, class) {
            (Some(to @ Slot::Word(_)), Class::Word)
            | (Some(to @ Slot::Object(_)), Class::Object)
                if places.is_empty() =>
            {
                to
            }
            _ => self.temporary(class),
        };

        // The callee's frame starts at the arguments, so indices that outlast it lie below them.
        let index_count = places.iter().map(|place| place.path.len()).sum();
        let mut next_index = self.word_registers(index_count);
        let arguments = self.top;
        let mut slots = Vec::new();
        let mut copied_back = Vec::new();
        for (argument, parameter) in call.arguments.iter().zip(callee.parameters()) {
            let slot = self.temporary(Class::of(&parameter.ty));
            slots.push(slot);
            match argument {
                Argument::Value(value) => self.evaluate(value, slot),
                Argument::InOut(place) => {
                    let path = self.lasting_path(place, &mut next_index);
                    let (whole, indices) = (Source::Read(path.variable), path.indices.clone());
                    match *indices {
                        [] => self.copy(slot, whole),
                        _ => self.operate(Operation::Load { to: slot, whole, indices }),
                    }
                    copied_back.push((place, path, slot));
                }
            }
        }
        for (place, path, slot) in &copied_back {
            if matches!(slot, Slot::Object(_)) && self.is_unseen_during(call, place, &places) {
                self.operate(Operation::Release(path.clone()));
            }
        }

        let (Slot::Word(register) | Slot::Object(register) | Slot::Global(register)) = result;
        self.emit(Op::Call(self.code.calls.len() as u32));
        self.code.calls.push(CallSite {
            routine: call.routine,
            entry: call.entry,
            arguments,
            result: register,
            keeps_arguments: !places.is_empty(),
            rescue: None,
        });
        for (place, path, slot) in &copied_back {
            self.store(place, path, Source::Take(*slot));
            slots.retain(|other| other != slot);
        }
        if !places.is_empty() {
            slots.into_iter().for_each(|slot| self.discard(Source::Take(slot)));
        }
        match to {
            Some(to) if callee.outputs.is_empty() => {
                self.load_constant(to, &Value::Null, &Type::Null)
            }
            Some(to) => self.copy(to, Source::Take(result)),
            None if callee.outputs.is_empty() => {}
            None => self.discard(Source::Take(result)),
        }
    }

    /// A table that only computes is not run again for the arguments that it last had. So where
    /// several tables ask for the result of another, that is worked out once.
    pub(super) fn tried_call(&mut self, tried: &Expr, to: Slot) {
        let ExprKind::Call(call) = &tried.kind else { return self.fail(Fault::broken()) };
        let (routine, outer) = (call.routine, self.currents.len());
        // The call reads its arguments from where they were evaluated, as an iteration its element.
        let (mut held, mut slots) = (Call { arguments: Vec::new(), ..**call }, Vec::new());
        for argument in &call.arguments {
            let Argument::Value(value) = argument else { return self.fail(Fault::broken()) };
            let current = ExprKind::Current(outer + slots.len());
            held.arguments.push(Argument::Value(Expr::new(current, value.ty.clone(), value.span)));
            slots.push(self.in_temporary(value));
        }
        let arguments: Box<[_]> = slots.iter().copied().map(Source::Read).collect();
        let effects = &self.program.routine(routine).effects;
        let is_pure =
            call.entry.is_none() && !effects.act_outside() && effects.read_globals.is_empty();
        let (result, found) = (Slot::Object(self.object_register()), self.word_register());
        let (refused, returned, end) = (self.mark(), self.mark(), self.mark());
        if is_pure {
            self.operate(Operation::Recall {
                to: result,
                found,
                routine,
                arguments: arguments.clone(),
            });
            self.branch_on(found, true, end);
        }

        self.currents.extend(&slots);
        self.at(tried.span, |this| this.call(&held, Some(result)));
        self.currents.truncate(outer);
        if let Some(site) = self.code.calls.last_mut() {
            site.rescue = Some(refused);
        }
        self.emit(Op::Jump(returned));
        self.bind(refused);
        self.load_constant(result, &Value::Null, &Type::Null);
        self.bind(returned);
        if is_pure {
            self.operate(Operation::Remember { result: Source::Read(result), routine, arguments });
        }

        self.bind(end);
        slots.into_iter().for_each(|slot| self.discard(Source::Take(slot)));
        self.copy(to, Source::Take(result));
    }

    /// A path whose indices lie in the registers from `next` on.
    fn lasting_path(&mut self, place: &Place, next: &mut u32) -> Path {
        let mut path = self.scoped(|this| this.path(place, false));
        for index in &mut path.indices {
            if let Index::Register(register) = index {
                self.emit(Op::Move { to: *next, from: *register });
                *register = *next;
                *next += 1;
            }
        }
        path
    }

    /// Whether nothing can look at the place between the call and the copy back. Then it need not
    /// keep its value, and the callee edits the only copy.
    fn is_unseen_during(&self, call: &Call, place: &Place, places: &[&Place]) -> bool {
        let effects = &self.program.routine(call.routine).effects;
        let is_shared = match place.variable {
            VariableId::Global(id) => {
                effects.read_globals.contains(&id) || effects.assigned_globals.contains(&id)
            }
            VariableId::Local(_) => false,
        };
        let uses = places.iter().filter(|other| other.variable == place.variable);
        !is_shared && uses.count() == 1
    }
}
