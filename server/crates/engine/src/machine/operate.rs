//! The instructions on objects, on the world outside, and on whoever watches.

use std::fmt::Write;

use tl_program::{Type, Value};

use super::{report, state::Window};
use crate::{
    ErrorCode, Event, GridId, Host, Mask, Word,
    budget::Meter,
    code::{Applied, Index, Observation, Operation, Path, Slot, Source},
    fault::{Fault, Result, abridged},
    feel, literal,
    object::{Object, offset_of},
};

impl<'flag> Window<'_, 'flag> {
    #[inline(never)]
    pub fn operate(&mut self, operation: &Operation, host: &mut dyn Host) -> Result<()> {
        let (to, value) = match *operation {
            Operation::Copy { to, from } => (to, self.get(from)),
            Operation::Unary { to, ref operator, operand } => {
                (to, operator.apply(self.get(operand), self.meter)?)
            }
            Operation::Binary { to, operator, left, right } => {
                (to, operator.apply(self.get(left), self.get(right), self.meter)?)
            }
            Operation::Apply { to, ref function, ref arguments, ref ty } => {
                (to, self.apply(function, arguments, ty, host)?)
            }
            Operation::Collect { to, class, ref parts } => {
                // The parts come from the registers, while the list is paid for by the meter.
                let mut meter = self.meter.clone();
                let values = parts.iter().map(|&part| self.get(part));
                let list = Object::collect(class, parts.len(), values, &mut meter);
                *self.meter = meter;
                (to, list?)
            }
            Operation::Load { to, whole, ref indices } => (
                to,
                match whole.object_register() {
                    Some(register) => part(&self.objects[register as usize], indices, self.words)?,
                    None => part(&self.get(whole), indices, self.words)?,
                },
            ),
            Operation::ElementOrEnd { to, end, set, index } => {
                let (set, index) = (self.get(set), self.words[index as usize]);
                let ends = [0, set.card() as Word + 1];
                let which = ends.iter().position(|&end| end == index);
                self.words[end as usize] = which.map_or(0, |which| which as Word + 1);
                (to, if which.is_some() { Object::Null } else { set.part(index)? })
            }
            Operation::Read { to, ref ty } => {
                let input = host
                    .input()
                    .ok_or_else(|| Fault::bad_input("there is no input to read here"))?;
                (to, literal::read(input, ty, self.meter)?)
            }
            _ => return self.perform(operation, host),
        };
        self.put(to, value);
        Ok(())
    }

    fn apply(
        &mut self,
        function: &Applied,
        arguments: &[(Source, Type)],
        ty: &Type,
        host: &dyn Host,
    ) -> Result<Object> {
        let mut values = Vec::with_capacity(arguments.len());
        for (source, ty) in arguments {
            let argument = self.get(*source);
            // Enough for a sort, and so for anything else.
            self.meter.work(argument.card() * (argument.card() + 1).ilog2() as usize)?;
            values.push(argument.to_value(ty, self.meter)?);
        }
        let result = match function {
            Applied::Builtin(builtin) => builtin.apply(&values, ty)?,
            Applied::Feel(code) => feel::evaluate(code, &values, host.now(), self.meter)?,
        };
        Object::of_value(&result, ty, self.meter)
    }

    /// An operation that gives no value.
    fn perform(&mut self, operation: &Operation, host: &mut dyn Host) -> Result<()> {
        match *operation {
            Operation::Release(ref path) => {
                *self.part_mut(path.variable, &path.indices)?.0 = Object::Null
            }
            Operation::Store { ref path, value } => self.store(path, value)?,
            Operation::Insert { ref set, index, value, class } => {
                let (value, index) =
                    (self.get(value), index.map(|index| self.words[index as usize]));
                let (set, meter) = self.part_mut(set.variable, &set.indices)?;
                set.insert(index.unwrap_or(set.card() as Word + 1), value, class, meter)?;
            }
            Operation::Delete { ref set, index } => {
                let index = self.words[index as usize];
                let (set, meter) = self.part_mut(set.variable, &set.indices)?;
                set.remove(index, meter)?;
            }
            Operation::CheckDomain { value, ref filter, ref name, ref ty, ref domain } => {
                let value = self.get(value);
                if !filter.accepts(&value, self.meter)? {
                    let value = abridged(&value.to_value(ty, self.meter)?);
                    let message =
                        format!("{name} cannot be {value}: its domain is {}", abridged(domain));
                    return Err(Fault::new(ErrorCode::OutOfDomain, message));
                }
            }
            Operation::CheckBounds { index, low, high } => {
                let (index, low, high) =
                    (self.words[index as usize], self.get(low).word(), self.get(high).word());
                if !(low..=high).contains(&index) {
                    return Err(Fault::bounds(index, low, high));
                }
            }
            Operation::Narrow { row, subject, running } => {
                let row = &self.function.code.rows[row as usize];
                let piece = row.line.piece_of(&self.get(subject));
                row.narrow(piece, &mut self.words[running as usize..], self.scratch);
            }
            Operation::Recall { to, found, routine, ref arguments } => {
                let arguments: Vec<_> =
                    arguments.iter().map(|&argument| self.get(argument)).collect();
                let mut result = None;
                if let Some((last, known)) = self.remembered.get(&routine)
                    && last.iter().zip(&arguments).try_fold(true, |all, (a, b)| {
                        Ok::<_, Fault>(all && a.is_identical(b, self.meter)?)
                    })?
                {
                    result = Some(known.clone());
                }
                self.words[found as usize] = result.is_some().into();
                self.put(to, result.unwrap_or_default());
            }
            Operation::Remember { result, routine, ref arguments } => {
                let known = (
                    arguments.iter().map(|&argument| self.get(argument)).collect(),
                    self.get(result),
                );
                self.remembered.insert(routine, known);
            }
            Operation::Write(ref values) => self.write(values, host)?,
            Operation::Mismatch { left, comparison, right, ref ty } => {
                let mut side = |side| self.get(side).to_value(ty, self.meter).ok();
                *self.mismatch =
                    side(left).zip(side(right)).map(|(left, right)| (left, comparison, right));
            }
            Operation::Observe { grid, observation } => self.observe(grid, observation, host),
            Operation::Assigned { grid, ref variables } => {
                let grid = GridId {
                    routine: self.function.id,
                    index: self.function.code.grids[grid as usize].index,
                };
                host.assigned(grid, &|| self.values_of(variables.iter()));
            }
            Operation::Fail(ref fault) => return Err(fault.clone()),
            _ => {}
        }
        Ok(())
    }

    fn store(&mut self, path: &Path, value: Source) -> Result<()> {
        let value = self.get(value);
        let Some((&last, indices)) = path.indices.split_last() else {
            self.put(path.variable, value);
            return Ok(());
        };
        let index = number(last, self.words);
        let (whole, meter) = self.part_mut(path.variable, indices)?;
        whole.set_part(index, value, meter)
    }

    /// A part of a variable, no longer shared with any other.
    fn part_mut(
        &mut self,
        variable: Slot,
        indices: &[Index],
    ) -> Result<(&mut Object, &mut Meter<'flag>)> {
        let mut part = match variable {
            Slot::Object(register) => &mut self.objects[register as usize],
            Slot::Global(index) => &mut self.globals[self.function.globals[index as usize]],
            Slot::Word(_) => return Err(Fault::broken()),
        };
        for &index in indices {
            part = part.part_mut(number(index, self.words), self.meter)?;
        }
        Ok((part, self.meter))
    }

    fn write(&mut self, values: &[(Source, Type)], host: &mut dyn Host) -> Result<()> {
        let mut line = String::new();
        for (index, (value, ty)) in values.iter().enumerate() {
            line.push_str(if index == 0 { "" } else { " " });
            match self.get(*value).to_value(ty, self.meter)? {
                Value::Text(text) => line.push_str(&text),
                value => _ = write!(line, "{value}"),
            }
            self.meter.require_room(line.len())?;
        }
        self.meter.spend(1 + line.len() / 4)?;
        host.write(&line).map_err(|_| Fault::limit("the output can take no more"))
    }

    fn observe(&self, grid: u32, observation: Observation, host: &mut dyn Host) {
        let grid = &self.function.code.grids[grid as usize];
        let entry = self.words[grid.entry as usize] as usize;
        let running = Mask(&self.words[grid.running_range()]);
        let values = &|| report::spelled(&self.values_read(grid));
        let event = match observation {
            Observation::Entered => Event::Entered { entry, running, values },
            Observation::Narrowed { row } => Event::Narrowed { row, running },
            Observation::Chosen { rule } => Event::Chosen { entry: Some(entry), rule },
            Observation::Resumed { rule } => Event::Chosen { entry: None, rule },
            Observation::Acting { row, rule } => Event::Acting { row, rule },
        };
        host.observe(GridId { routine: self.function.id, index: grid.index }, event);
    }
}

fn number(index: Index, words: &[Word]) -> Word {
    match index {
        Index::Fixed(index) => index.into(),
        Index::Register(register) => words[register as usize],
    }
}

fn part(whole: &Object, indices: &[Index], words: &[Word]) -> Result<Object> {
    let Some((&first, rest)) = indices.split_first() else { return Ok(whole.clone()) };
    let index = number(first, words);
    match whole {
        Object::Objects(list) if !rest.is_empty() => match list.items().get(offset_of(index)) {
            Some(inner) => part(inner, rest, words),
            None => Err(Fault::index(index, list.len())),
        },
        _ => whole.part(index),
    }
}
