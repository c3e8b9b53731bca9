//! `hit first` tables whose rules each test a few of many columns.

use fastrand::Rng;
use tl_program::Code;

use crate::findings;

/// Each rule as the columns that it tests, and the values that it wants there, a bit for each.
fn rules(random: &mut Rng, count: usize, columns: usize) -> Vec<(u32, u32)> {
    let rule = |_| {
        let (mut tested, wanted) = (0u32, random.u32(3..=6));
        while tested.count_ones() < wanted {
            tested |= 1 << random.usize(..columns);
        }
        (tested, random.u32(..) & tested)
    };
    (0..count).map(rule).collect()
}

fn text(rules: &[(u32, u32)], columns: usize) -> String {
    let each = |text: &dyn Fn(usize) -> String| (0..columns).map(text).collect::<Vec<_>>();
    let row = |(number, &(tested, values)): (usize, &(u32, u32))| {
        let cell = |column: usize| {
            ["-", "-", "N", "Y"][((tested >> column & 1) * 2 + (values >> column & 1)) as usize]
                .to_owned()
        };
        format!("| R{number} | {} || {number} |\n", each(&cell).join(" | "))
    };
    let (inputs, stubs) = (
        each(&|own| format!("c{own}: bool")).join(", "),
        each(&|own| format!("c{own}")).join(" | "),
    );
    let rows: String = rules.iter().enumerate().map(row).collect();
    format!(
        "// tl: allow(simplifiable)\ntable T({inputs}) -> (r: int) hit first\n| rule | {stubs} || r = |\n|---|\n{rows}end\n"
    )
}

#[test]
fn only_the_widest_gaps_are_shown_and_an_else_comes_first() {
    let found = findings(&text(&rules(&mut Rng::with_seed(1), 15, 12), 12));
    let gaps: Vec<_> = found.iter().filter(|own| own.code == Code::MissingRule).collect();
    assert_eq!(gaps.len(), 20);
    assert!(
        gaps.iter().all(|own| own
            .help
            .as_ref()
            .unwrap()
            .starts_with("add an `else` rule, or a rule with"))
    );
    assert_eq!(gaps.iter().filter(|own| own.message.contains("more gaps")).count(), 1);
    assert!(found.iter().all(|own| own.code != Code::AnalysisIncomplete));
}

#[test]
fn every_dead_rule_of_a_wide_table_is_found() {
    let rules = rules(&mut Rng::with_seed(2), 200, 20);
    let first = |input: u32| rules.iter().position(|(tested, values)| input & tested == *values);
    let mut is_chosen = vec![false; rules.len() + 1];
    (0..1 << 20).for_each(|input| is_chosen[first(input).unwrap_or(rules.len())] = true);
    let found = findings(&text(&rules, 20));
    let dead = found
        .iter()
        .filter(|own| own.code == Code::DeadRule)
        .map(|own| own.detail.as_ref().unwrap().rules[0].clone());
    assert_eq!(
        Vec::from_iter(dead),
        Vec::from_iter(
            (0..rules.len()).filter(|&rule| !is_chosen[rule]).map(|rule| format!("R{rule}"))
        )
    );
    assert_eq!(found.iter().any(|own| own.code == Code::MissingRule), is_chosen[rules.len()]);
    assert!(found.iter().all(|own| own.code != Code::AnalysisIncomplete));
}
