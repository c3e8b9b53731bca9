//! Finds the calls that can share one copy of their routine, because no row reaches two of them.

use super::{Calls, Request, Site};
use crate::sql::frame::Choice;

/// How many pairs of calls may be compared, and how far up their callers. Past that, calls are
/// written out separately, which gives a larger query with the same results.
const MOST_COMPARISONS: usize = 50_000_000;
const DEEPEST_COMPARISON: usize = 64;

impl Calls {
    /// Groups the requests so that a row reaches at most one in each group.
    pub(super) fn shared(&mut self, requests: Vec<Request>) -> Vec<Vec<Request>> {
        let mut groups: Vec<Vec<Request>> = Vec::new();
        for request in requests {
            let mut excludes = |other: &Request| {
                let mut pairs =
                    other.sites.iter().flat_map(|a| request.sites.iter().map(move |b| (a, b)));
                other.entry == request.entry
                    && pairs.all(|(a, b)| self.are_exclusive(a, b, DEEPEST_COMPARISON))
            };
            match groups.iter().position(|group| group.iter().all(&mut excludes)) {
                Some(index) => groups[index].push(request),
                None => groups.push(vec![request]),
            }
        }
        groups
    }

    fn are_exclusive(&mut self, a: &Site, b: &Site, room: usize) -> bool {
        self.comparisons += 1;
        if self.comparisons > MOST_COMPARISONS || room == 0 {
            return false;
        }
        if a.instance == b.instance {
            let differs =
                |x: &Choice| b.choices.iter().any(|y| x.branch == y.branch && x.arm != y.arm);
            return a.choices.iter().any(differs);
        }
        let (earlier, later) = if a.instance < b.instance { (a, b) } else { (b, a) };
        if let Some(&known) = self.exclusive.get(&(earlier.id, later.instance)) {
            return known;
        }
        let callers = self.instances[later.instance].sites.clone();
        let found = !callers.is_empty()
            && callers.iter().all(|caller| self.are_exclusive(earlier, caller, room - 1));
        self.exclusive.insert((earlier.id, later.instance), found);
        found
    }
}
