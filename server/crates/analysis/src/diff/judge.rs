//! The verdict on one routine: a proof, a difference seen on the engine, or neither.

use fastrand::Rng;
use tl_program::{
    RoutineId,
    ir::{Routine, RoutineKind},
};

use super::{
    Difference, ProofFailure, Verdict,
    common::Common,
    pairing::{NEW, OLD, Pair},
    probe::{Machines, Probe, Weight, takes},
    proof::{CandidateDifference, Strategy, prove},
    samples::Samples,
};

/// How many of a proof's suspects are run, and how often each has some of its values redrawn.
const SUSPECTS: usize = 300;
const VARIATIONS: usize = 6;
const RANDOM_INPUTS: usize = 4_000;

/// `leads` are differences in the routines that it calls.
pub(super) fn judge(
    pair: &Pair<'_>,
    common: &Common,
    machines: &mut Machines<'_>,
    leads: &[&Difference],
) -> Verdict {
    let callees = [OLD, NEW].into_iter().flat_map(|side| {
        callees_of(pair, side).into_iter().map(move |id| pair.programs[side].routine(id))
    });
    let callees: Vec<_> = callees.collect();
    let mut search =
        Search { pair, probe: Probe::new(pair, machines), samples: None, callees: &callees };
    let mut proof = Ok(());
    for strategy in [Strategy::MergeStates, Strategy::EnumeratePaths] {
        let mut count = 0;
        let outcome = prove(pair, common, strategy, &mut |suspect| {
            count += 1;
            search.examine(suspect);
            count < SUSPECTS && !search.probe.is_done()
        });
        proof = outcome.map_err(|failure| proof.err().unwrap_or(failure));
        if proof.is_ok() || search.probe.is_done() {
            break;
        }
    }
    let is_proved = proof.is_ok() && pair.changed_input().is_none();
    if !is_proved {
        search.try_disputed_values();
    }
    if proof.is_err() {
        search.try_random_inputs(leads);
    }
    match (search.probe.found, proof) {
        (None, _) if is_proved => Verdict::Alike { fixed: None },
        (Some((Weight::Fixed, found)), _) if is_proved => {
            Verdict::Alike { fixed: Some(found.into()) }
        }
        (Some((_, found)), _) => Verdict::Differs(found.into()),
        (None, proof) => Verdict::Unknown(why_unknown(pair, common, proof.err())),
    }
}

pub(super) fn callees_of(pair: &Pair<'_>, side: usize) -> Vec<RoutineId> {
    crate::access::callees(pair.routines[side])
}

struct Search<'a, 'e> {
    pair: &'a Pair<'a>,
    probe: Probe<'a, 'e>,
    samples: Option<Samples<'a>>,
    callees: &'a [&'a Routine],
}

impl<'a> Search<'a, '_> {
    fn samples(&mut self) -> &mut Samples<'a> {
        self.samples.get_or_insert_with(|| Samples::new(self.pair, self.callees))
    }

    fn examine(
        &mut self,
        CandidateDifference { way, arguments, is_harmless }: CandidateDifference,
    ) {
        let mut random = Rng::with_seed(0);
        for variation in 0..if is_harmless { 1 } else { VARIATIONS } {
            let mut values = arguments.clone();
            if variation > 0 || values.len() < self.pair.inputs.len() {
                let drawn = self.samples().draw();
                let is_kept = |place: usize, random: &mut Rng| {
                    place < arguments.len() && (variation == 0 || random.bool())
                };
                let value = |(place, drawn)| {
                    if is_kept(place, &mut random) { arguments[place].clone() } else { drawn }
                };
                values = drawn.into_iter().enumerate().map(value).collect();
            }
            self.probe.try_input(way, &values);
            if self.probe.is_done() {
                return;
            }
        }
    }

    fn try_disputed_values(&mut self) {
        if self.probe.is_done() {
            return;
        }
        for (place, value) in self.samples().disputed() {
            let mut values = self.samples().draw();
            values[place] = value;
            self.probe.try_input([None; 2], &values);
        }
    }

    fn try_random_inputs(&mut self, leads: &[&Difference]) {
        let ways = self.pair.ways();
        let mut random = Rng::with_seed(0);
        for round in 0..RANDOM_INPUTS {
            let has_something = self.probe.weight().is_some() && round > RANDOM_INPUTS / 20;
            if self.probe.is_done() || has_something {
                return;
            }
            let mut values = self.samples().draw();
            // What makes a callee differ mostly reaches it through an input of its name or type.
            for (name, value) in
                random.choice(leads).filter(|_| round % 2 == 0).iter().flat_map(|lead| &lead.inputs)
            {
                let places = || 0..self.pair.inputs.len();
                let is_named = |&place: &usize| {
                    self.pair.inputs[place].iter().flatten().any(|(_, own)| *own.name == **name)
                };
                let fits =
                    |&place: &usize| self.pair.inputs[place].iter().all(|&own| takes(own, value));
                let named = places().filter(fits).find(is_named);
                if let Some(place) =
                    named.or_else(|| random.choice(Vec::from_iter(places().filter(fits))))
                {
                    values[place] = value.clone();
                }
            }
            self.probe
                .try_input(ways[if round % 4 < 2 { 0 } else { round / 4 % ways.len() }], &values);
        }
    }
}

fn why_unknown(pair: &Pair<'_>, common: &Common, failure: Option<ProofFailure>) -> String {
    let is_changed = |id: &RoutineId| *id != pair.ids[NEW] && !common.callees.contains_key(id);
    let changed = callees_of(pair, NEW).into_iter().find(is_changed);
    let is_draft =
        pair.routines.iter().any(|routine| routine.kind == RoutineKind::Table { draft: true });
    let ending = if is_draft {
        "a draft cannot be run to show it"
    } else {
        "no input that was tried shows it"
    };
    let suspicion = match (failure, changed, pair.changed_input()) {
        (None, _, Some([old, _])) => format!("the input `{}` may take other values", old.name),
        (_, Some(callee), _) => {
            format!("`{}`, which it calls, may make a difference", pair.programs[NEW].routine(callee).name)
        }
        (Some(ProofFailure::Unconfirmed([Some(old), Some(new)])), ..) => {
            format!("the old rule `{old}` and the new rule `{new}` may act differently")
        }
        (Some(ProofFailure::TooLarge), ..) => return "it is too large to compare in full, and no input that was tried shows a difference".into(),
        (Some(ProofFailure::Loop), ..) => "its loops may end differently".into(),
        (Some(ProofFailure::Construct), ..) => "it has a jump or a grid that the comparison cannot follow, and may differ".into(),
        _ => "the two may act differently".into(),
    };
    format!("{suspicion}, but {ending}")
}
