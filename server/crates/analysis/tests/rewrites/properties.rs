//! What holds of every table, tried on random ones against the engine.

use fastrand::Rng;
use tl_analysis::diff::{Verdict, compare};
use tl_engine::ErrorCode;
use tl_program::{Code, Program};

use crate::{
    hints, program,
    random::{Behaviour, Table, behaviours},
    simplified,
};

/// `TL_SEEDS=40..20000 cargo test --release` tries others.
fn seeds() -> impl Iterator<Item = Rng> {
    let range = std::env::var("TL_SEEDS").unwrap_or("0..40".into());
    let (first, end) = range.split_once("..").unwrap();
    (first.parse().unwrap()..end.parse().unwrap()).map(Rng::with_seed)
}

fn verdict(old: &Program, new: &Program) -> Verdict {
    compare(old, new).remove(0).verdict
}

/// A simplification may end an ambiguity or an error in a condition, and must keep all else.
fn is_kept((old, new): (&Behaviour, &Behaviour)) -> bool {
    old == new || matches!(old.0, Err(ErrorCode::AmbiguousRules | ErrorCode::DivisionByZero))
}

#[test]
fn a_simplified_table_does_the_same_and_is_not_simplified_again() {
    let mut saved = 0;
    for mut rng in seeds() {
        let before = Table::random(&mut rng).text();
        let old = program(&before);
        let after = simplified(&old);
        let new = program(&after);
        let both = format!("\n{before}\n{after}");

        let count = |program: &Program| {
            program
                .routines(tl_program::FileId::ROOT)
                .map(|(_, own)| own.grids()[0].rules.len())
                .sum::<usize>()
        };
        let counts = Vec::from_iter((before != after).then(|| (count(&old), count(&new))));
        assert_eq!(hints(&old), counts, "{both}");
        if before == after {
            continue;
        }
        saved += count(&old) - count(&new);
        assert!(behaviours(&old).iter().zip(&behaviours(&new)).all(is_kept), "{both}");
        assert_eq!(simplified(&new), after, "{both}");
        assert_eq!(hints(&new), [], "{both}");
        let is_ambiguous = |program| {
            tl_analysis::check(program).iter().any(|own| own.code == Code::AmbiguousRules)
        };
        assert!(is_ambiguous(&old) || !is_ambiguous(&new), "{both}");
        let verdict = verdict(&old, &new);
        assert!(matches!(verdict, Verdict::Alike { .. }), "{verdict:?}{both}");
    }
    assert!(saved > 60, "only {saved} rules were saved");
}

#[test]
fn a_changed_cell_is_found_whenever_it_changes_what_the_table_does() {
    let (mut found, mut harmless, mut unknown) = (0, 0, 0);
    for mut rng in seeds() {
        let mut table = Table::random(&mut rng);
        let before = table.text();
        while table.text() == before {
            table.change_one_cell(&mut rng);
        }
        let after = table.text();
        let (old, new) = (program(&before), program(&after));
        let (old_does, new_does) = (behaviours(&old), behaviours(&new));
        let verdict = verdict(&old, &new);
        let both = format!("{verdict:?}\n{before}\n{after}");
        // What an endless run writes is not kept, so nothing is known to be harmless there.
        let all_end = old_does.iter().all(|(end, _)| *end != Err(ErrorCode::LimitExceeded));
        if !old_does.iter().zip(&new_does).all(is_kept) {
            assert!(matches!(verdict, Verdict::Differs(_)), "{both}");
            found += 1;
        } else if old_does == new_does && all_end {
            assert!(!matches!(verdict, Verdict::Differs(_)), "{both}");
            harmless += 1;
            unknown += usize::from(matches!(verdict, Verdict::Unknown(_)));
        }
    }
    assert!(found > 10 && harmless > 3, "{found} changes did something, and {harmless} nothing");
    assert!(
        unknown * 10 <= harmless + 10,
        "{unknown} of {harmless} harmless changes were not proved so"
    );
}

#[test]
fn turning_and_reordering_are_alike() {
    for mut rng in seeds() {
        let mut table = Table::random(&mut rng);
        let before = table.text();
        table.is_turned = !table.is_turned;
        if table.has_free_order() {
            rng.shuffle(&mut table.rules);
        }
        let after = table.text();
        let verdict = verdict(&program(&before), &program(&after));
        assert_eq!(verdict, Verdict::Alike { fixed: None }, "\n{before}\n{after}");
    }
}
