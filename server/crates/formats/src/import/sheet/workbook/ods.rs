//! OpenDocument spreadsheets, with their merged cells, formats and borders.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::builder::{Content, MOST_COLUMNS, MOST_ROWS, Pages, Style};
use super::number_format::NumberFormat;
use crate::import::ImportFinding;
use crate::import::sheet::cell::boolean;
use crate::import::sheet::page::{RichText, Stored};
use crate::import::xml::{self, attribute, child, children};

/// A longer run of spaces is cut to this.
const SPACES: &str = "                                                                ";

#[derive(Default)]
struct Styles {
    /// The number formats, as Excel spells them.
    formats: FxHashMap<String, String>,
    named: FxHashMap<String, Named>,
}

/// A style of a cell, of a run of text or of a sheet.
#[derive(Clone, Default)]
struct Named {
    cell: Style,
    is_raised: bool,
    is_hidden: bool,
}

pub(super) fn read(mut archive: Archive<'_>, pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
    let mut styles = Styles::default();
    if archive.has("styles.xml") {
        archive.parse("styles.xml", |root| {
            styles.learn(root);
            Ok(())
        })?;
    }
    archive.parse("content.xml", |root| {
        styles.learn(root);
        let sheets = children(root, "body").flat_map(|body| children(body, "spreadsheet"));
        for sheet in sheets.flat_map(|sheets| children(sheets, "table")) {
            let is_hidden = styles.of(sheet, "style-name").is_some_and(|style| style.is_hidden);
            if pages.start(attribute(sheet, "name").unwrap_or_default(), is_hidden) {
                cells(sheet, &styles, pages)?;
            }
        }
        Ok(())
    })
}

fn count(node: Node<'_, '_>, name: &str) -> usize {
    attribute(node, name).and_then(|count| count.parse().ok()).unwrap_or(1).clamp(1, MOST_ROWS)
}

fn cells(sheet: Node<'_, '_>, styles: &Styles, pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
    let all = |name| sheet.descendants().filter(move |node| node.tag_name().name() == name);
    let repeated = |column| std::iter::repeat_n(column, count(column, "number-columns-repeated"));
    let columns = all("table-column").flat_map(repeated).take(MOST_COLUMNS);
    let defaults: Vec<_> = columns.map(|it| styles.of(it, "default-cell-style-name")).collect();
    let (plain, mut merges, mut top) = (Named::default(), Vec::new(), 1);
    for row in all("table-row") {
        let (height, mut filled, mut left) = (count(row, "number-rows-repeated"), Vec::new(), 1);
        for cell in row.children().filter(Node::is_element) {
            let width = count(cell, "number-columns-repeated");
            let content = content(cell, styles);
            // Blank cells are repeated to the edge of the sheet. One has all the borders needed.
            let shown = if matches!(content, Content::Blank) { 1 } else { width };
            let span = (count(cell, "number-rows-spanned"), count(cell, "number-columns-spanned"));
            merges.extend((span != (1, 1)).then_some(((top, left), span)));
            filled.push((left..(left + shown).min(MOST_COLUMNS), cell, content));
            left += width;
        }
        for at in top..top + height {
            for (columns, cell, content) in &filled {
                let own = styles.of(*cell, "style-name");
                for column in columns.clone() {
                    let style = own.or_else(|| *defaults.get(column - 1)?).unwrap_or(&plain);
                    pages.put((at, column), content, &style.cell)?;
                }
            }
            if pages.page.row(at).next().is_none() {
                break;
            }
            filled.retain(|(.., content)| !matches!(content, Content::Blank));
        }
        top += height;
        if top > MOST_ROWS {
            break;
        }
    }
    let mut merges = merges.into_iter();
    merges.try_for_each(|(at, span)| pages.merge(at, (at.0 + span.0 - 1, at.1 + span.1 - 1)))
}

fn content(cell: Node<'_, '_>, styles: &Styles) -> Content {
    let mut text = RichText::default();
    for (index, paragraph) in children(cell, "p").enumerate() {
        text.push(if index > 0 { "\n" } else { "" }, false, false);
        for node in paragraph.descendants() {
            let words = match node.tag_name().name() {
                "s" => &SPACES[..count(node, "c").min(SPACES.len())],
                "tab" => "\t",
                "line-break" => "\n",
                _ => node.text().filter(|_| node.is_text()).unwrap_or_default(),
            };
            let span = node.parent().filter(|parent| parent.tag_name().name() == "span");
            let style = span.and_then(|span| styles.of(span, "style-name"));
            let [is_struck, is_raised] =
                style.map_or([false; 2], |s| [s.cell.is_struck, s.is_raised]);
            text.push(words, is_struck, is_raised);
        }
    }
    // LibreOffice marks an error in a second attribute of this name.
    let mut kinds = cell.attributes().filter(|it| it.name() == "value-type").map(|it| it.value());
    let value = |name| attribute(cell, name).unwrap_or_default();
    match kinds.clone().find(|kind| *kind == "error").or(kinds.next()) {
        Some("error") => {
            let shown = child(cell, "p").map_or_else(|| "#N/A".to_owned(), xml::text);
            Content::Unusable(shown, Stored::ERROR)
        }
        // LibreOffice keeps the result of `=TRUE()` as a number, if the cell has no format.
        Some("float")
            if let Some(flag) = child(cell, "p").and_then(|it| boolean(&xml::text(it))) =>
        {
            Content::Bool(flag)
        }
        Some("float" | "percentage" | "currency") if let Ok(number) = value("value").parse() => {
            Content::Number(number)
        }
        Some("boolean") => Content::Bool(value("boolean-value") == "true"),
        Some("date") => Content::Iso(value("date-value").to_owned()),
        Some("time") if let Some(time) = time_of_day(value("time-value")) => Content::Iso(time),
        Some("time") => Content::Unusable(
            value("time-value").to_owned(),
            Stored::Unusable("it is a length of time; write it as a number"),
        ),
        _ if child(cell, "p").is_some() => Content::Text(text),
        None if !value("formula").is_empty() => {
            let formula = value("formula").trim_start_matches("of:");
            Content::Unusable(formula.to_owned(), Stored::UNCOMPUTED)
        }
        _ if value("string-value").is_empty() => Content::Blank,
        _ => Content::Text(RichText::plain(value("string-value"))),
    }
}

/// `PT09H30M00S` as `09:30:00`.
fn time_of_day(duration: &str) -> Option<String> {
    let mut parts = duration.strip_prefix("PT")?.split(['H', 'M', 'S']);
    let mut next = || parts.next()?.parse::<f64>().ok();
    let seconds = (next()? * 3600.0 + next()? * 60.0 + next()?).round() as u32;
    let (hour, minute) = (seconds / 3600, seconds / 60 % 60);
    (hour < 24).then(|| format!("{hour:02}:{minute:02}:{:02}", seconds % 60))
}

impl Styles {
    fn of(&self, node: Node<'_, '_>, name: &str) -> Option<&Named> {
        self.named.get(attribute(node, name)?)
    }

    fn learn(&mut self, root: Node<'_, '_>) {
        let lists = children(root, "styles").chain(children(root, "automatic-styles"));
        for node in lists.flat_map(|list| list.children()) {
            let Some(name) = attribute(node, "name").map(str::to_owned) else { continue };
            match node.tag_name().name() {
                "number-style" => drop(self.formats.insert(name, self.format(node))),
                "style" => drop(self.named.insert(name, self.style(node))),
                _ => {}
            }
        }
    }

    fn style(&self, node: Node<'_, '_>) -> Named {
        let mut style = self.of(node, "parent-style-name").cloned().unwrap_or_default();
        let property = |group, name: &str| attribute(child(node, group)?, name);
        if let Some(name) = attribute(node, "data-style-name") {
            let code = self.formats.get(name);
            style.cell.format = code.map(|code| NumberFormat::of(code)).unwrap_or_default();
        }
        for (is_double, side) in
            style.cell.doubled.iter_mut().zip(["left", "right", "top", "bottom"])
        {
            let border = |name: &str| property("table-cell-properties", name);
            if let Some(line) = border(&format!("border-{side}")).or_else(|| border("border")) {
                *is_double = line.contains("double");
            }
        }
        if let Some(line) = property("text-properties", "text-line-through-style") {
            style.cell.is_struck = line != "none";
        }
        let height = property("text-properties", "text-position");
        style.is_raised =
            height.is_some_and(|it| !it.starts_with(['-', '0']) && !it.starts_with("sub"));
        style.is_hidden = property("table-properties", "display") == Some("false");
        style
    }

    /// The sections that it maps to, and then its own.
    fn format(&self, node: Node<'_, '_>) -> String {
        let quoted = |node| format!("\"{}\"", xml::text(node).replace('"', ""));
        let mut code = String::new();
        for map in children(node, "map").take(3) {
            let condition = attribute(map, "condition").unwrap_or_default().replace("value()", "");
            let section = attribute(map, "apply-style-name").and_then(|it| self.formats.get(it));
            code += &format!("[{condition}]{:.255};", section.map_or("#", String::as_str));
        }
        for part in node.children() {
            let number = |name| attribute(part, name).and_then(|n| n.parse::<u8>().ok());
            match part.tag_name().name() {
                "text" => code += &quoted(part),
                "number" => {
                    let zeros = usize::from(number("min-integer-digits").unwrap_or(0));
                    let mut places = vec!["0".to_owned(); zeros.max(1)];
                    for embedded in children(part, "embedded-text") {
                        let position = count(embedded, "position").min(32);
                        places.resize(places.len().max(position + 1), "#".to_owned());
                        places[position] += &quoted(embedded);
                    }
                    code.extend(places.into_iter().rev());
                    code += if number("decimal-places").is_some_and(|n| n > 0) { ".0" } else { "" };
                }
                "scientific-number" | "fraction" => code.push('#'),
                _ => {}
            }
        }
        code
    }
}
