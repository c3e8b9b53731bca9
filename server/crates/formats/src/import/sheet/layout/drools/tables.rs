//! The rules of one sheet, as tables that mean what Drools does with them.
//!
//! Every rule that matches fires. That is a fault only where two set one field to different
//! values, so the fields that the same rules set make a table under `hit any`. Where no rule
//! fires, its else rule gives `null`. All other actions make a table under `hit all`, which lists
//! them. The rules of an activation group exclude each other, and make a table under `hit first`.
//! A field or a group that several `RuleTable`s share gets one table, with the rules of them all.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::java::{Condition, Effect, last_step, quoted};
use super::{GROUP_IN_FOCUS, Head, MAIN_GROUP, Rule};
use crate::finding::{ImportFinding, check_size, excerpt};
use crate::import::HitPolicy;
use crate::import::sheet::layout::{Arrangement, Found, Line, RawTable, RuleHead, Search, Subject};
use crate::import::sheet::page::{Cell, Page};
use crate::naming::tidy_name;

const JAVA: &str = "it is Java, so it is read as an unknown condition";

/// Some rules, and what they give: these fields, or else their other actions.
struct Part<'rules> {
    suffix: String,
    hit: HitPolicy,
    rules: Vec<&'rules Rule<'rules>>,
    fields: Vec<&'rules str>,
    lists_actions: bool,
}

impl Part<'_> {
    /// The `RuleTable`s that its rules come from, in the order of the sheet.
    fn heads(&self) -> Vec<&Head> {
        let mut heads = Vec::from_iter(self.rules.iter().map(|rule| rule.head));
        heads.sort_by_key(|head| head.start);
        heads.dedup_by_key(|head| head.start);
        heads
    }
}

impl Search<'_> {
    pub(super) fn split_by_effect(&mut self, page: &Page, rules: &[Rule<'_>]) -> Found {
        let mut parts = parts(rules);
        parts.sort_by_cached_key(|part| {
            part.heads().iter().map(|head| head.start).collect::<Vec<_>>()
        });
        self.note_unchecked_groups(&parts);
        let are_peers = |a: &Part<'_>, b: &Part<'_>| {
            a.heads().iter().map(|it| it.start).eq(b.heads().iter().map(|it| it.start))
        };
        let mut tables = Vec::new();
        for peers in parts.chunk_by(are_peers) {
            tables.extend(peers.iter().map(|part| self.part_table(page, part, peers)));
        }
        tables
    }

    /// `peers` are all the parts that come from the same `RuleTable`s.
    fn part_table(
        &mut self,
        page: &Page,
        part: &Part<'_>,
        peers: &[Part<'_>],
    ) -> Result<RawTable, ImportFinding> {
        // A field keeps its object only where two objects have it.
        let shown = |field: &'_ str| {
            let mut others = peers.iter().flat_map(|peer| &peer.fields);
            let is_shared = others.any(|it| *it != field && last_step(it) == last_step(field));
            if is_shared { field } else { last_step(field) }.to_owned()
        };
        let heads = part.heads();
        let title = &heads[0].title;
        let setting = peers.iter().filter(|peer| !peer.fields.is_empty()).count();
        let mut name = Vec::from_iter(heads.iter().map(|head| &*head.name)).join(" + ");
        if heads.len() > 1 {
            let message = format!(
                "{} tables share `{}`, so those of their rules are checked together",
                heads.len(),
                shown(&part.suffix)
            );
            self.findings.push(ImportFinding::note(title.origin.clone(), message));
        }
        if peers.len() > 1 && (setting != 1 || part.fields.is_empty()) {
            name = format!("{name}.{}", shown(&part.suffix));
        }
        let mut table =
            RawTable::new(tidy_name(&name), title.origin.clone(), Arrangement::Drools, page);
        table.hit = Some(part.hit);
        let head = |rule: &&Rule<'_>| RuleHead {
            name: Some(match heads.len() {
                1 => rule.name.clone(),
                _ => tidy_name(&format!("{} {}", rule.head.name, rule.name)),
            }),
            origin: rule.origin.clone(),
            notes: rule.notes.clone(),
        };
        table.rules = part.rules.iter().map(head).collect();
        table.inputs = self.inputs(&part.rules, title)?;
        // The rules of a `RuleTable` that has no column of groups are in the main one.
        for line in table.inputs.iter_mut().filter(|line| &*line.heading.text == GROUP_IN_FOCUS) {
            let blanks = line.cells.iter_mut().filter(|cell| cell.is_blank());
            blanks.for_each(|cell| *cell = cell.reworded(&quoted(MAIN_GROUP)));
        }
        let outputs = part.fields.iter();
        table.outputs = outputs
            .map(|field| self.output(field, &shown(field), &part.rules, &table.inputs, title))
            .collect();
        table.outputs.extend(part.lists_actions.then(|| actions(&part.rules, title)));
        if part.hit != HitPolicy::All {
            table.rules.push(RuleHead {
                name: Some("else".into()),
                origin: title.origin.clone(),
                notes: vec!["tl: allow(dead-rule)".into()],
            });
            let lines = table.inputs.iter_mut().chain(&mut table.outputs);
            lines.for_each(|line| line.cells.push(title.reworded("")));
        }
        Ok(table)
    }

    fn note_unchecked_groups(&mut self, parts: &[Part<'_>]) {
        let mut setters = FxHashMap::<&str, usize>::default();
        parts
            .iter()
            .flat_map(|part| &part.fields)
            .for_each(|it| *setters.entry(it).or_default() += 1);
        for group in parts.iter().filter(|part| part.hit == HitPolicy::First) {
            if let Some(field) = group.fields.iter().find(|field| setters[*field] > 1) {
                let message = format!(
                    "rules outside the activation group `{}` set `{}` too, and are not checked against it",
                    group.suffix,
                    last_step(field)
                );
                self.findings.push(ImportFinding::note(group.rules[0].origin.clone(), message));
            }
        }
    }

    /// A column for each field, with more where a rule tests a field in several ways.
    fn inputs(&self, rules: &[&Rule<'_>], title: &Cell) -> Result<Vec<Line>, ImportFinding> {
        let mut facts = FxHashMap::<&str, Vec<&str>>::default();
        for (condition, ..) in rules.iter().flat_map(|rule| &rule.conditions) {
            if let Condition::Field { fact, field, .. } = condition {
                let known = facts.entry(field).or_default();
                known.extend((!fact.is_empty() && !known.contains(&&**fact)).then_some(&**fact));
            }
        }
        let mut lines = Vec::<Line>::new();
        for (index, rule) in rules.iter().enumerate() {
            for (condition, cell, column) in &rule.conditions {
                let (heading, subject, text) = match condition {
                    Condition::Unknown(code) => {
                        (code.clone(), Subject::Unknown(JAVA), "true".to_owned())
                    }
                    Condition::Field { fact, field, tests, is_negated } => {
                        let is_shared = facts[&**field].len() > 1 && !fact.is_empty();
                        let list: Vec<_> = tests
                            .iter()
                            .map(|(operator, value)| format!("{operator}{value}"))
                            .collect();
                        let text = if *is_negated {
                            format!("not({})", list.join(", "))
                        } else {
                            list.join(", ")
                        };
                        (
                            if is_shared { format!("{fact}.{field}") } else { field.clone() },
                            Subject::Name,
                            text,
                        )
                    }
                };
                let mut own = lines.iter_mut().filter(|line| *line.heading.text == *heading);
                if let Some((text, line)) =
                    own.find_map(|line| Some((joined(&line.cells[index].text, &text)?, line)))
                {
                    let first =
                        if line.cells[index].is_blank() { cell } else { &line.cells[index] };
                    line.cells[index] = first.reworded(&text);
                    continue;
                }
                check_size(0, lines.len() + 1, &title.origin, self.limits)?;
                self.check_area(rules.len(), lines.len() + 1, &title.origin)?;
                let mut cells: Vec<_> =
                    rules.iter().map(|rule| Cell::new("", rule.origin.clone())).collect();
                cells[index] = cell.reworded(&text);
                let place = if subject == Subject::Name { &column.snippet } else { cell };
                lines.push(Line {
                    subject,
                    ..Line::new(Cell::new(&heading, place.origin.clone()), cells)
                });
            }
        }
        Ok(lines)
    }

    fn output(
        &mut self,
        field: &str,
        name: &str,
        rules: &[&Rule<'_>],
        inputs: &[Line],
        title: &Cell,
    ) -> Line {
        let setters: Vec<_> = rules.iter().map(|rule| rule.setter(field)).collect();
        let java = setters.iter().flatten().find(|(value, ..)| value.is_err());
        if let Some((_, cell, _)) = java {
            let message = format!(
                "{} is computed in Java, so its values are the texts of that code",
                excerpt(name)
            );
            self.findings.push(ImportFinding::note(cell.origin.clone(), message));
        }
        let cell = |(setter, rule): (&Option<Setter<'_>>, &&Rule<'_>)| match setter {
            Some((Ok(value), cell, _)) if java.is_none() || value.starts_with('"') => {
                cell.reworded(value)
            }
            Some((Ok(code) | Err(code), cell, _)) => cell.reworded(&quoted(code)),
            None => Cell::new("", rule.origin.clone()),
        };
        let place = setters.iter().flatten().next().map_or(title, |(.., snippet)| snippet);
        let heading = if inputs.iter().any(|line| line.is_named(name)) {
            format!("new {name}")
        } else {
            name.to_owned()
        };
        Line::new(place.reworded(&heading), setters.iter().zip(rules).map(cell).collect())
    }
}

/// A value, the cell that gave it, and its column's snippet.
type Setter<'rule> = (&'rule Result<String, String>, &'rule Cell, &'rule Cell);

impl Rule<'_> {
    /// The last, which wins.
    fn setter(&self, name: &str) -> Option<Setter<'_>> {
        self.effects.iter().rev().find_map(|(effect, cell, column)| match effect {
            Effect::Set { field, value } if field == name => Some((value, *cell, &column.snippet)),
            _ => None,
        })
    }

    fn actions(&self) -> impl Iterator<Item = (&str, &Cell)> {
        self.effects.iter().filter_map(|(effect, cell, _)| match effect {
            Effect::Other(code) => Some((&**code, *cell)),
            Effect::Set { .. } => None,
        })
    }
}

/// One cell for two tests that both hold, if there is one: a test and a blank, or two bounds.
fn joined(first: &str, second: &str) -> Option<String> {
    let is_bound = |test: &str, sign| {
        test.starts_with(sign) && !test.contains([',', '"']) && !test.contains(" and ")
    };
    let are_ends = is_bound(first, '>') && is_bound(second, '<')
        || is_bound(first, '<') && is_bound(second, '>');
    if first.is_empty() {
        Some(second.to_owned())
    } else {
        are_ends.then(|| format!("{first} and {second}"))
    }
}

fn actions(rules: &[&Rule<'_>], title: &Cell) -> Line {
    let cell = |rule: &&Rule<'_>| {
        let code: Vec<_> = rule.actions().map(|(code, _)| code).collect();
        let place =
            rule.actions().next().map_or(rule.origin.clone(), |(_, cell)| cell.origin.clone());
        Cell::new(
            &quoted(&if code.is_empty() { rule.name.clone() } else { code.join("; ") }),
            place,
        )
    };
    Line::new(title.reworded("actions"), rules.iter().map(cell).collect())
}

fn fields<'rules>(rules: &[&'rules Rule<'_>]) -> Vec<&'rules str> {
    let mut fields = Vec::new();
    for (effect, ..) in rules.iter().flat_map(|rule| &rule.effects) {
        if let Effect::Set { field, .. } = effect
            && !fields.contains(&&**field)
        {
            fields.push(&**field);
        }
    }
    fields
}

fn parts<'rules>(rules: &'rules [Rule<'rules>]) -> Vec<Part<'rules>> {
    let mut ordered: Vec<_> = rules.iter().collect();
    ordered.sort_by_key(|rule| Reverse(rule.priority));
    let free: Vec<_> = rules.iter().filter(|rule| rule.activation_group.is_none()).collect();
    let mut parts = Vec::<Part<'_>>::new();
    for field in fields(&free) {
        let setting: Vec<_> =
            free.iter().copied().filter(|rule| rule.setter(field).is_some()).collect();
        let is_alike = |part: &&mut Part<'_>| {
            part.rules.iter().map(|it| &it.origin).eq(setting.iter().map(|it| &it.origin))
        };
        match parts.iter_mut().find(is_alike) {
            Some(part) => part.fields.push(field),
            None => parts.push(Part {
                suffix: field.into(),
                hit: HitPolicy::Any,
                rules: setting,
                fields: vec![field],
                lists_actions: false,
            }),
        }
    }
    let mut groups = FxHashMap::default();
    for rule in &ordered {
        let Some(group) = rule.activation_group else { continue };
        let index = *groups.entry(group).or_insert(parts.len());
        if index == parts.len() {
            parts.push(Part {
                suffix: group.into(),
                hit: HitPolicy::First,
                rules: Vec::new(),
                fields: Vec::new(),
                lists_actions: false,
            });
        }
        parts[index].rules.push(rule);
    }
    for part in parts.iter_mut().filter(|part| part.hit == HitPolicy::First) {
        part.fields = fields(&part.rules);
        part.lists_actions =
            part.fields.is_empty() || part.rules.iter().any(|rule| rule.actions().next().is_some());
    }
    // A rule that does nothing is listed by its name.
    ordered.retain(|rule| {
        rule.activation_group.is_none()
            && (rule.effects.is_empty() || rule.actions().next().is_some())
    });
    ordered.sort_by_key(|rule| rule.head.start);
    parts.extend(ordered.chunk_by(|a, b| a.head.start == b.head.start).map(|rules| Part {
        suffix: "actions".into(),
        hit: HitPolicy::All,
        rules: rules.to_vec(),
        fields: Vec::new(),
        lists_actions: true,
    }));
    parts
}
