//! The statements that every target has, with their expressions already spelled.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::identifiers_in;

/// How far tidying looks for the assignment that replaces a zero.
const LOOKAHEAD: usize = 16;

/// An index into a function's labels.
pub(super) type Label = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Comment(String),
    /// A statement that control passes through, unless it fails.
    Do(String),
    Assign(String, String),
    If(String, Vec<Step>, Vec<Step>),
    While(String, Vec<Step>),
    /// The body changes neither the counter nor the last value.
    Count {
        counter: String,
        first: String,
        last: String,
        body: Vec<Step>,
    },
    Label(Label),
    Goto(Label),
    /// Goes to the label that the caller named, if it is one of these.
    Enter(Vec<Label>),
    Return,
}

impl Step {
    pub fn bodies(&self) -> impl Iterator<Item = &Vec<Self>> {
        let bodies = match self {
            Self::If(_, then, otherwise) => [Some(then), Some(otherwise)],
            Self::While(_, body) | Self::Count { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        bodies.into_iter().flatten()
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Vec<Self>> {
        let bodies = match self {
            Self::If(_, then, otherwise) => [Some(then), Some(otherwise)],
            Self::While(_, body) | Self::Count { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        bodies.into_iter().flatten()
    }

    /// Whether this step, or any inside it, is `wanted`.
    pub fn any(&self, wanted: &mut impl FnMut(&Self) -> bool) -> bool {
        wanted(self) || self.bodies().flatten().any(|step| step.any(wanted))
    }

    pub fn has_label(&self) -> bool {
        self.any(&mut |step| matches!(step, Self::Label(_)))
    }
}

/// Visits every step, each before those inside it.
pub(super) fn walk<'steps>(steps: &'steps [Step], visit: &mut impl FnMut(&'steps Step)) {
    for step in steps {
        visit(step);
        step.bodies().for_each(|body| walk(body, visit));
    }
}

/// The labels that stand at the start of `steps`.
pub(super) fn leading_labels(steps: &[Step]) -> Vec<Label> {
    let label = |step: &Step| if let Step::Label(label) = step { Some(*label) } else { None };
    steps.iter().filter(|step| !matches!(step, Step::Comment(_))).map_while(label).collect()
}

/// Whether control can reach the end of `steps`.
pub(super) fn falls_through(steps: &[Step]) -> bool {
    match steps.last() {
        Some(Step::Goto(_) | Step::Return) => false,
        Some(Step::If(_, then, otherwise)) => falls_through(then) || falls_through(otherwise),
        _ => true,
    }
}

/// Drops what cannot be reached, jumps to the very next step, and labels that nothing jumps to.
pub(super) fn tidy(steps: &mut Vec<Step>) {
    // Each round can uncover a little more; a few find nearly all.
    for _ in 0..3 {
        drop_idle_jumps(steps, &[]);
        merge_labels(steps);
        drop_overwritten(steps);
        drop_unreachable(steps);
        let mut used = FxHashSet::default();
        walk(steps, &mut |step| match step {
            Step::Goto(label) => used.extend([*label]),
            Step::Enter(labels) => used.extend(labels),
            _ => {}
        });
        drop_labels(steps, &used);
    }
}

/// `after` are the labels that directly follow `steps`.
fn drop_idle_jumps(steps: &mut Vec<Step>, after: &[Label]) {
    let mut next = after.to_vec();
    let mut kept = Vec::with_capacity(steps.len());
    for mut step in steps.drain(..).rev() {
        match &mut step {
            Step::Goto(label) if next.contains(label) => continue,
            Step::Enter(labels) => {
                labels.retain(|label| !next.contains(label));
                if labels.is_empty() {
                    continue;
                }
            }
            Step::If(..) => step.bodies_mut().for_each(|body| drop_idle_jumps(body, &next)),
            _ => step.bodies_mut().for_each(|body| drop_idle_jumps(body, &[])),
        }
        match step {
            Step::Label(label) => next.push(label),
            Step::Comment(_) => {}
            _ => next.clear(),
        }
        kept.push(step);
    }
    steps.extend(kept.into_iter().rev());
}

/// Sends the jumps to several labels in a row to the last of them.
fn merge_labels(steps: &mut [Step]) {
    fn retarget(steps: &mut [Step], lasts: &FxHashMap<Label, Label>) {
        for step in steps {
            if let Step::Goto(label) = step {
                *label = *lasts.get(label).unwrap_or(label);
            }
            step.bodies_mut().for_each(|body| retarget(body, lasts));
        }
    }
    let mut lasts = FxHashMap::default();
    for pair in steps.windows(2).rev() {
        if let [Step::Label(label), Step::Label(next)] = pair {
            lasts.insert(*label, *lasts.get(next).unwrap_or(next));
        }
    }
    retarget(steps, &lasts);
}

/// Drops a local's zero where the assignments that follow replace it unread.
fn drop_overwritten(steps: &mut Vec<Step>) {
    let mut overwritten: Vec<String> = Vec::new();
    steps.reverse();
    steps.retain_mut(|step| {
        step.bodies_mut().for_each(drop_overwritten);
        let Step::Assign(variable, value) = step else {
            overwritten.clear();
            return true;
        };
        let is_zero = matches!(&**value, "0" | "false" | "False" | "\"\"" | "[]");
        if is_zero && overwritten.contains(variable) {
            return false;
        }
        // A call could read a global, which is never a plain name.
        overwritten.extend(identifiers_in(variable).eq([&**variable]).then(|| variable.clone()));
        overwritten.retain(|name| identifiers_in(value).all(|read| read != name));
        overwritten.drain(..overwritten.len().saturating_sub(LOOKAHEAD));
        true
    });
    steps.reverse();
}

fn drop_unreachable(steps: &mut Vec<Step>) {
    let mut is_reached = true;
    steps.retain_mut(|step| {
        if !is_reached && !step.has_label() {
            return false;
        }
        step.bodies_mut().for_each(drop_unreachable);
        is_reached = falls_through(std::slice::from_ref(step));
        true
    });
}

fn drop_labels(steps: &mut Vec<Step>, used: &FxHashSet<Label>) {
    steps.retain_mut(|step| {
        step.bodies_mut().for_each(|body| drop_labels(body, used));
        !matches!(step, Step::Label(label) if !used.contains(label))
    });
}
