//! A header of names and one rule a row; the same with one rule a column; and TL's own grid.

use super::blocks::{
    Block, blocks, has_only_group_words, heads_values, is_group_row, may_be_header, words_of,
};
use super::cell_kind::{are_mixed, are_names, are_rule_names, count_rows, is_name, is_test};
use super::header::Header;
use super::{Arrangement, Found, Frame, Line, RawTable, Search};
use crate::finding::excerpt;
use crate::import::sheet::page::Page;
use crate::import::sheet::words;
use crate::import::{ImportFinding, Layout};
use crate::naming::tidy_name;

impl Search<'_> {
    /// A table that is alone on a whole page takes the page's name, and any other its title.
    pub(super) fn everyday_tables(&mut self, page: &Page, is_whole: bool) -> Found {
        let blocks = blocks(page);
        let is_alone = is_whole && blocks.len() == 1;
        blocks.iter().filter_map(|block| self.everyday(page, block, is_alone).transpose()).collect()
    }

    fn everyday(
        &mut self,
        page: &Page,
        block: &Block,
        is_alone: bool,
    ) -> Result<Option<RawTable>, ImportFinding> {
        let [top, _, ..] = block.rows[..] else {
            let message =
                format!("`{}` holds no table of a header and rules, and is left out", page.name);
            self.findings.extend(page.start().map(|start| ImportFinding::note(start, message)));
            return Ok(None);
        };
        let mut remarks = block.remarks.clone();
        let mut table = if let Some(cross) = self.cross_table(page, block, &mut remarks) {
            cross?
        } else if self.options.layout == Some(Layout::Cross) {
            return Ok(None);
        } else if self.has_rules_as_columns(page, block) {
            let mut turned = page.transposed(&block.rows);
            let rows = turned.rows();
            for &row in rows.iter().take(2) {
                turned.ruled_right.extend(block.dashes.iter().map(|&dashes| (row, dashes)));
            }
            let header = self.header(&turned, &rows, None);
            self.rules_as_rows(&turned, &header, rows[header.height..].to_vec())?
        } else {
            self.doubt_header(page, block);
            let header =
                self.header(page, &block.rows, remarks.iter().copied().find(|row| row + 1 == top));
            let mut rows = [&[header.names], &block.rows[header.height..]].concat();
            remarks.retain(|&row| Some(row) != header.upper);
            remarks.extend(self.take_non_rules(page, &mut rows));
            remarks.sort_unstable();
            self.rules_as_rows(page, &header, rows.split_off(1))?
        };
        let among_rules = remarks.iter().filter(|&&row| row > top);
        for cell in among_rules.filter_map(|&row| page.written(row).next()).take(20) {
            let message = format!("{} is read as a comment, not as a rule", excerpt(&cell.text));
            self.findings.push(ImportFinding::note(cell.origin.clone(), message));
        }
        table.comments.splice(..0, remarks.iter().map(|&row| words_of(page, row)));
        if !is_alone && remarks.first().is_some_and(|&title| title < top) {
            table.name = tidy_name(&table.comments[0]);
        }
        Ok(Some(table.with_policy(self.stated_policy(page, &remarks))))
    }

    /// Says which row is the header, where two rows of words could each be it.
    fn doubt_header(&mut self, page: &Page, block: &Block) {
        let (first, second) = (block.rows[0], block.rows[1]);
        let are_rivals = |upper, lower| {
            may_be_header(page, upper, lower)
                && are_names(page.written(lower))
                && !heads_values(page, lower)
        };
        let header = if has_only_group_words(page, first) && are_rivals(first, second) {
            if block.rows.len() > 2 && is_group_row(page, first, second) { second } else { first }
        } else if block.remarks.contains(&(first - 1)) && are_rivals(first - 1, first) {
            first
        } else {
            return;
        };
        let Some(cell) = page.written(header).next() else { return };
        let message = format!("the row of {} is read as the header", excerpt(&cell.text));
        let help = "if it is not, let the table start with a row of plain names";
        self.findings.push(ImportFinding::note(cell.origin.clone(), message).with_help(help));
    }

    fn has_rules_as_columns(&mut self, page: &Page, block: &Block) -> bool {
        if let Some(layout) = self.options.layout {
            return layout == Layout::Columns;
        }
        let (header, body) = (block.rows[0], &block.rows[1..]);
        let starts = block.rows.iter().filter_map(|&row| page.row(row).next());
        let first = starts.map(|(column, _)| column).min().unwrap_or(1);
        let stubs = || block.rows.iter().filter_map(|&row| page.get((row, first)));
        let after_stub =
            |row| page.row(row).filter(move |&(at, _)| at > first).map(|(_, cell)| cell);

        if page.written(header).any(|cell| self.is_chosen(cell))
            || is_group_row(page, header, body[0])
        {
            return false;
        }
        if stubs().skip(1).any(|stub| stub.text.ends_with('=') || self.is_chosen(stub))
            || are_rule_names(after_stub(header)) && stubs().any(is_name)
        {
            return true;
        }
        let Some(corner) = page.get((header, first)) else {
            return stubs().all(is_name) && !are_rule_names(stubs());
        };
        if corner.is_any_of(words::RULES) || !are_names(stubs()) || after_stub(header).count() < 2 {
            return false;
        }

        // Nothing marks the table, but the cells of one input look alike.
        let column = |(at, _)| body.iter().filter_map(move |&row| page.get((row, at)));
        let all_columns_mixed = page.row(header).skip(1).take(64).map(column).all(are_mixed);
        let is_turned = (!are_names(after_stub(header)) || all_columns_mixed)
            && !body.iter().any(|&row| are_mixed(after_stub(row)));
        if is_turned {
            let message =
                "the names seem to run down the first column, so each column is read as a rule";
            let help = "if each row is a rule, give `--layout rows`";
            self.findings.push(ImportFinding::note(corner.origin.clone(), message).with_help(help));
        }
        is_turned
    }

    /// In `rate, income`, the ranges that stand last are more likely the conditions.
    fn doubt_output(&mut self, table: &RawTable) {
        let has_tests = |line: &Line| line.cells.iter().take(16).any(is_test);
        if let [output] = &table.outputs[..]
            && table.has_guessed_output
            && output.cells.iter().all(is_test)
            && !table.inputs.iter().any(has_tests)
        {
            let message = format!(
                "{} holds ranges, which as outputs are texts; it could also be an input",
                excerpt(&output.heading.text)
            );
            let help = "for that, name the real output with `--outputs`";
            self.findings
                .push(ImportFinding::note(output.heading.origin.clone(), message).with_help(help));
        }
    }

    fn rules_as_rows(
        &mut self,
        page: &Page,
        header: &Header,
        rules: Vec<usize>,
    ) -> Result<RawTable, ImportFinding> {
        let mut used = page.columns(&[&rules[..], &[header.names]].concat());
        let names = name_column(page, header, &rules, &used);
        used.retain(|&at| Some(at) != names);

        let mut columns = Vec::new();
        for at in used {
            let heading = header.heading(page, at);
            if let Some(cell) =
                rules.iter().find_map(|&row| page.get((row, at))).filter(|_| heading.is_blank())
            {
                let help =
                    "add the heading; or, if a separator has split a cell, put the cell in quotes";
                let message = format!("{} has no heading", excerpt(&cell.text));
                return Err(ImportFinding::error(cell.origin.clone(), message).with_help(help));
            }
            if !heading.text.contains(char::is_alphabetic) {
                let message = format!(
                    "{} is no name, so this table seems to lack its header",
                    excerpt(&heading.text)
                );
                return Err(ImportFinding::error(heading.origin, message)
                    .with_help("put a row of names above the rules"));
            }
            columns.push((at, heading));
        }
        let arrangement = if page.is_transposed { Arrangement::Columns } else { Arrangement::Rows };
        let &Header { groups, types, allowed, .. } = header;
        let frame = Frame::new(page, page.name.clone(), arrangement, header.names, rules);
        let mut table = self.table(Frame { names, columns, groups, types, allowed, ..frame })?;
        table.comments.extend(header.units_comment(page));
        self.doubt_cross(&table);
        self.doubt_output(&table);
        Ok(table)
    }
}

/// The column that names the rules, or only counts them.
fn name_column(page: &Page, header: &Header, rules: &[usize], used: &[usize]) -> Option<usize> {
    let cells = |column| rules.iter().map(move |&row| page.get((row, column)));
    let first = used.first().copied().filter(|&first| {
        let corner = header.heading(page, first);
        let may_name =
            page.is_transposed || corner.is_any_of(&["name"]) || corner.is_any_of(words::COUNTERS);
        let is_numbered = || are_rule_names(cells(first).flatten());
        corner.is_blank()
            || used.len() > 2 && (corner.is_any_of(words::RULES) || may_name && is_numbered())
    });
    // In `id, fee` the numbers are all that tells the rules apart.
    let counts =
        |&at: &usize| header.heading(page, at).is_any_of(words::COUNTERS) && count_rows(cells(at));
    first.or_else(|| used.iter().copied().find(counts).filter(|_| used.len() > 2))
}
