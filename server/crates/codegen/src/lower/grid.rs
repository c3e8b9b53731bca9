//! Selection by rule masks: each condition takes the rules that fail it out of the running.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tl_program::{
    LocalId, Type, Value,
    ir::{Cell, Comparison, Condition, Grid, HitPolicy, Test, VariableId},
};

use super::{Lowering, cell::is_constant};
use crate::{
    code::{Code, EvaluationKind},
    dialect::{Choice, Dialect, Running},
    pieces::Pieces,
    steps::Step,
};

/// A row with more constant tests than this becomes data, and more rules than this are halved.
const LONGEST_CHAIN: usize = 12;

/// A test, and the rules that have it.
type Tested<'ir> = (&'ir Test, Vec<usize>);

impl<D: Dialect> Lowering<'_, '_, D> {
    pub(super) fn grid(&mut self, grid: &Grid) {
        let running =
            Running { name: self.function.names.fresh("running"), rules: grid.rules.len() };
        self.function.masks.push(running.clone());
        let entry = match grid.entries.len() {
            ..=1 => Code::fixed(0),
            _ => Code::fixed(self.temporary("entered", &Type::Int)),
        };
        let mut tested = 0;
        for index in 0..grid.entries.len() {
            let row = grid.entries[index].row;
            grid.conditions[tested..row].iter().for_each(|row| self.row(row, &running));
            self.enter(grid, index, &running, &entry);
            tested = row;
        }
        grid.conditions[tested..].iter().for_each(|row| self.row(row, &running));
        if grid.hit == HitPolicy::All {
            return self.run_all(grid, &running, &entry);
        }

        let routine = self.function.routine;
        let entry_names = grid.entries.iter().map(|entry| routine.entry_name(entry)).collect();
        let choice = Choice { table: &routine.name, grid, entry_names, alike: alike(grid) };
        if let Some(compared) = grid.compared_variables(self.outline.program) {
            return self.run_agreeing(&choice, &compared, &running, &entry);
        }
        let rule = self.dialect.choose(&running, &choice, &entry);
        let rule = self.hold(rule, "rule", &Type::Int);
        self.run_one(grid, &running, &rule, 0..grid.rules.len());
    }

    /// Starts selection at an entry. Selection from above goes round this.
    fn enter(&mut self, grid: &Grid, index: usize, running: &Running, number: &Code) {
        let entry = &grid.entries[index];
        let onward = self.function.new_label(&format!("condition {}", entry.row + 1));
        if index > 0 {
            self.push(Step::Goto(onward));
        }
        self.extend(entry.label.iter().map(|label| Step::Label(self.label(*label))).collect());
        let live = Vec::from_iter((0..grid.rules.len()).filter(|&rule| grid.is_live(entry, rule)));
        self.extend(D::start(running, &live));
        if grid.entries.len() > 1 {
            self.push(Step::Assign(number.text.clone(), index.to_string()));
        }
        self.push(Step::Label(onward));
    }

    fn row(&mut self, condition: &Condition, running: &Running) {
        let tests = tests_of(condition);
        if tests.is_empty() {
            return;
        }
        self.push(Step::Comment(condition.stub.to_string()));
        let Some(subject) = &condition.subject else {
            return self.each_test(&tests, &Code::fixed(""), &Type::Null, running);
        };
        let (mut steps, code) = self.apart(|this| this.expr(subject));
        let is_harmless = steps.is_empty() && code.evaluation < EvaluationKind::Fallible;
        let tested = Vec::from_iter(tests.iter().flat_map(|(_, rules)| rules).copied());
        steps.extend(self.apart(|this| this.narrow(tests, code, &subject.ty, running)).0);
        if is_harmless {
            self.extend(steps);
        } else {
            self.push(Step::If(D::meets(running, &tested).text, steps, Vec::new()));
        }
    }

    fn narrow(&mut self, tests: Vec<Tested<'_>>, subject: Code, ty: &Type, running: &Running) {
        let (constant, others): (Vec<_>, Vec<_>) =
            tests.into_iter().partition(|(test, _)| is_constant(test));
        if *ty == Type::Bool && others.is_empty() {
            let [if_true, if_false] = [true, false].map(|flag| {
                let failing = constant
                    .iter()
                    .filter(|(test, _)| test.accepts(&Value::Bool(flag)) == Some(false));
                D::rule_out(running, &Vec::from_iter(failing.flat_map(|(_, rules)| rules).copied()))
            });
            return self.push(match if_true.is_empty() {
                true => Step::If(D::not(&subject).text, if_false, if_true),
                false => Step::If(subject.text, if_true, if_false),
            });
        }
        let subject = self.subject(subject, ty, others.iter().map(|&(test, _)| test));
        if constant.len() > LONGEST_CHAIN && ty.is_ordered() {
            let mut is_tested = vec![false; running.rules];
            constant.iter().flat_map(|(_, rules)| rules).for_each(|&rule| is_tested[rule] = true);
            let untested = Vec::from_iter((0..running.rules).filter(|&rule| !is_tested[rule]));
            let step =
                self.dialect.narrow(running, &subject, ty, &Pieces::new(&constant, &untested));
            self.push(step);
        } else {
            self.each_test(&constant, &subject, ty, running);
        }
        self.each_test(&others, &subject, ty, running);
    }

    /// A test that could fail runs only while one of its rules is in the running.
    fn each_test(&mut self, tests: &[Tested<'_>], subject: &Code, ty: &Type, running: &Running) {
        for (test, rules) in tests {
            let (steps, mut fails) = self.apart(|this| this.test(subject, ty, test, false));
            if !steps.is_empty() || fails.evaluation == EvaluationKind::Fallible {
                fails =
                    self.lazily(vec![(Vec::new(), D::meets(running, rules)), (steps, fails)], true);
            }
            self.push(Step::If(fails.text, D::rule_out(running, rules), Vec::new()));
        }
    }

    /// Runs the one among `rules` whose number is `chosen`.
    fn run_one(&mut self, grid: &Grid, running: &Running, chosen: &Code, rules: Range<usize>) {
        let (comparison, middle) = match rules.len() {
            0 => return,
            1 => return self.actions(grid, rules.start, running),
            2..=LONGEST_CHAIN => (Comparison::Equal, rules.start + 1),
            count => (Comparison::Less, rules.start + count / 2),
        };
        let bound = if comparison == Comparison::Equal { rules.start } else { middle };
        let [then, otherwise] = [rules.start..middle, middle..rules.end]
            .map(|rules| self.apart(|this| this.run_one(grid, running, chosen, rules)).0);
        let condition = D::compare(comparison, chosen, &Code::fixed(bound), &Type::Int);
        self.push(Step::If(condition.text, then, otherwise));
    }

    /// `hit any` by value: each rule that holds runs from the same state, and all must end alike.
    fn run_agreeing(
        &mut self,
        choice: &Choice<'_>,
        compared: &[LocalId],
        running: &Running,
        entry: &Code,
    ) {
        let grid = choice.grid;
        // Choosing fails both where no rule holds, and where rules with different actions do.
        let failure = self.dialect.choose(running, choice, entry);
        let failure = vec![Step::Assign(self.temporary("rule", &Type::Int), failure.text)];
        self.start_else(grid, running, entry);
        let has_run = Code::fixed(self.temporary("has_run", &Type::Bool));
        let set_has_run =
            |flag| Step::Assign(has_run.text.clone(), D::constant(&Value::Bool(flag)).text);
        self.push(set_has_run(false));
        let (mut restore, mut keep, mut finish, mut differ) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &local in compared {
            let (variable, ty) =
                (self.variable(VariableId::Local(local)), &self.function.routine.local(local).ty);
            let copy = |code: &Code| D::owned(Code { is_shared: true, ..code.clone() }, ty).text;
            let [before, result] =
                ["before", "result"].map(|name| Code::fixed(self.temporary(name, ty)));
            self.push(Step::Assign(before.text.clone(), copy(&variable)));
            restore.push(Step::Assign(variable.text.clone(), copy(&before)));
            keep.push(Step::Assign(result.text.clone(), variable.text.clone()));
            differ.push(D::compare(Comparison::NotEqual, &variable, &result, ty));
            finish.push(Step::Assign(variable.text, result.text));
        }
        keep.push(set_has_run(true));
        let compare =
            vec![Step::If(Code::joined(&differ, D::OR).text, failure.clone(), Vec::new())];
        for rule in 0..grid.rules.len() {
            let (mut steps, ()) = self.apart(|this| this.actions(grid, rule, running));
            steps.push(Step::If(has_run.text.clone(), compare.clone(), keep.clone()));
            steps.extend(restore.iter().cloned());
            self.push(Step::If(D::meets(running, &[rule]).text, steps, Vec::new()));
        }
        self.push(Step::If(has_run.text.clone(), finish, failure));
    }

    /// Where no rule holds, puts the entry's else in the running.
    fn start_else(&mut self, grid: &Grid, running: &Running, entry: &Code) {
        let every = Vec::from_iter(0..grid.rules.len());
        for (index, otherwise) in grid.entries.iter().map(|entry| entry.otherwise).enumerate() {
            let Some(rule) = otherwise else { continue };
            let mut conditions = vec![D::not(&D::meets(running, &every))];
            if grid.entries.len() > 1 {
                conditions.push(D::compare(
                    Comparison::Equal,
                    entry,
                    &Code::fixed(index),
                    &Type::Int,
                ));
            }
            self.push(Step::If(
                Code::joined(&conditions, D::AND).text,
                D::start(running, &[rule]),
                Vec::new(),
            ));
        }
    }

    fn run_all(&mut self, grid: &Grid, running: &Running, entry: &Code) {
        self.start_else(grid, running, entry);
        for rule in 0..grid.rules.len() {
            let (actions, ()) = self.apart(|this| this.actions(grid, rule, running));
            self.push(Step::If(D::meets(running, &[rule]).text, actions, Vec::new()));
        }
    }

    fn actions(&mut self, grid: &Grid, rule: usize, running: &Running) {
        self.push(Step::Comment(grid.rules[rule].name.to_string()));
        for action in &grid.actions {
            if let Some((label, _)) = action.label.filter(|&(_, owner)| owner == rule) {
                self.action_label(self.label(label), grid.hit, running);
            }
            self.closed(action.cells[rule].body.as_deref().unwrap_or_default());
        }
    }

    /// From an action's label one rule runs alone, whatever was selected last.
    fn action_label(&mut self, label: usize, hit: HitPolicy, running: &Running) {
        if hit != HitPolicy::All {
            return self.push(Step::Label(label));
        }
        let onward = self.function.new_label("action");
        self.extend(vec![Step::Goto(onward), Step::Label(label)]);
        self.extend(D::start(running, &[]));
        self.push(Step::Label(onward));
    }
}

/// The tests of a row, in the order in which the engine tries them. Rules share a test that is
/// constant, or that neighbours have.
fn tests_of(condition: &Condition) -> Vec<Tested<'_>> {
    let mut tests: Vec<Tested<'_>> = Vec::new();
    let mut places = FxHashMap::default();
    for (rule, cell) in condition.cells.iter().enumerate() {
        let Cell::Test(test) = &cell.kind else { continue };
        let place = match tests.last() {
            Some((last, _)) if *last == &**test => tests.len() - 1,
            _ if is_constant(test) => *places.entry(&**test).or_insert(tests.len()),
            _ => tests.len(),
        };
        if place == tests.len() {
            tests.push((test, Vec::new()));
        }
        tests[place].1.push(rule);
    }
    tests
}

fn alike(grid: &Grid) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    let first = |rule: usize| {
        let actions = Vec::from_iter(grid.actions.iter().map(|row| row.cells[rule].first_alike));
        *firsts.entry(actions).or_insert(rule)
    };
    (0..grid.rules.len()).filter(|_| grid.hit == HitPolicy::Any).map(first).collect()
}
