use rustc_hash::FxHashMap;
use tl_program::ir::{Action, Cell, Condition, Entry, Grid, HitPolicy, Test};
use tl_program::{Type, Value};

use super::{
    Builder, Edge, NodeKind, shortened,
    statements::{push_line, steers},
};

/// In a grid with more rules than this, those that lead to the same place share a node.
const MOST_RULES_APART: usize = 64;

impl Builder<'_> {
    pub(super) fn grid(&mut self, grid: &Grid) {
        let number = self.grid_numbers.get(&std::ptr::from_ref(grid)).copied();
        let entries: Vec<usize> =
            grid.entries.iter().map(|e| self.entry(grid, e, number)).collect();
        let (mut onward, mut waiting) = (Vec::new(), Vec::new());
        for rules in groups(grid) {
            let choices = grid.entries.iter().zip(&entries);
            self.loose =
                choices.filter_map(|(e, &node)| self.choice(grid, e, node, &rules)).collect();
            self.rule(grid, rules, number);
            onward.append(&mut self.loose);
            waiting.append(&mut self.waiting);
        }
        for (entry, &from) in grid.entries.iter().zip(&entries) {
            if grid.hit == HitPolicy::All && entry.otherwise.is_none() {
                onward.push(Edge { from, text: "none".into(), ..Edge::default() });
            }
        }
        self.growing = None;
        self.loose.extend(onward);
        self.waiting.extend(waiting);
    }

    fn entry(&mut self, grid: &Grid, entry: &Entry, number: Option<usize>) -> usize {
        let conditions = grid.conditions.get(entry.row..).unwrap_or_default();
        let span = conditions.first().map_or(grid.span, |condition| condition.span);
        self.waiting.extend(entry.label);
        let index = self.node(NodeKind::Entry, self.routine.entry_name(entry), Some(span));
        self.loose.clear();
        let node = &mut self.chart.nodes[index];
        node.grid = number;
        conditions.iter().for_each(|condition| push_line(&mut node.lines, &condition.stub));
        index
    }

    /// The edge from an entry to those of `rules` that it can choose.
    fn choice(&self, grid: &Grid, entry: &Entry, from: usize, rules: &[usize]) -> Option<Edge> {
        let is_choice = |&rule: &usize| entry.otherwise == Some(rule) || grid.is_live(entry, rule);
        let rules: Vec<usize> = rules.iter().copied().filter(is_choice).collect();
        let text = match *rules {
            [] => return None,
            [rule] if entry.otherwise == Some(rule) => "else".into(),
            [rule] => {
                let conditions = grid.conditions.iter().skip(entry.row);
                let tests: Vec<_> = conditions.filter_map(|row| self.test(row, rule)).collect();
                shortened(&tests.join(", "))
            }
            _ => format!("{} rules", rules.len()),
        };
        Some(Edge { from, to: from, text, rules })
    }

    /// A stub and a cell, read together.
    fn test(&self, condition: &Condition, rule: usize) -> Option<String> {
        let (stub, cell) = (&condition.stub, &condition.cells[rule]);
        let Cell::Test(test) = &cell.kind else { return None };
        let text = self.item.slice(cell.span);
        let is_boolean = condition.subject.as_ref().is_some_and(|subject| subject.ty == Type::Bool);
        let is_word = !stub.contains(|c: char| !c.is_alphanumeric() && c != '_');
        let has_operator = text.starts_with(['<', '>', '=', '!', '≠', '≤', '≥', '∈', '∉'])
            || ["in ", "not in ", "LT ", "LE ", "GT ", "GE ", "EQ ", "NE "]
                .iter()
                .any(|w| text.starts_with(w));
        Some(match &**test {
            _ if has_operator => format!("{stub} {text}"),
            Test::Compare(_, value) if is_boolean => match value.constant() {
                Some(Value::Bool(true)) => stub.to_string(),
                Some(Value::Bool(false)) if is_word => format!("not {stub}"),
                Some(Value::Bool(false)) => format!("not ({stub})"),
                _ => format!("{stub} = {text}"),
            },
            Test::Compare(..) => format!("{stub} = {text}"),
            Test::Holds(_) | Test::Not(_) | Test::Text(..) => format!("{stub} {text}"),
            Test::Range(_) | Test::In(_) | Test::AnyOf(_) => format!("{stub} in {text}"),
        })
    }

    /// The node of rules that steer alike, and what follows it.
    fn rule(&mut self, grid: &Grid, rules: Vec<usize>, number: Option<usize>) {
        let (first, is_alone) = (rules[0], rules.len() == 1);
        let rule = &grid.rules[first];
        let title = match rules.len() {
            1 => rule.name.to_string(),
            count => format!("{} and {} more", rule.name, count - 1),
        };
        let index = self.node(NodeKind::Rule, &title, Some(rule.span));
        (self.chart.nodes[index].grid, self.chart.nodes[index].rules) = (number, rules);
        self.growing = Some(index);
        for action in &grid.actions {
            if let Some((label, _)) = action.label.filter(|&(_, rule)| rule == first) {
                self.label(label);
            }
            let cell = &action.cells[first];
            match &cell.body {
                Some(body) if body.iter().any(steers) => self.statements(body),
                Some(_) if is_alone => self.line(&self.action(action, first), cell.span),
                _ => {}
            }
        }
    }

    fn action(&self, action: &Action, rule: usize) -> String {
        match self.item.slice(action.cells[rule].span) {
            "X" | "x" if !action.stub.ends_with('=') => action.stub.to_string(),
            cell => format!("{} {cell}", action.stub),
        }
    }
}

/// The rules of each node, in order.
fn groups(grid: &Grid) -> Vec<Vec<usize>> {
    let rules = 0..grid.rules.len();
    if rules.len() <= MOST_RULES_APART {
        return rules.map(|rule| vec![rule]).collect();
    }
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut by_steering = FxHashMap::default();
    for rule in rules {
        let steering = grid.actions.iter().enumerate().filter_map(|(row, action)| {
            let cell = &action.cells[rule];
            let matters = action.label.is_some() || cell.body.iter().flatten().any(steers);
            matters.then_some((row, cell.first_alike))
        });
        let key = (grid.rules[rule].is_else.then_some(rule), steering.collect::<Vec<_>>());
        let group = *by_steering.entry(key).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(rule);
    }
    groups
}
