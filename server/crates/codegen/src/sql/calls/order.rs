//! The order in which routines are written out. A recursion has none, and is refused.

use rustc_hash::FxHashMap;
use tl_program::{Program, RoutineId};

use crate::{Refusal, outline, sql::frame::Result};

/// The routines that the roots need, each before those that it calls.
pub(super) fn callers_first(program: &Program, roots: &[RoutineId]) -> Result<Vec<RoutineId>> {
    let (mut order, mut is_done) = (Vec::new(), FxHashMap::default());
    let visit = |id: RoutineId| (id, outline::calls(program.routine(id)));
    for &root in roots {
        if is_done.contains_key(&root) {
            continue;
        }
        is_done.insert(root, false);
        let mut stack = vec![visit(root)];
        while let Some((routine, calls)) = stack.last_mut() {
            let Some((call, span)) = calls.pop() else {
                is_done.insert(*routine, true);
                order.extend(stack.pop().map(|(routine, _)| routine));
                continue;
            };
            match is_done.get(&call.routine) {
                Some(true) => {}
                Some(false) => {
                    let reason = format!(
                        "has a recursion, through `{}`",
                        program.routine(call.routine).name
                    );
                    return Err(Refusal {
                        routine: *routine,
                        location: routine.item.at(span),
                        reason,
                    });
                }
                None => {
                    is_done.insert(call.routine, false);
                    stack.push(visit(call.routine));
                }
            }
        }
    }
    order.reverse();
    Ok(order)
}
