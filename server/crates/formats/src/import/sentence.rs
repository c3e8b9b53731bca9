//! A rule as a sentence, in the words of the file that it stands in.

use super::feel::{Expr, Test};
use super::model::{Entry, Logic, Model, Role, Rule, Table, Tests};
use super::{HitPolicy, Origin};
use crate::naming::in_backticks;

/// The tables of an imported file, kept to answer what a place in it means.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sentences {
    tables: Vec<TableWords>,
}

#[derive(Clone, Debug)]
struct TableWords {
    hit: HitPolicy,
    inputs: Vec<String>,
    outputs: Vec<String>,
    rules: Vec<RuleWords>,
}

#[derive(Clone, Debug)]
struct RuleWords {
    name: String,
    origin: Origin,
    is_default: bool,
    conditions: Vec<CellWords>,
    results: Vec<CellWords>,
}

#[derive(Clone, Debug)]
struct CellWords {
    origin: Origin,
    written: std::sync::Arc<str>,
    wording: Wording,
}

/// How a cell joins its heading in a sentence.
#[derive(Clone, Copy, Debug)]
enum Wording {
    Silent,
    Is,
    IsIn,
    IsAnyOf,
    /// The cell is a whole condition.
    Alone,
}

impl Sentences {
    pub(super) fn of(model: &Model) -> Self {
        let tables = model.decisions.iter().filter(|decision| decision.role == Role::Own);
        let tables = tables.filter_map(|decision| match &decision.logic {
            Logic::Table(table) => Some(TableWords::of(table)),
            Logic::Values(_) => None,
        });
        Self { tables: tables.collect() }
    }

    pub fn at(&self, place: &Origin) -> Option<(Origin, String)> {
        self.tables.iter().find_map(|table| {
            table.rules.iter().find_map(|rule| {
                let cells = rule.conditions.iter().chain(&rule.results).map(|cell| &cell.origin);
                let found = cells.chain([&rule.origin]).find(|origin| origin.contains(place))?;
                Some((found.clone(), table.sentence(rule)))
            })
        })
    }
}

impl TableWords {
    fn of(table: &Table) -> Self {
        let words = |rule: &Rule, is_default| RuleWords {
            name: rule.name.clone(),
            origin: rule.origin.clone(),
            is_default,
            conditions: rule.conditions.iter().map(CellWords::condition).collect(),
            results: rule.results.iter().map(CellWords::result).collect(),
        };
        let rules = table.rules.iter().map(|rule| words(rule, false));
        Self {
            hit: table.hit,
            inputs: table.inputs.iter().map(|input| input.subject.written.to_string()).collect(),
            outputs: table.outputs.iter().map(|output| output.name.clone()).collect(),
            rules: rules.chain(table.default.iter().map(|rule| words(rule, true))).collect(),
        }
    }

    fn sentence(&self, rule: &RuleWords) -> String {
        let phrases = |headings: &[String], cells: &[CellWords]| {
            let phrases = headings.iter().zip(cells).filter_map(|(name, cell)| cell.phrase(name));
            phrases.collect::<Vec<_>>().join(" and ")
        };
        let when = match phrases(&self.inputs, &rule.conditions) {
            _ if rule.is_default => "if no other rule holds".to_owned(),
            tests if tests.is_empty() => "in every case".to_owned(),
            tests => format!("if {tests}"),
        };
        let then = match phrases(&self.outputs, &rule.results) {
            results if results.is_empty() => "there is no value".to_owned(),
            results => results,
        };
        let among = match self.hit {
            _ if rule.is_default => "",
            HitPolicy::Unique | HitPolicy::Any => "",
            HitPolicy::First => " An earlier rule that holds comes first.",
            HitPolicy::Priority => " A rule with an output of higher priority comes first.",
            HitPolicy::All | HitPolicy::RuleOrder | HitPolicy::OutputOrder => {
                " Every rule that holds adds to the list."
            }
            HitPolicy::Sum => " The values of all rules that hold are added.",
            HitPolicy::Min => " The least value of all rules that hold is taken.",
            HitPolicy::Max => " The greatest value of all rules that hold is taken.",
            HitPolicy::Count => " The rules that hold are counted.",
        };
        format!("Rule {}: {when}, then {then}.{among}", in_backticks(&rule.name))
    }
}

impl CellWords {
    fn new<T>(entry: &Entry<T>, wording: Wording) -> Self {
        Self { origin: entry.origin.clone(), written: entry.written.clone(), wording }
    }

    fn condition(entry: &Entry<Tests>) -> Self {
        let wording = match entry.read.as_deref() {
            Ok([]) => Wording::Silent,
            Ok([Test::Holds(_)]) | Err(_) => Wording::Alone,
            Ok([Test::Range(_)]) => Wording::IsIn,
            Ok([_]) => Wording::Is,
            Ok(_) => Wording::IsAnyOf,
        };
        Self::new(entry, wording)
    }

    fn result(entry: &Entry<Expr>) -> Self {
        let is_blank = matches!(&*entry.written, "" | "-");
        Self::new(entry, if is_blank { Wording::Silent } else { Wording::Is })
    }

    fn phrase(&self, heading: &str) -> Option<String> {
        let verb = match self.wording {
            Wording::Silent => return None,
            Wording::Alone => return Some(in_backticks(&self.written)),
            Wording::Is => "is",
            Wording::IsIn => "is in",
            Wording::IsAnyOf => "is any of",
        };
        Some(format!("{} {verb} {}", in_backticks(heading), in_backticks(&self.written)))
    }
}

#[cfg(test)]
mod tests {
    use tl_program::Limits;

    use crate::import::{Format, Options, Origin, import};

    #[test]
    fn a_cell_gives_its_rule_in_the_words_of_the_file() {
        let file = "zone,age,member,fee\n\"EU, US\",18-64,-,4.90\nhome,65+,yes,0\n";
        let (options, limits) = (Options::default(), Limits::default());
        let import = import(Format::Csv, "fees.csv", file.as_bytes(), &options, &limits);
        let at = file.find("8-64").unwrap();
        let (cell, sentence) = import.sentence_at(&Origin::Text(at..at)).unwrap();
        assert_eq!(cell, Origin::Text(at - 1..at + 4));
        assert_eq!(
            sentence,
            "Rule `R1`: if `zone` is any of `EU, US` and `age` is in `18-64`, then `fee` is `4.90`."
        );
        assert_eq!(import.sentence_at(&Origin::Text(7..7)), None);
    }
}
