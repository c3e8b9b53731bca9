//! The instruction loop.

use std::mem;

use tl_program::ir::Arithmetic::{Add, Divide, Modulo, Multiply, Subtract};

use super::{
    link::Function,
    select,
    state::{Frame, State},
};
use crate::{
    Host, Mask, Word,
    code::{Branch, Op, Operands, Registers},
    fault::{Fault, Result},
    mask, numbers,
    object::{Class, Object, offset_of},
};

/// Why the loop gave up control. Except after `Returned`, the frames are as they were.
pub enum Pause {
    Returned,
    Stopped,
    /// Once the callee is linked, the run can go on.
    Unlinked {
        caller: usize,
        call: usize,
    },
    /// No rule of this grid holds, or too many do.
    Undecided {
        grid: usize,
    },
}

/// Runs the last frame until the first one returns.
pub fn execute(functions: &[Function], state: &mut State, host: &mut dyn Host) -> Result<Pause> {
    let Some(Frame { function: mut position, pc, mut base, .. }) = state.frames.pop() else {
        return Ok(Pause::Returned);
    };
    let mut function = &functions[position as usize];
    let mut ops = &*function.code.ops;
    let mut pc = pc as usize;
    let mut words = &mut state.words[base.words as usize..];

    macro_rules! word {
        ($register:expr) => {
            words[$register as usize]
        };
    }
    macro_rules! object {
        ($register:expr) => {
            state.objects[base.objects as usize + $register as usize]
        };
    }
    macro_rules! go_on_in {
        ($position:expr, $pc:expr, $base:expr) => {
            // Finding the code is a chain of loads, which recursion need not wait for.
            if position != $position {
                position = $position;
                function = &functions[position as usize];
                ops = &function.code.ops;
            }
            (pc, base) = ($pc, $base);
            words = &mut state.words[base.words as usize..];
        };
    }
    // As `?`.
    macro_rules! attempt {
        ($result:expr) => {
            match $result {
                Ok(value) => value,
                Err(fault) => break Err(fault),
            }
        };
    }
    macro_rules! calculate {
        ($to:expr, $operator:expr, $left:expr, $right:expr) => {
            word!($to) = attempt!(numbers::int($operator, word!($left), Word::from($right)))
        };
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                // Without this, the jump becomes a conditional move that the next fetch waits for.
                std::hint::cold_path();
                pc = $target as usize;
            }
        };
    }

    let outcome = loop {
        let op = &ops[pc];
        pc += 1;
        match *op {
            Op::Constant { to, value } => word!(to) = value,
            Op::Move { to, from } => word!(to) = word!(from),
            Op::Add(Operands { to, left, right }) => calculate!(to, Add, left, word!(right)),
            Op::Subtract(Operands { to, left, right }) => {
                calculate!(to, Subtract, left, word!(right))
            }
            Op::Multiply(Operands { to, left, right }) => {
                calculate!(to, Multiply, left, word!(right))
            }
            Op::Divide(Operands { to, left, right }) => {
                calculate!(to, Divide, left, word!(right))
            }
            Op::Modulo(Operands { to, left, right }) => {
                calculate!(to, Modulo, left, word!(right))
            }
            Op::AddConstant(Operands { to, left, right }) => calculate!(to, Add, left, right),
            Op::SubtractConstant(Operands { to, left, right }) => {
                calculate!(to, Subtract, left, right)
            }
            Op::MultiplyConstant(Operands { to, left, right }) => {
                calculate!(to, Multiply, left, right)
            }
            Op::DivideConstant(Operands { to, left, right }) => {
                calculate!(to, Divide, left, right)
            }
            Op::ModuloConstant(Operands { to, left, right }) => {
                calculate!(to, Modulo, left, right)
            }

            Op::Jump(target) => pc = target as usize,
            Op::Loop(target) => {
                attempt!(state.meter.spend(1));
                pc = target as usize;
            }
            Op::JumpIfEqual(Branch { left, right, target }) => {
                jump_if!(word!(left) == word!(right), target)
            }
            Op::JumpIfNotEqual(Branch { left, right, target }) => {
                jump_if!(word!(left) != word!(right), target)
            }
            Op::JumpIfLess(Branch { left, right, target }) => {
                jump_if!(word!(left) < word!(right), target)
            }
            Op::JumpIfLessOrEqual(Branch { left, right, target }) => {
                jump_if!(word!(left) <= word!(right), target)
            }
            Op::JumpIfEqualConstant(Branch { left, right, target }) => {
                jump_if!(word!(left) == Word::from(right), target)
            }
            Op::JumpIfNotEqualConstant(Branch { left, right, target }) => {
                jump_if!(word!(left) != Word::from(right), target)
            }
            Op::JumpIfLessConstant(Branch { left, right, target }) => {
                jump_if!(word!(left) < Word::from(right), target)
            }
            Op::JumpIfGreaterConstant(Branch { left, right, target }) => {
                jump_if!(word!(left) > Word::from(right), target)
            }
            Op::SkipIfWithin { value, low, high } => {
                jump_if!((Word::from(low)..=Word::from(high)).contains(&word!(value)), pc + 1);
            }
            Op::Count { counter, variable, target } => {
                let count = word!(counter);
                if count < word!(counter as usize + 1) {
                    word!(counter) = count + 1;
                    word!(variable) = count + 1;
                    attempt!(state.meter.spend(1));
                    pc = target as usize;
                }
            }
            Op::Spend(steps) => attempt!(state.meter.spend(steps as usize)),

            Op::Clear { set } => object!(set) = Object::Empty,
            Op::Card { to, set } => word!(to) = object!(set).card() as Word,
            Op::Element { to, set, index } => {
                word!(to) = attempt!(element(&object!(set), word!(index)))
            }
            Op::Component { to, set, index } => {
                word!(to) = attempt!(element(&object!(set), index.into()))
            }
            Op::ElementOfElement { to, set, outer, index } => {
                word!(to) = attempt!(inner_element(&object!(set), word!(outer), word!(index)));
            }
            Op::ComponentOfElement { to, set, outer, index } => {
                word!(to) = attempt!(inner_element(&object!(set), word!(outer), index.into()));
            }
            Op::TryElement { to, set, index } => {
                if let Some(element) = try_element(&object!(set), word!(index)) {
                    word!(to) = element;
                    pc += 1;
                }
            }
            Op::SetElement { set, index, value } => {
                let offset = offset_of(word!(index));
                match &mut object!(set) {
                    Object::Words(list) if offset < list.len() => {
                        attempt!(list.items_mut(&mut state.meter))[offset] = word!(value);
                    }
                    other => attempt!(Err(Fault::index(word!(index), other.card()))),
                }
            }
            Op::Push { set, value } => attempt!(match &mut object!(set) {
                Object::Words(list) => list.push(word!(value), &mut state.meter),
                empty => empty.insert(1, Object::Word(word!(value)), Class::Word, &mut state.meter),
            }),

            Op::Call(call) => {
                let call = call as usize;
                let Some(call) = &function.calls[call] else {
                    pc -= 1;
                    break Ok(Pause::Unlinked { caller: position as usize, call });
                };
                let caller = Frame { function: position, pc: pc as u32, base, call: call.handover };
                let above = Registers {
                    words: base.words + call.arguments.words,
                    objects: base.objects + call.arguments.objects,
                };
                attempt!(state.pay_for_call());
                attempt!(state.make_room(above, call.frame));
                state.frames.push(caller);
                go_on_in!(call.callee, 0, above);
            }
            Op::Start => {
                let start = state.frames.last().and_then(|caller| caller.call.start);
                if let Some(&start) =
                    start.and_then(|start| function.code.starts.get(start as usize))
                {
                    pc = start as usize;
                }
            }
            Op::Return | Op::ReturnWord(_) | Op::ReturnObject(_) => {
                let Some(caller) = state.frames.pop() else { return Ok(Pause::Returned) };
                let to = caller.call.result as usize;
                match *op {
                    Op::ReturnWord(result) => {
                        state.words[caller.base.words as usize + to] = word!(result)
                    }
                    Op::ReturnObject(result) => {
                        state.objects[caller.base.objects as usize + to] =
                            mem::take(&mut object!(result));
                    }
                    _ => {}
                }
                let size = function.code.frame.objects;
                if size > caller.call.kept_objects {
                    let own = &mut state.objects[base.objects as usize..][..size as usize];
                    clear(&mut own[caller.call.kept_objects as usize..]);
                }
                if state.frames.is_empty() {
                    return Ok(Pause::Returned);
                }
                go_on_in!(caller.function, caller.pc as usize, caller.base);
            }
            Op::Stop => break Ok(Pause::Stopped),

            Op::Enter { grid, entry } => {
                select::enter(&function.code.grids[grid as usize], entry, words)
            }
            Op::EnterWord { entry, running, live } => {
                word!(running - 1) = entry.into();
                word!(running) = live;
            }
            Op::Narrow { row, subject, running } => {
                let row = &function.code.rows[row as usize];
                select::narrow(
                    row,
                    word!(subject),
                    &mut words[running as usize..],
                    &mut state.scratch,
                );
            }
            Op::JumpUnlessTested { tested, running, target } => {
                jump_if!(
                    !Mask(&words[running as usize..]).meets(&function.code.tested[tested as usize]),
                    target
                );
            }
            Op::JumpUnlessRunning { word, rule, target } => {
                jump_if!(word!(word) & mask::bit(rule as usize) == 0, target)
            }
            Op::Eliminate { word, rule } => word!(word) &= !mask::bit(rule as usize),
            Op::ChooseOnly { grid, running } => {
                let running = word!(running).cast_unsigned();
                if running.is_power_of_two() {
                    let bodies = &function.code.grids[grid as usize].bodies;
                    pc = bodies[running.trailing_zeros() as usize] as usize;
                }
            }
            Op::Choose { grid } => match select::choose(&function.code.grids[grid as usize], words)
            {
                Some(body) => pc = body as usize,
                None => break Ok(Pause::Undecided { grid: grid as usize }),
            },
            Op::Disagree { grid } => break Ok(Pause::Undecided { grid: grid as usize }),
            Op::NextRule { grid } => {
                let grid = &function.code.grids[grid as usize];
                attempt!(state.meter.spend(1).and_then(|()| state.meter.work(grid.width)));
                pc = select::next_rule(grid, words) as usize;
            }

            Op::Operate(index) => {
                attempt!(
                    state
                        .window_at(base, function)
                        .operate(&function.code.operations[index as usize], host)
                );
                words = &mut state.words[base.words as usize..];
            }
        }
    };
    state.frames.push(Frame { function: position, pc: pc as u32, base, ..Frame::default() });
    outcome
}

#[inline(never)]
fn clear(objects: &mut [Object]) {
    objects.iter_mut().for_each(|object| *object = Object::Null);
}

#[inline(always)]
fn try_element(set: &Object, index: Word) -> Option<Word> {
    if let Object::Words(list) = set { list.get(offset_of(index)) } else { None }
}

#[inline(always)]
fn element(set: &Object, index: Word) -> Result<Word> {
    try_element(set, index).ok_or_else(|| Fault::index(index, set.card()))
}

#[inline(always)]
fn inner_element(set: &Object, outer: Word, index: Word) -> Result<Word> {
    if let Object::Objects(list) = set
        && let Some(inner) = list.items().get(offset_of(outer))
    {
        return element(inner, index);
    }
    Err(Fault::index(outer, set.card()))
}
