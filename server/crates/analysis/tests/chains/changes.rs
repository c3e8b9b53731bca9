use std::collections::BTreeSet;

use fastrand::Rng;
use tl_analysis::diff::{ChangedRegion, Ending, Verdict, compare};
use tl_program::{Type, Value};

use crate::{
    chain::{self, Inputs},
    mixed, program, runs, seeds,
};

/// A table that holds the regions as its rules, and gives the number of the one that holds with what it says.
fn as_table(regions: &[ChangedRegion], inputs: &Inputs, ty: &Type) -> String {
    let named = regions.iter().flat_map(|own| &own.conditions).map(|(subject, _)| &**subject);
    let mut stubs = Vec::from_iter(BTreeSet::from_iter(named.chain(["spare"])));
    // `d - n` may be evaluated only after `n` is known not to be `null`.
    stubs.sort_by_key(|stub| stub.len());
    let rule = |(number, region): (usize, &ChangedRegion)| {
        let cell = |stub: &&str| {
            region.conditions.iter().find(|own| own.0 == *stub).map_or("-", |own| &own.1)
        };
        let [old, new] = [&region.old, &region.new]
            .map(|own| if let Ending::Gives(result) = own { result } else { "null" });
        format!(
            "| R{number} | {} || {number} | {old} | {new} |\n",
            Vec::from_iter(stubs.iter().map(cell)).join(" | ")
        )
    };
    let (stubs, rules) =
        (stubs.join(" | "), regions.iter().enumerate().map(rule).collect::<String>());
    let heading =
        format!("table Regions({}) -> (number: int, old: {ty}, new: {ty})", inputs.heading);
    format!("{heading}\n| rule | {stubs} || number = | old = | new = |\n|---|\n{rules}end\n")
}

#[test]
fn the_regions_are_exactly_the_inputs_that_changed() {
    let (mut differing, mut masked) = (0, 0);
    for seed in seeds(8) {
        let mut random = Rng::with_seed(seed);
        let old = chain::draw(&mut random, if seed % 8 == 6 { 8 } else { 3 }, seed % 2 == 0);
        let mut new = old.clone();
        new[seed as usize % 2].change(&mut random);
        let names = Vec::from_iter(old.iter().map(|table| &*table.name));
        let counts = check_regions(&chain::text(&old), &chain::text(&new), &names, &chain::INPUTS);
        (differing, masked) = (differing + counts.0, masked + counts.1);
    }
    assert!(differing >= 5 && masked >= 5, "{differing} tables differ, and {masked} hide a change");
}

#[test]
fn so_are_those_of_decimals_texts_nulls_and_dates() {
    let mut differing = 0;
    for seed in seeds(6) {
        let mut random = Rng::with_seed(seed);
        let old = mixed::draw(&mut random, if seed % 6 == 5 { 7 } else { 3 });
        let mut new = old.clone();
        mixed::change(&mut new[seed as usize % 2], &mut random);
        let names = Vec::from_iter(old.iter().map(|table| &*table.name));
        differing +=
            check_regions(&chain::text(&old), &chain::text(&new), &names, &mixed::INPUTS).0;
    }
    assert!(differing >= 4, "{differing} tables differ");
}

/// Holds the comparison of the tables against runs on every input. Gives how many differ, and how
/// many are alike though an earlier one differs.
pub fn check_regions(old: &str, new: &str, tables: &[&str], inputs: &Inputs) -> (usize, usize) {
    let (context, programs) = (format!("{old}\n{new}"), [old, new].map(program));
    let (mut differing, mut masked) = (0, 0);
    let changes = compare(&programs[0], &programs[1]).into_iter();
    for change in changes.filter(|change| tables.contains(&&*change.name)) {
        let context = format!("{}: {:#?}\n{context}", change.name, change.regions);
        let [old, new] = programs.each_ref().map(|own| {
            runs(own, &change.name, inputs)
                .into_iter()
                .map(|(_, result, _)| result.map_err(|error| error.code))
        });
        let results: Vec<_> = old.zip(new).collect();
        match change.verdict {
            Verdict::Alike { fixed: Some(_) } => continue,
            Verdict::Alike { .. } => {
                assert!(results.iter().all(|(old, new)| old == new), "{context}");
                masked += usize::from(differing > 0);
                continue;
            }
            verdict => assert!(
                matches!(verdict, Verdict::Differs(_)) && change.has_all_regions,
                "{verdict:?}\n{context}"
            ),
        }
        differing += 1;
        let routine = programs[0].routine(programs[0].routine_named(&change.name).unwrap());
        let text = as_table(&change.regions, inputs, &routine.result_type().optional());
        for ((arguments, said, _), (old, new)) in
            runs(&program(&text), "Regions", inputs).into_iter().zip(results)
        {
            let context = || format!("{arguments:?}\n{text}\n{context}");
            let Ok(Value::Tuple(said)) = said else {
                assert!(
                    old == new && said.is_err_and(|error| error.code.name() == "no-rule"),
                    "{}",
                    context()
                );
                continue;
            };
            let region = &change.regions[said[0].ordinal().unwrap() as usize];
            let [said_old, said_new] =
                [(&region.old, &said[1]), (&region.new, &said[2])].map(|own| match own {
                    (Ending::Gives(_), value) => Ok(value.clone()),
                    (Ending::Fails(code), _) => Err(*code),
                });
            assert!(old != new && (said_old, said_new) == (old, new), "{}", context());
        }
    }
    (differing, masked)
}
