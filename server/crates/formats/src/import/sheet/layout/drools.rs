//! The decision tables of Drools.
//!
//! ```text
//! RuleTable Fare
//! CONDITION        CONDITION       ACTION                 what each column is
//! $r: Rider                                               the fact
//! age >= $param    age < $param    $r.setFare($param);    a snippet, which each cell fills in
//! From age         Below age       Fare                   labels
//! 0                18              0
//! ```
//!
//! [`snippet`] fills in the cells, and [`java`] finds the constraints and the setters in the
//! result. Every rule that matches fires, so [`tables`] puts each field's rules under `hit any`.

mod facts;
mod java;
mod snippet;
mod tables;

use self::facts::Facts;
use self::java::{Condition, Effect};
use super::{Found, Search};
use crate::finding::{ImportFinding, excerpt};
use crate::import::Origin;
use crate::import::sheet::column;
use crate::import::sheet::page::{At, Cell, Marking, Page, Stored};
use crate::import::sheet::words::{after, is_among};

const GROUP_IN_FOCUS: &str = "group in focus";
/// That of a rule which names none.
const MAIN_GROUP: &str = "MAIN";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Keyword {
    Condition,
    Action,
    Name,
    Description,
    Priority,
    /// The rule fires only while its group has the focus.
    AgendaGroup,
    /// The same, and it wins over an agenda group.
    RuleFlowGroup,
    /// Of the rules in one such group, only the first fires.
    ActivationGroup,
    Enabled,
    Effective,
    Expires,
    /// It tells when or how often a rule fires, but not what it decides.
    Other,
}

/// Each with its letter.
const KEYWORDS: &[(&str, &str, Keyword)] = &[
    ("CONDITION", "C", Keyword::Condition),
    ("ACTION", "A", Keyword::Action),
    ("NAME", "N", Keyword::Name),
    ("DESCRIPTION", "I", Keyword::Description),
    ("PRIORITY", "P", Keyword::Priority),
    ("SALIENCE", "P", Keyword::Priority),
    ("AGENDA-GROUP", "G", Keyword::AgendaGroup),
    ("RULEFLOW-GROUP", "R", Keyword::RuleFlowGroup),
    ("ACTIVATION-GROUP", "X", Keyword::ActivationGroup),
    ("ENABLED", "B", Keyword::Enabled),
    ("DATE-EFFECTIVE", "V", Keyword::Effective),
    ("DATE-EXPIRES", "Z", Keyword::Expires),
    ("DURATION", "D", Keyword::Other),
    ("TIMER", "T", Keyword::Other),
    ("CALENDARS", "E", Keyword::Other),
    ("NO-LOOP", "U", Keyword::Other),
    ("LOCK-ON-ACTIVE", "L", Keyword::Other),
    ("AUTO-FOCUS", "F", Keyword::Other),
    ("METADATA", "@", Keyword::Other),
];

struct Column {
    at: usize,
    keyword: Keyword,
    /// The pattern of the fact that a condition tests, or the object that an action calls.
    object: String,
    snippet: Cell,
}

/// What stands above the rules of a `RuleTable`.
struct Head {
    name: String,
    title: Cell,
    start: At,
    /// The row at which the next table starts.
    end: usize,
    columns: Vec<Column>,
    facts: Facts,
}

/// One row, with its snippets filled in. Each part has the column that it came from.
struct Rule<'page> {
    head: &'page Head,
    name: String,
    origin: Origin,
    notes: Vec<String>,
    priority: i64,
    activation_group: Option<&'page str>,
    conditions: Vec<(Condition, &'page Cell, &'page Column)>,
    effects: Vec<(Effect, &'page Cell, &'page Column)>,
}

fn keyword(cell: &Cell) -> Option<Keyword> {
    let word = cell.text.trim_end_matches('.');
    KEYWORDS.iter().find(|(long, short, _)| is_among(word, &[long, short])).map(|it| it.2)
}

/// The name after `RuleTable`, without the parameters of old sheets.
fn table_name(cell: &Cell) -> Option<&str> {
    let (_, rest) =
        cell.text.split_at_checked(9).filter(|(tag, _)| tag.eq_ignore_ascii_case("RuleTable"))?;
    let is_parameters = |(_, inside): &(&str, &str)| inside.contains(char::is_alphabetic);
    Some(
        rest.split_once('(')
            .filter(is_parameters)
            .map_or(rest, |(name, _)| name)
            .trim_matches([' ', '-']),
    )
}

fn table_starts(page: &Page) -> Vec<At> {
    let is_start = |&((row, column), cell): &(At, &Cell)| {
        table_name(cell).is_some()
            && !cell.is_copy
            && page.row_part(row + 1, &(column..=usize::MAX)).any(|(_, it)| keyword(it).is_some())
    };
    page.cells().filter(is_start).map(|(at, _)| at).collect()
}

/// Whether a page has a table of Drools, or the remains of one.
pub(super) fn is_marked(page: &Page) -> bool {
    let has = |word: &str| page.cells().take(400).any(|(_, cell)| &*cell.text == word);
    !table_starts(page).is_empty() || has("RuleSet") && has("CONDITION")
}

impl Search<'_> {
    pub(super) fn drools_tables(&mut self, pages: &[&Page]) -> Found {
        let mut found = Vec::new();
        for page in pages {
            let starts = table_starts(page);
            if let Some(origin) = page.start().filter(|_| starts.is_empty()) {
                let message = format!(
                    "`{}` has no cell that starts with `RuleTable`, so Drools finds no rules in it",
                    page.name
                );
                if is_marked(page) {
                    found.push(Err(ImportFinding::error(origin, message)
                        .with_help("write `RuleTable` and a name above the first `CONDITION`")));
                } else {
                    self.findings.push(ImportFinding::note(origin, message));
                }
            }
            let mut heads = Vec::new();
            for (index, &start) in starts.iter().enumerate() {
                let end = starts.get(index + 1).map_or(usize::MAX, |next| next.0);
                let title = page.cell(start);
                let name = table_name(&title).filter(|name| !name.is_empty());
                let name = name.unwrap_or(&page.name).to_owned();
                match columns(page, start) {
                    Ok(columns) => {
                        let facts = Facts::of(columns.iter().map(|column| &*column.object));
                        heads.push(Head { name, title, start, end, columns, facts });
                    }
                    Err(error) => found.push(Err(error)),
                }
            }
            let mut rules = Vec::new();
            for head in &heads {
                match self.drools_rules(page, head) {
                    Ok(own) => rules.extend(own),
                    Err(error) => found.push(Err(error)),
                }
            }
            found.extend(self.split_by_effect(page, &rules));
        }
        found
    }

    fn drools_rules<'page>(
        &mut self,
        page: &'page Page,
        head: &'page Head,
    ) -> Result<Vec<Rule<'page>>, ImportFinding> {
        let &Head { ref name, ref title, start: (top, left), end, ref columns, .. } = head;
        let span = left..=columns.last().map_or(left, |last| last.at);
        let rows: Vec<_> =
            (top + 5..end).take_while(|&row| page.row_part(row, &span).next().is_some()).collect();
        self.check_area(rows.len(), columns.len(), &title.origin)?;
        let gap = top + 5 + rows.len();
        let mut later = (gap..end.min(gap + 4)).filter_map(|row| page.row_part(row, &span).next());
        const SETTINGS: &[&str] = &[
            "variables",
            "functions",
            "import",
            "queries",
            "declare",
            "notes",
            "ruleset",
            "sequential",
        ];
        if let Some((_, cell)) =
            later.next().filter(|(_, cell)| after(&cell.text, SETTINGS).is_none())
        {
            let message = format!(
                "{} is in no rule, since a table of Drools ends at an empty row",
                excerpt(&cell.text)
            );
            self.findings.push(ImportFinding::warning(cell.origin.clone(), message));
        }
        let is_sequential = page.cells().take(400).any(|((row, column), cell)| {
            cell.is_any_of(&["sequential"])
                && page.cell((row, column + 1)).is_any_of(&["true", "yes", "1"])
        });
        let mut rules = Vec::new();
        for (index, &row) in rows.iter().enumerate() {
            let mut rule = Rule {
                head,
                name: format!("R{}", index + 1),
                origin: page
                    .row_part(row, &span)
                    .next()
                    .map_or(title.origin.clone(), |(_, it)| it.origin.clone()),
                notes: page
                    .row_part(row, &(0..=left - 1))
                    .map(|(_, it)| it.text.to_string())
                    .collect(),
                priority: 0,
                activation_group: None,
                conditions: Vec::new(),
                effects: Vec::new(),
            };
            if self.fill(&mut rule, page, row)? {
                rules
                    .push(Rule { priority: if is_sequential { 0 } else { rule.priority }, ..rule });
            }
        }
        if rules.is_empty() {
            let message = format!(
                "`{name}` has no rules: they start on the fifth row below `RuleTable`, after the labels"
            );
            self.findings.push(ImportFinding::warning(title.origin.clone(), message));
        }
        Ok(rules)
    }

    /// Tells whether the rule is enabled.
    fn fill<'page>(
        &mut self,
        rule: &mut Rule<'page>,
        page: &'page Page,
        row: usize,
    ) -> Result<bool, ImportFinding> {
        let Head { columns, facts, .. } = rule.head;
        for column in columns {
            let Some(cell) = page.get((row, column.at)) else { continue };
            if let Stored::Unusable(why) = cell.stored {
                return Err(column::error(cell, why));
            }
            let filled = || snippet::filled(column, cell);
            let constraint =
                |field: &str, test: &str| (Condition::on(field, test, &cell.text), cell, column);
            match column.keyword {
                Keyword::Condition => rule.conditions.extend(
                    java::conditions(&column.object, &filled()?)
                        .into_iter()
                        .map(|it| (facts.in_condition(it), cell, column)),
                ),
                Keyword::Action => rule.effects.extend(
                    java::effects(&column.object, &filled()?)
                        .into_iter()
                        .map(|it| (facts.in_effect(it), cell, column)),
                ),
                Keyword::Name => rule.name = crate::naming::tidy_name(&cell.text),
                Keyword::Description => rule.notes.push(cell.text.to_string()),
                Keyword::Priority => rule.priority = cell.text.parse().unwrap_or(0),
                Keyword::ActivationGroup => rule.activation_group = Some(&cell.text),

                Keyword::Effective => rule.conditions.push(constraint("today", ">=")),
                Keyword::Expires => rule.conditions.push(constraint("today", "<")),
                Keyword::Enabled if cell.is_any_of(&["false", "no", "0"]) => {
                    self.findings.push(ImportFinding::note(
                        cell.origin.clone(),
                        "this rule is not enabled, and is left out",
                    ));
                    return Ok(false);
                }
                Keyword::Enabled
                | Keyword::AgendaGroup
                | Keyword::RuleFlowGroup
                | Keyword::Other => {}
            }
        }
        let of_kind = |keyword| columns.iter().filter(move |column| column.keyword == keyword);
        let mut groups = of_kind(Keyword::RuleFlowGroup).chain(of_kind(Keyword::AgendaGroup));
        let named = groups
            .clone()
            .find_map(|column| page.get((row, column.at)).map(|cell| (&*cell.text, cell, column)));
        let main = groups.next().map(|column| (MAIN_GROUP, &column.snippet, column));
        rule.conditions.extend(named.or(main).map(|(group, cell, column)| {
            (Condition::on(GROUP_IN_FOCUS, "==", group), cell, column)
        }));
        Ok(true)
    }
}

fn columns(page: &Page, (top, left): At) -> Result<Vec<Column>, ImportFinding> {
    let mut columns: Vec<Column> = Vec::new();
    for (at, cell) in page.row_part(top + 1, &(left..=usize::MAX)) {
        let Some(keyword) = keyword(cell) else {
            let message = format!("{} is no kind of column that Drools knows", excerpt(&cell.text));
            return Err(ImportFinding::error(cell.origin.clone(), message)
                .with_help("write CONDITION, ACTION or an attribute such as PRIORITY"));
        };
        // A file of text cannot merge cells, so a fact is written once, or ends in three dots.
        let object = match (page.get((top + 2, at)), columns.last()) {
            (Some(object), _) => object.text.trim_end_matches("...").to_owned(),
            (None, Some(last)) if keyword == Keyword::Condition && last.keyword == keyword => {
                last.object.clone()
            }
            _ => String::new(),
        };
        if object.contains("$param") || object.contains("$1") {
            return Err(ImportFinding::error(
                page.cell((top + 2, at)).origin,
                "this row names the facts, but holds a snippet",
            )
            .with_help("put an empty row above the snippets"));
        }
        let snippet = Cell { marking: Marking::Plain, ..page.cell((top + 3, at)) };
        columns.push(Column { at, keyword, object, snippet });
    }
    Ok(columns)
}
