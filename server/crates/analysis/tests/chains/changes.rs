use std::collections::BTreeSet;

use fastrand::Rng;
use tl_analysis::diff::{ChangedRegion, Ending, Verdict, compare};
use tl_program::Value;

use crate::{chain, program, runs, seeds};

/// A table that holds the regions as its rules, and gives the number of the one that holds with what it says.
fn as_table(regions: &[ChangedRegion]) -> String {
    let named = regions.iter().flat_map(|own| &own.conditions).map(|(subject, _)| &**subject);
    let stubs = Vec::from_iter(BTreeSet::from_iter(named.chain(["spare"])));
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
        format!("table Regions({}) -> (number: int, old: int?, new: int?)", chain::INPUTS);
    format!("{heading}\n| rule | {stubs} || number = | old = | new = |\n|---|\n{rules}end\n")
}

#[test]
fn the_regions_are_exactly_the_inputs_that_changed() {
    let (mut differing, mut masked) = (0, 0);
    for seed in seeds(8) {
        let mut random = Rng::with_seed(seed);
        let old = chain::draw(&mut random, if seed % 8 == 6 { 6 } else { 3 }, seed % 2 == 0);
        let mut new = old.clone();
        new[seed as usize % 2].change(&mut random);
        let context = format!("seed {seed}\n{}\n{}", chain::text(&old), chain::text(&new));
        let programs = [&old, &new].map(|own| program(&chain::text(own)));
        let mut has_differed = false;
        for change in compare(&programs[0], &programs[1]) {
            let context = format!("{}: {:#?}\n{context}", change.name, change.regions);
            let [old, new] = programs.each_ref().map(|own| {
                runs(own, &change.name)
                    .into_iter()
                    .map(|(_, result, _)| result.map_err(|error| error.code))
            });
            let results: Vec<_> = old.zip(new).collect();
            match change.verdict {
                Verdict::Alike { fixed: Some(_) } => continue,
                Verdict::Alike { .. } => {
                    assert!(results.iter().all(|(old, new)| old == new), "{context}");
                    masked += usize::from(has_differed);
                    continue;
                }
                verdict => assert!(
                    matches!(verdict, Verdict::Differs(_)) && change.has_all_regions,
                    "{verdict:?}\n{context}"
                ),
            }
            (differing, has_differed) = (differing + 1, true);
            let text = as_table(&change.regions);
            for ((arguments, said, _), (old, new)) in
                runs(&program(&text), "Regions").into_iter().zip(results)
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
    }
    assert!(differing >= 5 && masked >= 5, "{differing} tables differ, and {masked} hide a change");
}
