//! Describes a finding by what it is about, not by where it stands.
//!
//! Rules are described by their conditions: their names are often only their row numbers, and their
//! outputs change with every price list. So the overlap `Fare: {age: <= 18} and {age: 18..64}` stays
//! the same when a rule is put above it, and becomes another when `18..64` becomes `16..64`.

use rustc_hash::FxHashMap;
use tl_program::{
    Detail, Finding, ItemId, Program,
    ir::{Grid, Routine},
};
use tl_syntax::Span;

pub(crate) struct Fingerprints<'program> {
    program: &'program Program,
    /// By grid, the index of each of its rules.
    rules: FxHashMap<(ItemId, Span), FxHashMap<&'program str, usize>>,
}

impl<'program> Fingerprints<'program> {
    pub(crate) fn new(program: &'program Program) -> Self {
        Self { program, rules: FxHashMap::default() }
    }

    /// The message without the numbers that count lines, rows or rules.
    pub(crate) fn of_message(message: &str) -> String {
        const COUNTED: [&str; 6] = ["line", "row", "rows", "rule", "rules", "column"];
        let is_number = |word: &str| !word.is_empty() && word.bytes().all(|it| it.is_ascii_digit());
        let mut previous = "";
        let words = message.split_whitespace().map(|word| {
            let bare = word.trim_matches(|c: char| !c.is_alphanumeric());
            let follows_noun = COUNTED.contains(&std::mem::replace(&mut previous, word));
            match bare.strip_prefix('R').or(follows_noun.then_some(bare)).filter(|it| is_number(it))
            {
                Some(number) => word.replace(number, "#"),
                None => word.to_owned(),
            }
        });
        Vec::from_iter(words).join(" ")
    }

    pub(crate) fn of_finding(&mut self, finding: &Finding) -> String {
        let place = finding.place.location;
        let routines = &self.program.unit(place.item).routines;
        let Some(detail) = &finding.detail else {
            let named = routines.first().filter(|routine| routine.kind.is_named());
            let owner = named.map(|routine| format!("{}: ", routine.name)).unwrap_or_default();
            return owner + &Self::of_message(&finding.message);
        };
        let grids = Vec::from_iter(routines.iter().flat_map(Routine::grids));
        let around = grids.iter().rfind(|grid| grid.span.contains(place.span));
        let subject = around.or(grids.first()).and_then(|it| self.subject(place.item, it, detail));
        let entry = detail.entry.as_ref().filter(|entry| *entry != "head");
        let entry = entry.map(|entry| format!("@{entry}")).unwrap_or_default();
        // A message with a witness would change with the witness.
        let quoted = || self.program.text(place).lines().next().unwrap_or_default();
        let subject = subject.unwrap_or_else(|| match detail.witness {
            Some(_) => one_line(quoted()),
            None => Self::of_message(&finding.message),
        });
        format!("{}{entry}: {subject}", detail.table)
    }

    /// The missing rule, or the rules concerned.
    fn subject(&mut self, item: ItemId, grid: &'program Grid, detail: &Detail) -> Option<String> {
        if let Some(cells) = &detail.missing_cells {
            return Some(conditions(grid, cells.iter().map(String::as_str)));
        }
        let indices = self.rules.entry((item, grid.span)).or_insert_with(|| {
            grid.rules.iter().enumerate().map(|(index, rule)| (&*rule.name, index)).collect()
        });
        let syntax = &self.program.unit(item).syntax;
        let describe = |&rule: &usize| {
            let text = |span: Span| syntax.text.get(span.range()).unwrap_or_default();
            let cells = grid.conditions.iter().map(|row| text(row.cells[rule].span));
            if grid.rules[rule].is_else { "else".into() } else { conditions(grid, cells) }
        };
        let rules = detail.rules.iter().filter_map(|name| indices.get(name.as_str()));
        let mut rules = Vec::from_iter(rules.map(describe));
        rules.sort();
        (!rules.is_empty()).then(|| rules.join(" and "))
    }
}

/// The cells that test something, each after its stub. Their order does not count.
fn conditions<'text>(grid: &Grid, cells: impl Iterator<Item = &'text str>) -> String {
    let cells = grid.conditions.iter().zip(cells.map(one_line));
    let tests = cells.filter(|(_, cell)| !matches!(cell.as_str(), "" | "-"));
    let mut tests =
        Vec::from_iter(tests.map(|(row, cell)| format!("{}: {cell}", one_line(&row.stub))));
    tests.sort();
    format!("{{{}}}", tests.join("; "))
}

/// The text with one space for each run of them, and with one after a comparison or a comma.
fn one_line(text: &str) -> String {
    let (mut line, mut is_quoted) = (String::new(), false);
    for c in text.trim().chars() {
        let is_due = !is_quoted && line.ends_with(['<', '>', '=', ',']) && !matches!(c, '=' | '>');
        if (is_due || !is_quoted && c.is_whitespace()) && !line.ends_with(' ') {
            line.push(' ');
        }
        line.extend((is_quoted || !c.is_whitespace()).then_some(c));
        is_quoted ^= c == '"';
    }
    line
}
