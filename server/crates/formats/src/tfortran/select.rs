//! A grid in FORTRAN: each condition narrows a mask of rules, and exactly one must be left.

use super::generate::Generator;
use super::grid::{Grid, RELATIONS, Test};
use super::line::Label;

impl Generator<'_> {
    pub(super) fn grid(&mut self, grid: &Grid) {
        let entries: Vec<Option<Label>> = (grid.conditions.iter().enumerate())
            .map(|(index, row)| (index == 0 || row.label.is_some()).then(|| self.out.new_label()))
            .collect();
        for (row, tests) in
            entries.iter().enumerate().filter_map(|(row, tests)| Some((row, (*tests)?)))
        {
            self.entry(grid, row);
            if entries.iter().flatten().count() > 1 {
                self.out.go_to(tests);
            }
        }
        for (row, start) in grid.conditions.iter().zip(entries) {
            start.into_iter().for_each(|label| self.out.place(label));
            let (subject, tests) = grid.tests(row);
            for (rule, _, test) in tests {
                let mask = self.mask(rule);
                // A rule that is out is not tested, so one condition can guard the next.
                if let Some(condition) = condition(subject, &test) {
                    self.out.statement(&format!("IF ({mask}) {mask} = {condition}"));
                }
            }
        }
        let rules: Vec<_> = grid.rules.iter().map(|_| self.out.new_label()).collect();
        self.select(grid, &rules);
        self.actions(grid, &rules);
    }

    fn mask(&self, rule: usize) -> String {
        format!("{}MASK({})", self.prefix, rule + 1)
    }

    /// Starts the mask and the else rule. At a label, a rule that is blank in its row is neglected.
    fn entry(&mut self, grid: &Grid, index: usize) {
        let (row, p) = (&grid.conditions[index], self.prefix.clone());
        row.label.into_iter().for_each(|label| self.out.place(label));
        self.out.repeat(&format!("{p}I"), grid.rules.len(), &[format!("{p}MASK({p}I) = .TRUE.")]);
        let is_out =
            |&rule: &usize| grid.is_else(rule) || row.label.is_some() && row.entry(rule).is_none();
        for rule in (0..grid.rules.len()).filter(is_out) {
            self.out.statement(&format!("{} = .FALSE.", self.mask(rule)));
        }
        self.out
            .statement(&format!("{p}RULE = {}", grid.else_at(index).map_or(0, |rule| rule + 1)));
    }

    fn select(&mut self, grid: &Grid, rules: &[Label]) {
        let p = self.prefix.clone();
        let say = |words: String| format!("WRITE (0, '(A)') '{}'", words.replace('\'', "''"));
        self.out.statement(&format!("{p}HITS = 0"));
        let count = [
            format!("IF ({p}MASK({p}I)) {p}HITS = {p}HITS + 1"),
            format!("IF ({p}MASK({p}I)) {p}RULE = {p}I"),
        ];
        self.out.repeat(&format!("{p}I"), rules.len(), &count);
        self.out.statement(&format!("IF ({p}HITS .GT. 1) THEN"));
        let several = say(format!("ambiguous-rules: these rules of table {} hold:", grid.table));
        self.out.statement(&format!("  {several}"));
        for (rule, name) in grid.rules.iter().enumerate().filter(|&(rule, _)| !grid.is_else(rule)) {
            self.out.statement(&format!(
                "  IF ({}) {}",
                self.mask(rule),
                say(format!("  {}", name.text))
            ));
        }
        self.out.statement("  STOP 1");
        self.out.statement("END IF");
        self.out.choose(rules, &format!("{p}RULE"));
        self.out.statement(&say(format!("no-rule: no rule of table {} holds", grid.table)));
        self.out.statement("STOP 1");
    }

    fn actions(&mut self, grid: &Grid, rules: &[Label]) {
        let mut statements = vec![Vec::new(); rules.len()];
        for row in &grid.actions {
            row.statements()
                .for_each(|(rule, statement)| statements[rule].push((row.label, statement.text)));
        }
        let below = self.out.new_label();
        for ((name, &start), statements) in grid.rules.iter().zip(rules).zip(statements) {
            self.out.comment(&format!("RULE {}", name.text));
            self.out.place(start);
            for (label, statement) in &statements {
                label.iter().for_each(|&label| self.out.place(label));
                self.statement(statement);
            }
            if statements.last().is_none_or(|(_, last)| super::line::jump_target(last).is_none()) {
                self.out.go_to(below);
            }
        }
        self.out.place(below);
    }
}

fn condition(subject: &str, test: &Test<'_>) -> Option<String> {
    Some(match test {
        Test::Any => return None,
        Test::Is(true) => subject.to_owned(),
        Test::Is(false) => format!(".NOT. ({subject})"),
        Test::Whole(condition) => condition.clone(),
        Test::Compare(comparison, operand) => {
            let (word, ..) = RELATIONS.iter().find(|(.., relation)| relation == comparison)?;
            // Arithmetic binds tighter than any relation, so neither side needs brackets.
            format!("{subject} .{word}. {operand}")
        }
    })
}
