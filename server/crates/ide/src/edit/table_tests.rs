//! Random table edits and fixes, in every format that can be edited.

mod samples;

use std::{path::Path, sync::Arc};

use fastrand::Rng;
use tl_formats::edit::{Role, TableEdit};
use tl_formats::import::HitPolicy;
use tl_program::{Code, Finding, Severity};
use tl_syntax::format::apply;
use tl_workspace::{Audience, Build, MemoryFiles, ReadOptions, Workspace};

use self::samples::{SAMPLES, Sample};
use crate::{GridId, edit_table, fixes_of_build, original_of, preview};

fn build(name: &str, text: &str) -> Arc<Build> {
    let files = MemoryFiles::from_iter([(name, text)]);
    Workspace::new(Arc::new(files), Audience::Command)
        .build(Path::new(name), &ReadOptions::default())
        .unwrap()
}

fn findings(build: &Build) -> &[Finding] {
    build.findings(&false.into()).unwrap()
}

#[track_caller]
fn assert_no_errors(build: &Build) {
    let mut errors = build.import_findings_and_errors();
    errors.retain(|it| it.severity == Severity::Error);
    let messages: Vec<_> = errors.iter().map(|it| &it.message).collect();
    assert!(errors.is_empty(), "{messages:?} in\n{}", build.file.original_text());
}

/// What the grid editor shows of the first table.
#[derive(Clone, Debug, PartialEq)]
struct Shown {
    policy: &'static str,
    inputs: usize,
    headings: Vec<String>,
    rules: Vec<Vec<String>>,
}

impl Shown {
    fn of(build: &Build) -> Self {
        let table = preview::tables_of(build, &[]).swap_remove(0);
        let grid = &table.grids[0];
        let stubs = grid.conditions.iter().chain(&grid.actions).chain(&grid.notes);
        let cells =
            |rule: &preview::Rule<'_>| rule.cells.iter().map(|it| it.0.to_string()).collect();
        Self {
            policy: table.policy,
            inputs: grid.conditions.len(),
            headings: stubs.map(|stub| stub.text.to_string()).collect(),
            rules: grid.rules.iter().map(cells).collect(),
        }
    }

    fn random_edit(&self, sample: &Sample, random: &mut Rng) -> TableEdit {
        let (rule, before) = (random.usize(..self.rules.len()), random.usize(..=self.rules.len()));
        let (column, input) = (random.usize(..self.headings.len()), random.usize(..self.inputs));
        let kind = random.usize(..12);
        let place = random.usize(..=self.inputs);
        let mut cell = |column: usize| {
            (*random.choice(sample.cells_under(&self.headings[column])).unwrap()).to_owned()
        };
        let extra = self.headings.iter().position(|heading| heading == "extra");
        match (kind, extra) {
            (0..4, _) => TableEdit::SetCell { rule, column, text: cell(column) },
            (4 | 5, _) => {
                TableEdit::AddRule { before, cells: (0..self.headings.len()).map(cell).collect() }
            }
            (6 | 7, _) if self.rules.len() > 3 => TableEdit::DeleteRule { rule },
            (6..9, _) => TableEdit::MoveRule { rule, before },
            (9, _) => TableEdit::MoveColumn { column: input, before: place },
            (10, Some(column)) => TableEdit::DeleteColumn { column },
            (10, None) => {
                TableEdit::AddColumn { role: Role::Input, before: place, heading: "extra".into() }
            }
            _ => TableEdit::SetHitPolicy(
                [HitPolicy::Unique, HitPolicy::First, HitPolicy::Any][rule % 3],
            ),
        }
    }

    /// Gives how many rules may have their lines changed, or `None` for all of them.
    fn apply(&mut self, edit: &TableEdit, any: &str) -> Option<usize> {
        fn shift<T>(items: &mut Vec<T>, from: usize, before: usize) {
            let item = items.remove(from);
            items.insert(before - usize::from(before > from), item);
        }
        match edit.clone() {
            TableEdit::SetCell { rule, column, text } => self.rules[rule][column] = text,
            TableEdit::AddRule { before, cells } => self.rules.insert(before, cells),
            TableEdit::DeleteRule { rule } => drop(self.rules.remove(rule)),
            TableEdit::MoveRule { rule, before } => shift(&mut self.rules, rule, before),
            TableEdit::SetHitPolicy(policy) => self.policy = policy.name(),
            TableEdit::MoveColumn { column, before } => {
                self.rules
                    .iter_mut()
                    .chain([&mut self.headings])
                    .for_each(|row| shift(row, column, before));
                return None;
            }
            TableEdit::AddColumn { before, heading, .. } => {
                self.rules.iter_mut().for_each(|rule| rule.insert(before, any.into()));
                self.headings.insert(before, heading);
                self.inputs += 1;
                return None;
            }
            TableEdit::DeleteColumn { column } => {
                self.rules
                    .iter_mut()
                    .chain([&mut self.headings])
                    .for_each(|row| drop(row.remove(column)));
                self.inputs -= 1;
                return None;
            }
            other => unreachable!("{other:?} is never drawn"),
        }
        Some(1)
    }
}

/// The lines of `old` that `new` lacks. TL's aligned bars may move in any line of a grid.
fn lost_lines(sample: &Sample, old: &str, new: &str) -> Vec<String> {
    let lines = |text: &str| -> Vec<String> {
        let unpadded =
            |line: &str| match sample.name.ends_with(".tl") && line.trim_start().starts_with('|') {
                true if line.contains("---") => line.replace('-', ""),
                true => line.replace(' ', ""),
                false => line.to_owned(),
            };
        text.split_inclusive('\n').map(unpadded).collect()
    };
    let (mut lost, kept) = (lines(old), lines(new));
    for line in kept {
        lost.iter().position(|old| *old == line).map(|at| lost.remove(at));
    }
    lost
}

#[track_caller]
fn assert_rest_is_kept(sample: &Sample, new: &str) {
    assert!(sample.kept.iter().all(|part| new.contains(part)), "{new}");
    let is_crlf = sample.text.contains("\r\n");
    assert_eq!(
        new.matches("\r\n").count(),
        if is_crlf { new.matches('\n').count() } else { 0 },
        "{new}"
    );
}

/// Walks through random versions of each sample, and lets `look` see each.
fn walk(steps: usize, mut look: impl FnMut(&Sample, &Build, &mut Rng)) {
    for (seed, sample) in (1..).zip(SAMPLES) {
        let (mut random, mut current, mut refused) =
            (Rng::with_seed(seed), build(sample.name, sample.text), 0);
        for _ in 0..steps {
            let (old, mut meant) = (current.file.original_text(), Shown::of(&current));
            let edit = meant.random_edit(sample, &mut random);
            let edits = edit_table(
                &current.program,
                original_of(&current.file),
                GridId::default(),
                vec![edit.clone()],
            );
            let Ok(edits) = edits else {
                refused += 1;
                continue;
            };
            let new = apply(old, &edits);
            let (next, rules_touched) = (build(sample.name, &new), meant.apply(&edit, "-"));
            assert_eq!(Shown::of(&next), meant, "{edit:?} on\n{old}\ngave\n{new}");
            assert_no_errors(&next);
            assert_rest_is_kept(sample, &new);
            let most = match edit {
                TableEdit::DeleteRule { .. } => sample.lines_of_rule,
                TableEdit::SetCell { .. } | TableEdit::SetHitPolicy(_) => Some(1),
                _ => sample.lines_of_rule.and(rules_touched).map(|_| 0),
            };
            let lost = lost_lines(sample, old, &new);
            assert!(
                most.is_none_or(|most| lost.len() <= most),
                "{edit:?} changed {lost:#?} of\n{old}"
            );
            look(sample, &next, &mut random);
            current = next;
        }
        assert!(refused * 8 <= steps, "{refused} edits of {} were refused", sample.name);
    }
}

#[test]
fn an_edit_means_what_it_says_and_changes_no_other_line() {
    walk(50, |_, _, _| {});
}

fn is_same(a: &Finding, b: &Finding) -> bool {
    let key =
        |it: &Finding| it.detail.as_ref().map(|it| (it.rules.clone(), it.missing_cells.clone()));
    a.code == b.code && key(a) == key(b)
}

#[test]
fn a_fix_takes_its_finding_away_and_leaves_the_rest_of_the_file() {
    let mut seen = Vec::new();
    walk(30, |sample, current, random| {
        let (found, old) = (findings(current), current.file.original_text());
        let Some(index) = random.choice(0..found.len()) else { return };
        let fixes = fixes_of_build(current, found, &[index]);
        for fix in fixes.iter().filter(|fix| !fix.title.starts_with("Insert the witness")) {
            let new = apply(old, &fix.edits().expect("what is offered can be done"));
            let next = build(sample.name, &new);
            assert_no_errors(&next);
            assert_rest_is_kept(sample, &new);
            let (before, after) = (Shown::of(current), Shown::of(&next));
            let verb = fix.title.split(' ').next().unwrap().to_owned();
            match &*verb {
                // The rules are numbered anew.
                "Remove" => assert_eq!(after.rules.len() + 1, before.rules.len(), "{new}"),
                "Simplify" => {
                    assert!(after.rules.len() < before.rules.len(), "{new}");
                    assert_decide_alike(sample, current, &next);
                }
                _ => {
                    let remains = findings(&next).iter().any(|it| is_same(it, &found[index]));
                    assert!(!remains, "{} on\n{old}\ngave\n{new}", fix.title);
                }
            }
            if verb == "Add" {
                assert!(findings(&next).iter().any(|it| it.code == Code::UnfinishedCell), "{new}");
            }
            if verb == "Narrow" {
                assert_eq!(lost_lines(sample, old, &new).len(), 1, "{} gave\n{new}", fix.title);
            }
            seen.push((sample.name, verb));
        }
    });
    for sample in SAMPLES {
        for verb in ["Narrow", "Add", "Use", "Silence"] {
            assert!(seen.contains(&(sample.name, verb.into())), "no `{verb}` for {}", sample.name);
        }
    }
    for verb in ["Remove", "Simplify"] {
        assert!(seen.iter().any(|it| it.1 == verb && !it.0.ends_with(".tl")), "no `{verb}`");
    }
}

/// Runs both on each side of every constant of the samples.
fn assert_decide_alike(sample: &Sample, old: &Build, new: &Build) {
    let table = preview::tables_of(old, &[]).swap_remove(0);
    let tiers = ["\"gold\"", "\"basic\"", "\"a&b\"", "\"other\""];
    for (tier, kg) in tiers
        .into_iter()
        .flat_map(|tier| ["1", "2.5", "5", "10.5", "15", "20", "30"].map(|kg| (tier, kg)))
    {
        let input = |input: &preview::Variable| match &*input.name {
            "tier" => tier.to_owned(),
            "kg" => kg.to_owned(),
            _ => input.example.as_ref().map_or("null".into(), ToString::to_string),
        };
        let inputs: Vec<_> = table.inputs.iter().map(input).collect();
        let [old, new] =
            [old, new].map(|it| preview::evaluation(it, &table.name, None, &inputs, &false.into()));
        // A repeated rule is dropped, and with it the ambiguity between the two.
        if old["error"]["code"] != "ambiguous-rules" {
            assert_eq!(old["value"], new["value"], "{inputs:?} in {}", sample.name);
        }
    }
}
