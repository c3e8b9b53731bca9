use std::{fmt, iter::once};

use super::{Comments, EditableGrid, Section};
use crate::{Grid, Item, align::Columns, lines::line_end_of};

enum Line<'editable> {
    Cells(Vec<&'editable str>, &'editable Comments),
    Dashes,
}

impl EditableGrid {
    /// The text that takes the place of `grid.span`, with the grid's indentation and line ends.
    pub fn print_over(&self, item: &Item, grid: &Grid) -> String {
        self.print(&grid.indentation(item), line_end_of(&item.text))
    }

    /// The aligned grid, without indentation before its first line or a line end after its last.
    pub fn print(&self, indentation: &str, line_end: &str) -> String {
        let lines = if self.turned { self.turned_lines() } else { self.plain_lines() };
        let mut columns = Columns::default();
        for line in &lines {
            if let Line::Cells(cells, _) = line {
                columns.fit(cells.iter().copied());
            }
        }
        if self.turned && !self.actions.is_empty() {
            columns.close(1 + self.conditions.len());
        }

        let line_break = format!("{line_end}{indentation}");
        let mut out = String::new();
        let write_above = |comment: &str, out: &mut String| {
            for line in comment.split(['\r', '\n']).filter(|l| !l.is_empty() || comment.is_empty())
            {
                write_comment(line, out);
                out.push_str(&line_break);
            }
        };
        self.comments_without_a_line().iter().for_each(|comment| write_above(comment, &mut out));
        for line in &lines {
            match line {
                Line::Dashes => columns.write_dashes(usize::MAX, &mut out),
                Line::Cells(cells, comments) => {
                    comments.above.iter().for_each(|comment| write_above(comment, &mut out));
                    columns.write_cells(cells.iter().copied(), &mut out);
                    if let Some(comment) = &comments.beside {
                        out.push(' ');
                        write_comment(
                            &comment.replace("\r\n", " ").replace(['\r', '\n'], " "),
                            &mut out,
                        );
                    }
                }
            }
            out.push_str(&line_break);
        }
        out.truncate(out.len() - line_break.len());
        out
    }

    fn plain_lines(&self) -> Vec<Line<'_>> {
        let corner = if self.corner == "rule" { "Rule" } else { &self.corner };
        let names = self.rules.iter().map(|rule| rule.name.as_str());
        let mut lines = vec![Line::Cells(once(corner).chain(names).collect(), &self.comments)];
        for section in [Section::Conditions, Section::Actions] {
            if section == Section::Conditions || !self.actions.is_empty() {
                lines.push(Line::Dashes);
            }
            for (row, stub) in self.stubs(section).iter().enumerate() {
                let cells = self.rules.iter().map(|rule| rule.cell(section, row));
                lines.push(Line::Cells(once(&*stub.text).chain(cells).collect(), &stub.comments));
            }
        }
        lines
    }

    fn turned_lines(&self) -> Vec<Line<'_>> {
        let header = self.turned_cells("rule", |section, row| &self.stubs(section)[row].text);
        let rules = self.rules.iter().map(|rule| {
            let cells = self.turned_cells(&rule.name, |section, row| rule.cell(section, row));
            Line::Cells(cells, &rule.comments)
        });
        [Line::Cells(header, &self.comments), Line::Dashes].into_iter().chain(rules).collect()
    }

    fn turned_cells<'editable>(
        &self,
        first: &'editable str,
        cell: impl Fn(Section, usize) -> &'editable str,
    ) -> Vec<&'editable str> {
        let cell = &cell;
        let of = |section| (0..self.stubs(section).len()).map(move |row| cell(section, row));
        let gap = (!self.actions.is_empty()).then_some("");
        once(first).chain(of(Section::Conditions)).chain(gap).chain(of(Section::Actions)).collect()
    }

    /// The comments of what prints as a column. They stand above the grid, each after its name.
    fn comments_without_a_line(&self) -> Vec<String> {
        let owners: Vec<(&String, &Comments)> = if self.turned {
            self.conditions.iter().chain(&self.actions).map(|s| (&s.text, &s.comments)).collect()
        } else {
            self.rules.iter().map(|rule| (&rule.name, &rule.comments)).collect()
        };
        let is_title = !self.corner.is_empty() && !self.corner.eq_ignore_ascii_case("rule");
        let mut lines = Vec::from_iter((self.turned && is_title).then(|| self.corner.clone()));
        for (name, comments) in owners {
            lines.extend(comments.all().map(|comment| format!("{name}: {comment}")));
        }
        lines
    }
}

/// The grid at the margin, each line ended by LF.
impl fmt::Display for EditableGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.print("", "\n"))
    }
}

fn write_comment(text: &str, out: &mut String) {
    out.push_str(if text.is_empty() || text.starts_with('/') { "//" } else { "// " });
    out.push_str(text);
}
