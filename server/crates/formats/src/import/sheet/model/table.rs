//! One sheet as a `decisionTable`. The sheet says which columns there are, and in which order. The
//! model's old elements give them whatever the sheet does not show.

use rustc_hash::FxHashMap;

use super::markup::Markup;
use super::{EXPORT_AGAIN, Section};
use crate::finding::excerpt;
use crate::import::sheet::page::Cell;
use crate::import::xml::{attribute, child, children};
use crate::import::{HitPolicy, ImportFinding, Origin};
use crate::model_sheets::{self as layout, Element, spelling};

/// In the order of DMN's schema.
const COLUMN_KINDS: [&str; 3] = ["input", "output", "annotation"];
const HEADER: [&str; 7] = [
    layout::LABELS,
    layout::ROLES,
    layout::EXPRESSIONS,
    layout::TYPES,
    layout::ALLOWED,
    layout::DEFAULTS,
    layout::COLUMN_IDS,
];

struct Table<'run, 'findings> {
    old: Element<'run>,
    section: &'run Section<'run>,
    /// The rows of the header, by their first cells.
    header: FxHashMap<&'static str, usize>,
    /// The columns that have each role.
    columns: FxHashMap<&'static str, Vec<usize>>,
    markup: &'run mut Markup<'findings>,
}

type Written = Result<(), ImportFinding>;

pub(super) fn write(old: Element<'_>, section: &Section<'_>, markup: &mut Markup<'_>) -> Written {
    let (page, title) = (section.page, &section.title.origin);
    let first = |row: usize| page.get((row, 1)).map_or("", |cell| &cell.text);
    let top = section.rows.iter().position(|&row| first(row) == layout::LABELS);
    let (above, rows) = section.rows.split_at(top.unwrap_or(0));
    let mut header = FxHashMap::default();
    for &row in rows {
        let key = HEADER.into_iter().find(|key| *key == first(row) && !header.contains_key(key));
        let Some(key) = key else { break };
        header.insert(key, row);
    }
    if let Some(missing) = HEADER[..4].iter().find(|key| !header.contains_key(*key)) {
        let message = format!("the header of this table lacks its row `{missing}`");
        return Err(ImportFinding::error(title.clone(), message).with_help(EXPORT_AGAIN));
    }
    let rules = rows[header.len()..].iter().filter(|&&row| !first(row).starts_with("//"));
    let rules: Vec<_> = rules.copied().collect();
    let lines = section.captions.iter().chain(above.iter().filter_map(|&row| page.get((row, 1))));
    let (policy, aggregation) = hit_policy(lines, title)?.dmn_words();
    let is_unsaid = policy == "UNIQUE" && attribute(old, "hitPolicy").is_none();
    let changes = [
        ("hitPolicy", if is_unsaid { "" } else { policy }),
        ("aggregation", aggregation.unwrap_or("")),
    ];
    markup.open(old, "decisionTable", Some(old), &changes, title);

    let mut table = Table { old, section, header, columns: FxHashMap::default(), markup };
    table.find_roles(&[&rows[..1], &rules].concat())?;
    table.copy_children(old, &COLUMN_KINDS, 1, title);
    for kind in COLUMN_KINDS {
        let olds = children(old, kind).enumerate();
        let mut olds: FxHashMap<_, _> =
            olds.map(|(at, it)| (layout::column_id(it, at), it)).collect();
        for column in table.columns_of(kind) {
            let id = table.heading(layout::COLUMN_IDS, column).text;
            table.column(kind, column, olds.remove(&*id))?;
        }
    }
    rules.into_iter().try_for_each(|row| table.rule(row))?;
    table.markup.new_line(old, 0);
    table.markup.close(old, "decisionTable", false);
    Ok(())
}

fn hit_policy<'page>(
    mut lines: impl Iterator<Item = &'page Cell>,
    title: &Origin,
) -> Result<HitPolicy, ImportFinding> {
    let stated = lines.find_map(|cell| Some((cell, cell.text.strip_prefix("Hit policy:")?)));
    let (cell, word) = stated.ok_or_else(|| {
        ImportFinding::error(title.clone(), "this table states no hit policy")
            .with_help("write one such as `Hit policy: unique` below the title")
    })?;
    word.trim().parse().map_err(|why: String| ImportFinding::error(cell.origin.clone(), why))
}

impl Table<'_, '_> {
    fn heading(&self, key: &str, column: usize) -> Cell {
        let page = self.section.page;
        let blank = || Cell::new("", page.origin((self.header[layout::LABELS], column)));
        self.header.get(key).map_or_else(blank, |&row| page.cell((row, column)))
    }

    fn columns_of(&self, role: &str) -> Vec<usize> {
        self.columns.get(role).cloned().unwrap_or_default()
    }

    /// Each column that holds anything in these rows must have one.
    fn find_roles(&mut self, rows: &[usize]) -> Written {
        let rows = [rows, &[self.header[layout::ROLES]]].concat();
        for column in self.section.page.columns(&rows).into_iter().filter(|&column| column > 1) {
            let cell = self.heading(layout::ROLES, column);
            let mut roles = COLUMN_KINDS.into_iter().chain(["description", "id"]);
            let role = roles.find(|role| cell.is_any_of(&[role])).ok_or_else(|| {
                ImportFinding::error(cell.origin.clone(), "this column has no role")
                    .with_help("write `input`, `output` or `annotation` here")
            })?;
            self.columns.entry(role).or_default().push(column);
        }
        Ok(())
    }

    /// The elements and comments within `old` that the sheet does not stand for.
    fn copy_children(&mut self, old: Element<'_>, shown: &[&str], depth: usize, origin: &Origin) {
        let others =
            old.children().filter(|it| !it.is_text() && !shown.contains(&it.tag_name().name()));
        for other in others.filter(|it| !it.has_tag_name("rule")) {
            self.markup.new_line(self.old, depth);
            self.markup.push(&old.document().input_text()[other.range()], origin);
        }
    }

    fn column(&mut self, kind: &'static str, column: usize, old: Option<Element<'_>>) -> Written {
        let cells =
            [layout::LABELS, layout::EXPRESSIONS, layout::TYPES, layout::ALLOWED, layout::DEFAULTS];
        let [label, subject, ty, allowed, default] = cells.map(|key| self.heading(key, column));
        let (origin, peer) = (label.origin.clone(), self.old);
        let (label, name) = (self.markup.words(&label)?, self.markup.words(&subject)?);
        let is_label = label != name || old.is_some_and(|old| attribute(old, "label").is_some());
        let id = if old.is_none() { self.markup.id(kind) } else { String::new() };
        let label = ("label", if is_label { label.as_str() } else { "" });
        let mut changes = match kind {
            "input" => vec![label],
            "output" => vec![label, ("name", &name), ("typeRef", &ty.text)],
            _ => vec![("name", if name.is_empty() { label.1 } else { &name })],
        };
        changes.extend((old.is_none() && kind != "annotation").then_some(("id", id.as_str())));
        self.markup.new_line(peer, 1);
        self.markup.open(peer, kind, old, &changes, &origin);

        let values = if kind == "input" { "inputValues" } else { "outputValues" };
        let shown = ["inputExpression", values, "defaultOutputEntry"];
        let before = self.markup.len();
        old.iter().for_each(|&old| self.copy_children(old, &shown, 2, &origin));
        let own = |name| old.and_then(|old| child(old, name));
        if kind == "input" {
            let id = format!("{id}_expression");
            let changes = [("typeRef", &*ty.text), ("id", &id)];
            let changes = &changes[..if old.is_none() { 2 } else { 1 }];
            self.entry(shown[0], own(shown[0]), changes, &name, &subject.origin);
        }
        if kind != "annotation" && !allowed.is_blank() {
            let feel = self.markup.feel(&allowed)?;
            self.entry(values, own(values), &[], &feel, &allowed.origin);
        }
        if kind == "output" && !default.is_blank() {
            let (language, feel) = self.cell(&default, &ty)?;
            let changes = [("expressionLanguage", language.as_str())];
            self.entry(shown[2], own(shown[2]), &changes, &feel, &default.origin);
        }
        let is_empty = self.markup.len() == before;
        if !is_empty {
            self.markup.new_line(peer, 1);
        }
        self.markup.close(peer, kind, is_empty);
        Ok(())
    }

    fn rule(&mut self, row: usize) -> Written {
        let (page, peer) = (self.section.page, self.old);
        let cells = |role| {
            Vec::from_iter(self.columns_of(role).into_iter().map(|at| (at, page.cell((row, at)))))
        };
        let (entries, ids, notes) = (COLUMN_KINDS.map(cells), cells("id"), cells("description"));
        if entries[..2].iter().flatten().all(|(_, cell)| cell.is_blank()) {
            return Ok(());
        }
        let origin = page.cell((row, 1)).origin;
        let id = ids.first().filter(|(_, id)| !id.is_blank());
        let id = self.markup.id(id.map_or("rule", |(_, id)| &id.text));
        self.markup.new_line(peer, 1);
        self.markup.open(peer, "rule", None, &[("id", &id)], &origin);
        let notes = notes.iter().filter(|(_, note)| !note.is_blank());
        let notes: Vec<_> = notes.map(|(_, note)| spelling::unescaped(&note.text)).collect();
        if !notes.is_empty() {
            self.markup.new_line(peer, 2);
            self.markup.leaf(peer, "description", &notes.join("\n"), &origin);
        }
        for (name, cells) in ["inputEntry", "outputEntry"].into_iter().zip(&entries) {
            for (column, cell) in cells {
                let (language, feel) = self.cell(cell, &self.heading(layout::TYPES, *column))?;
                let id = self.markup.id(&format!("{id}_{}", column - 1));
                let changes = [("id", id.as_str()), ("expressionLanguage", &language)];
                self.entry(name, None, &changes, &feel, &cell.origin);
            }
        }
        for (_, cell) in &entries[2] {
            let words = self.markup.words(cell)?;
            self.entry("annotationEntry", None, &[], &words, &cell.origin);
        }
        self.markup.new_line(peer, 1);
        self.markup.close(peer, "rule", false);
        Ok(())
    }

    /// The language of a cell, which is empty for FEEL, and its text.
    fn cell(&mut self, cell: &Cell, ty: &Cell) -> Result<(String, String), ImportFinding> {
        let text = self.markup.feel(cell)?;
        if let Some((language, text)) = spelling::language_and_text(&text) {
            return Ok((language.to_owned(), text.to_owned()));
        }
        let feel = match &*ty.text {
            "string" if spelling::is_bare(&text) => {
                let message = format!("{} may be a text or a name", excerpt(&text));
                return Err(ImportFinding::error(cell.origin.clone(), message)
                    .with_help("write each text in quotes, as \"gold\", or a name in brackets"));
            }
            "string" if spelling::is_bracketed_name(&text) => &text[1..text.len() - 1],
            _ => &text,
        };
        Ok((String::new(), feel.to_owned()))
    }

    /// An element within a column or a rule, which holds a `text`.
    fn entry(
        &mut self,
        name: &str,
        old: Option<Element<'_>>,
        changes: &[(&str, &str)],
        text: &str,
        origin: &Origin,
    ) {
        let peer = self.old;
        self.markup.new_line(peer, 2);
        self.markup.open(peer, name, old, changes, origin);
        old.iter().for_each(|&old| self.copy_children(old, &["text"], 3, origin));
        self.markup.new_line(peer, 3);
        self.markup.leaf(peer, "text", text, origin);
        self.markup.new_line(peer, 2);
        self.markup.close(peer, name, false);
    }
}
