//! Diagnostics for people, with excerpts of the source.

use std::{collections::BTreeMap, fmt::Write, iter::once, ops::Range};

use clap::builder::styling::{AnsiColor, Style};
use tl_program::Severity;
use tl_syntax::display_width;

use tl_workspace::diagnostic::excerpt;

use super::{Diagnostic, Place, printable};

/// A finding may concern thousands of rules; further places are only counted.
const MOST_RELATED: usize = 8;

pub struct Text {
    coloured: bool,
}

/// The columns of a place in its excerpt.
struct Underline<'place> {
    columns: Range<usize>,
    label: &'place str,
    style: Style,
}

impl Text {
    pub fn new(coloured: bool) -> Self {
        Self { coloured }
    }

    /// Several lines, without an end to the last.
    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> String {
        let Diagnostic { code, severity, message, place, related, .. } = diagnostic;
        let mut out = self.title(*severity, code, message);
        let shown = &related[..related.len().min(MOST_RELATED)];
        let mut files: Vec<Vec<&Place>> = Vec::new();
        let mut notes = Vec::new();
        for other in once(place).chain(shown) {
            let is_main = std::ptr::eq(other, place);
            match files.iter_mut().find(|places| places[0].file == other.file) {
                _ if other.line.is_none() && !is_main => notes.push(other),
                Some(places) => places.push(other),
                None => files.push(vec![other]),
            }
        }
        let last_line = files.iter().flatten().filter(|p| p.line.is_some()).map(|p| p.start.line);
        let margin = " ".repeat(last_line.max().unwrap_or(1).to_string().len());
        for places in &files {
            self.excerpt(places, diagnostic, &margin, &mut out);
        }

        let mut note = |kind: &str, text: &str| self.note(&margin, kind, text, &mut out);
        for other in
            Some(place).filter(|p| p.line.is_none() && !p.label.is_empty()).iter().chain(&notes)
        {
            let at = other.cell.as_ref().map_or_else(|| other.to_string(), ToString::to_string);
            note("note:", format!("{at}: {}", other.label).trim_end_matches([':', ' ']));
        }
        if related.len() > shown.len() {
            note("note:", &format!("and {} more places", related.len() - shown.len()));
        }
        diagnostic.help.iter().for_each(|help| note("help:", help));
        diagnostic.command.iter().for_each(|command| note("try: ", command));
        out
    }

    /// One line, with the place first.
    pub fn brief(&self, diagnostic: &Diagnostic) -> String {
        let Diagnostic { code, severity, message, place, .. } = diagnostic;
        let title = self.title(*severity, code, message);
        format!("{}: {title}", printable(&place.to_string()))
    }

    /// An error that has no code and no place.
    pub fn error(&self, message: &str, help: Option<&str>) -> String {
        let mut out = self.title(Severity::Error, "", message);
        help.iter().for_each(|help| self.note(" ", "help:", help, &mut out));
        out
    }

    fn title(&self, severity: Severity, code: &str, message: &str) -> String {
        let code = if code.is_empty() { String::new() } else { format!("[{code}]") };
        let kind = self.paint(style_of(severity), &format!("{}{code}", severity.name()));
        kind + &self.paint(Style::new().bold(), &format!(": {}", printable(message)))
    }

    fn note(&self, margin: &str, kind: &str, text: &str, out: &mut String) {
        let (mark, kind) = (self.paint(FRAME, "="), self.paint(Style::new().bold(), kind));
        let _ = write!(out, "\n{margin} {mark} {kind} {}", printable(text));
    }

    /// The lines of the places in one file.
    fn excerpt(&self, places: &[&Place], of: &Diagnostic, margin: &str, out: &mut String) {
        let is_main = |place: &Place| std::ptr::eq(place, &of.place);
        let arrow = self.paint(FRAME, if is_main(places[0]) { "-->" } else { ":::" });
        let _ = write!(out, "\n{margin}{arrow} {}", printable(&places[0].to_string()));
        let mut by_line: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for place in places {
            if let Some(line) = &place.line {
                by_line.entry(place.start.line).or_default().push((*place, line));
            }
        }
        let bar = format!("\n{margin} {}", self.paint(FRAME, "|"));
        let mut previous = None;
        for (&number, places) in &by_line {
            match previous.replace(number) {
                None => out.push_str(&bar),
                Some(previous) if previous + 1 == number => {}
                Some(_) => out.push_str(&format!("\n{}", self.paint(FRAME, "..."))),
            }
            let (text, marks) =
                excerpt::join(&Vec::from_iter(places.iter().map(|&(_, line)| line)));
            let frame = self.paint(FRAME, &format!("{number:>0$} |", margin.len()));
            let _ = write!(out, "\n{frame} {}", text.trim_end());
            let underlines = places.iter().zip(marks).map(|(&(place, _), bytes)| {
                let start = display_width(&text[..bytes.start]);
                let style = if is_main(place) { style_of(of.severity) } else { FRAME };
                let columns = start..start + display_width(&text[bytes]).max(1);
                Underline { columns, label: &place.label, style }
            });
            for row in self.underlines(underlines.collect()) {
                let _ = write!(out, "{bar} {row}");
            }
        }
    }

    /// A row of dashes with the last label beside it; the other labels hang below their dashes.
    fn underlines(&self, mut marks: Vec<Underline<'_>>) -> Vec<String> {
        marks.sort_by_key(|mark| mark.columns.start);
        let row = |marks: &[Underline<'_>], draw: &dyn Fn(&Underline<'_>, usize) -> String| {
            let (mut row, mut column) = (String::new(), 0);
            for mark in marks {
                let start = mark.columns.start.max(column);
                let text = draw(mark, start);
                row += &(" ".repeat(start - column) + &self.paint(mark.style, &text));
                column = start + display_width(&text);
            }
            row
        };
        let mut rows =
            vec![row(&marks, &|mark, at| "-".repeat(mark.columns.end.saturating_sub(at)))];
        if let Some(last) = marks.pop().filter(|last| !last.label.is_empty()) {
            rows[0] += &format!(" {}", self.paint(last.style, &printable(last.label)));
        }
        marks.retain(|mark| !mark.label.is_empty());
        if !marks.is_empty() {
            rows.push(row(&marks, &|_, _| "|".into()));
        }
        for count in (1..=marks.len()).rev() {
            let is_last = |mark: &Underline<'_>| std::ptr::eq(mark, &marks[count - 1]);
            let draw = |mark: &Underline<'_>, _| {
                if is_last(mark) { printable(mark.label).into_owned() } else { "|".into() }
            };
            rows.push(row(&marks[..count], &draw));
        }
        rows
    }

    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.coloured { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }
}

const FRAME: Style = AnsiColor::BrightBlue.on_default().bold();

fn style_of(severity: Severity) -> Style {
    let colour = match severity {
        Severity::Error => AnsiColor::BrightRed,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Hint => AnsiColor::Cyan,
    };
    colour.on_default().bold()
}
