//! A random table, its text, and its meaning read rule by rule.

use std::collections::BTreeSet;

use fastrand::Rng;
use tl_program::ir::HitPolicy;

use super::condition::{Condition, ConditionGenerator, Input, Kind, NAMES};

pub struct Table {
    hit: HitPolicy,
    kinds: [Kind; 4],
    is_turned: bool,
    /// Each with whether it has a label. The label of row 0 is `1`.
    stubs: Vec<(String, bool)>,
    rules: Vec<Rule>,
}

struct Rule {
    name: String,
    cells: Vec<Cell>,
    result: u8,
    change: Option<Change>,
    /// The row of the label.
    goto: Option<usize>,
}

#[derive(Clone)]
enum Cell {
    Blank,
    Dash,
    Test(Condition),
    /// An else's mark for its entry.
    Mark,
}

/// What is assigned to `x`.
#[derive(Clone, Copy, PartialEq)]
enum Change {
    Constant(i32),
    Y,
}

/// The row at which selection starts, and the values then.
type State = (usize, Input);

impl Table {
    pub fn random(random: &mut Rng) -> Self {
        use Kind::*;
        let pair = random.choice([Int, Int, Int, Optional, Text, Date, Char]).unwrap();
        let kinds = [
            pair,
            pair,
            random.choice([Int, Decimal, Decimal, Optional, Text, pair]).unwrap(),
            Bool,
        ];
        let (rule_count, row_count) = (random.usize(1..=6), random.usize(1..=4));
        let rows: Vec<_> =
            (0..row_count).map(|_| ConditionGenerator { random, kinds }.row(rule_count)).collect();
        let stubs: Vec<_> =
            rows.iter().map(|(stub, _)| (stub.clone(), random.u8(..5) < 2)).collect();
        let labelled: Vec<_> = (0..row_count).filter(|&row| stubs[row].1).collect();
        let mut columns = Vec::new();
        for rule in 0..rule_count {
            let cell = |(_, cells): &(String, Vec<Condition>)| match random.u8(..8) {
                0..2 => Cell::Blank,
                2 => Cell::Dash,
                _ => Cell::Test(cells[rule].clone()),
            };
            columns.push((format!("R{}", rule + 1), rows.iter().map(cell).collect()));
        }
        let hit = HitPolicy::ALL[random.usize(..6) % 5 % 4];
        if random.u8(..4) == 0 {
            columns.push(("else".to_owned(), vec![Cell::Blank; row_count]));
        }
        if let Some(&row) = random.choice(&labelled).filter(|_| random.u8(..4) == 0) {
            let cells = (0..row_count).map(|own| if own == row { Cell::Mark } else { Cell::Blank });
            columns.push(("else2".to_owned(), cells.collect()));
        }
        let rule = |(name, cells)| Rule {
            name,
            cells,
            result: random.u8(..2),
            change: [Change::Y, Change::Constant(2 * random.i32(0..4))]
                .get(random.usize(..8))
                .copied(),
            goto: random.choice(&labelled).copied().filter(|_| random.bool()),
        };
        let rules = columns.into_iter().map(rule).collect();
        Self { hit, kinds, is_turned: random.bool(), stubs, rules }
    }

    pub fn text(&self) -> String {
        self.text_with(&[])
    }

    /// With further rules that have these cells and no actions.
    pub fn text_with(&self, added: &[Vec<String>]) -> String {
        let stub = |(row, (stub, has_label)): (usize, &(String, bool))| {
            if *has_label { format!("{}: {stub}", row + 1) } else { stub.clone() }
        };
        let corner = if self.is_turned { "rule" } else { "" };
        let line = |name: &str, conditions: Vec<String>, actions: [String; 3]| {
            [vec![name.to_owned()], conditions, vec![String::new()], actions.to_vec()].concat()
        };
        let stubs = self.stubs.iter().enumerate().map(stub).collect();
        let mut lines = vec![line(corner, stubs, ["r =", "x =", "goto"].map(String::from))];
        for rule in &self.rules {
            let change = rule.change.map(|change| match change {
                Change::Constant(value) => self.kinds[0].literal(value),
                Change::Y => "y".to_owned(),
            });
            let actions =
                [Some(rule.result.to_string()), change, rule.goto.map(|row| (row + 1).to_string())];
            lines.push(line(
                &rule.name,
                rule.cells.iter().map(Cell::text).collect(),
                actions.map(Option::unwrap_or_default),
            ));
        }
        lines.extend(
            added.iter().enumerate().map(|(index, cells)| {
                line(&format!("New{index}"), cells.clone(), Default::default())
            }),
        );
        if !self.is_turned {
            lines = (0..lines[0].len())
                .map(|row| lines.iter().map(|line| line[row].clone()).collect())
                .collect();
            lines[self.stubs.len() + 1] = vec!["---".to_owned()];
        }
        lines.insert(1, vec!["---".to_owned()]);
        let grid: String = lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).collect();
        let inputs: Vec<_> = NAMES
            .iter()
            .zip(self.kinds)
            .map(|(name, kind)| format!("{name}: {}", kind.declaration()))
            .collect();
        format!("table T({}) -> (r: int) hit {}\n{grid}end\n", inputs.join(", "), self.hit.name())
    }

    /// Whether a stub is only the start of a condition, so that not every gap can be worded.
    pub fn has_open_stub(&self) -> bool {
        self.stubs.iter().any(|(stub, _)| stub.ends_with('<'))
    }

    pub fn all_states(&self) -> BTreeSet<State> {
        let mut inputs = vec![[None; 4]];
        for (index, kind) in self.kinds.iter().enumerate() {
            let with = |mut input: Input, value| {
                input[index] = value;
                input
            };
            inputs = inputs
                .iter()
                .flat_map(|&input| kind.values().into_iter().map(move |value| with(input, value)))
                .collect();
        }
        let entries = (0..self.stubs.len()).filter(|&row| row == 0 || self.stubs[row].1);
        entries.flat_map(|row| inputs.iter().map(move |&input| (row, input))).collect()
    }

    /// From Head, and from the labels that nothing jumps to.
    pub fn reached_states(&self) -> BTreeSet<State> {
        let is_outer =
            |(row, _): &State| *row == 0 || self.rules.iter().all(|rule| rule.goto != Some(*row));
        let mut reached = BTreeSet::new();
        for start in self.all_states().into_iter().filter(is_outer) {
            let mut state = Some(start);
            while let Some(new) = state.filter(|state| reached.insert(*state)) {
                state = self.next(new);
            }
        }
        reached
    }

    pub fn can_loop(&self) -> bool {
        let lasts =
            |start| std::iter::successors(Some(start), |&state| self.next(state)).nth(40).is_some();
        self.all_states().into_iter().any(lasts)
    }

    /// The overlaps as an entry and two rules, and the gaps as an entry and none.
    pub fn faults(&self, states: BTreeSet<State>) -> BTreeSet<(String, Vec<String>)> {
        let mut faults = BTreeSet::new();
        for state @ (row, _) in states {
            let entry = if self.stubs[row].1 { (row + 1).to_string() } else { "head".to_owned() };
            let pairs = self
                .clashes(state)
                .into_iter()
                .map(|pair| pair.map(|rule| rule.name.clone()).to_vec());
            let is_gap = self.hit != HitPolicy::All && self.chosen(state).is_empty();
            faults.extend(pairs.chain(is_gap.then(Vec::new)).map(|rules| (entry.clone(), rules)));
        }
        faults
    }

    pub fn dead_rules(&self) -> BTreeSet<String> {
        let mut dead: BTreeSet<_> = self.rules.iter().map(|rule| rule.name.clone()).collect();
        for state in self.all_states() {
            for rule in self.chosen(state).into_iter().chain(self.otherwise(state.0)) {
                dead.remove(&rule.name);
            }
        }
        dead
    }

    fn otherwise(&self, row: usize) -> Option<&Rule> {
        let own = self.rules.iter().find(|rule| matches!(rule.cells[row], Cell::Mark));
        own.or(self.rules.iter().find(|rule| rule.name == "else"))
    }

    fn chosen(&self, (row, input): State) -> Vec<&Rule> {
        let holds = |rule: &&Rule| {
            let is_neglected = self.stubs[row].1 && matches!(rule.cells[row], Cell::Blank);
            let passes =
                |cell: &Cell| if let Cell::Test(test) = cell { (test.value)(&input) } else { true };
            !rule.name.starts_with("else") && !is_neglected && rule.cells[row..].iter().all(passes)
        };
        let most = if self.hit == HitPolicy::First { 1 } else { usize::MAX };
        let held: Vec<_> = self.rules.iter().filter(holds).take(most).collect();
        if held.is_empty() { self.otherwise(row).into_iter().collect() } else { held }
    }

    fn clashes(&self, state: State) -> Vec<[&Rule; 2]> {
        let chosen = self.chosen(state);
        let pairs = (0..chosen.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        let clash = |[a, b]: &[&Rule; 2]| match self.hit {
            HitPolicy::Any => (a.result, a.change, a.goto) != (b.result, b.change, b.goto),
            policy => policy == HitPolicy::Unique,
        };
        pairs.map(|pair| pair.map(|index| chosen[index])).filter(clash).collect()
    }

    fn next(&self, state @ (_, mut input): State) -> Option<State> {
        let runs = self.clashes(state).is_empty();
        self.chosen(state).into_iter().filter(|_| runs).find_map(|rule| {
            input[0] = match rule.change {
                Some(Change::Constant(value)) => Some(value),
                Some(Change::Y) => input[1],
                None => input[0],
            };
            Some((rule.goto?, input))
        })
    }
}

impl Cell {
    fn text(&self) -> String {
        match self {
            Self::Blank => "",
            Self::Dash => "-",
            Self::Test(test) => &test.text,
            Self::Mark => "X",
        }
        .to_owned()
    }
}
