//! The hit policies.

use tl_program::ir::HitPolicy;

use crate::{
    Mask, Word,
    code::{Address, GridCode},
    mask,
    row::Row,
};

#[inline(never)]
pub fn enter(grid: &GridCode, entry: u32, words: &mut [Word]) {
    words[grid.entry as usize] = entry.into();
    words[grid.running_range()].copy_from_slice(&grid.entries[entry as usize].live);
}

#[inline(never)]
pub fn narrow(row: &Row, subject: Word, running: &mut [Word], scratch: &mut Vec<Word>) {
    row.narrow(row.line.piece_of_word(subject), running, scratch);
}

/// Where to go once the conditions are tested; `None` if no rule holds, or too many do.
#[inline(never)]
pub fn choose(grid: &GridCode, words: &mut [Word]) -> Option<Address> {
    let running = Mask(&words[grid.running_range()]);
    let Some(first) = running.first() else {
        let otherwise = grid.entries[words[grid.entry as usize] as usize].otherwise;
        let past_grid = (grid.hit == HitPolicy::All).then_some(grid.rules.len());
        return otherwise.or(past_grid).map(|body| grid.bodies[body]);
    };
    let is_decided = match grid.hit {
        HitPolicy::Unique => running.has_only(first),
        HitPolicy::First => true,
        HitPolicy::Any => {
            let are_alike =
                running.rules().all(|rule| grid.first_alike[rule] == grid.first_alike[first]);
            if grid.compares_values {
                // The mask is left with the rules that are still to run.
                let rest = &mut words[grid.running_range()];
                if are_alike { rest.fill(0) } else { mask::toggle(rest, first) }
            }
            are_alike || grid.compares_values
        }
        HitPolicy::All => return Some(next_rule(grid, words)),
    };
    is_decided.then(|| grid.bodies[first])
}

pub fn next_rule(grid: &GridCode, words: &mut [Word]) -> Address {
    let running = &mut words[grid.running_range()];
    let Some(rule) = Mask(running).first() else { return grid.bodies[grid.rules.len()] };
    mask::toggle(running, rule);
    grid.bodies[rule]
}
