//! A header of names and one rule a row; the same with one rule a column; and TL's own grid.

use std::collections::BTreeSet;

use super::blocks::{
    Block, blocks, has_only_group_words, heads_values, is_group_row, may_be_header, words_of,
};
use super::cell_kind::{are_mixed, are_names, are_rule_names, is_name};
use super::{Frame, Layout, Search};
use crate::finding::excerpt;
use crate::import::ImportFinding;
use crate::import::sheet::page::Page;
use crate::naming::tidy_name;

const RULE_WORDS: &[&str] = &["rule", "rules", "rule name", "rule id", "rule no", "rule #", "#"];

impl Search<'_> {
    pub(super) fn everyday_tables(&mut self, page: &Page) -> Vec<Result<Layout, ImportFinding>> {
        let blocks = blocks(page);
        let tables = blocks.iter().map(|block| self.everyday(page, block, blocks.len() == 1));
        tables.filter_map(Result::transpose).collect()
    }

    fn everyday(
        &mut self,
        page: &Page,
        block: &Block,
        is_alone: bool,
    ) -> Result<Option<Layout>, ImportFinding> {
        let [header, _, ..] = block.rows[..] else {
            let message =
                format!("`{}` holds no table of a header and rules, and is left out", page.name);
            self.findings.extend(page.start().map(|start| ImportFinding::note(start, message)));
            return Ok(None);
        };
        let is_turned = self.has_rules_as_columns(page, block);
        let (mut rows, mut findings) = (block.rows.clone(), block.findings.clone());
        if !is_turned {
            self.doubt_header(page, block);
            findings.extend(self.take_asides(page, &mut rows));
            findings.sort_unstable();
        }
        let among_rules = findings.iter().filter(|&&row| row > header);
        for cell in among_rules.filter_map(|&row| page.written(row).next()).take(20) {
            let message = format!("{} is read as a comment, not as a rule", excerpt(&cell.text));
            self.findings.push(ImportFinding::note(cell.origin.clone(), message));
        }
        let comments: Vec<_> = findings.iter().map(|&row| words_of(page, row)).collect();
        let title = comments.first().filter(|_| !is_alone && findings[0] < header);
        let name = title.map_or_else(|| page.name.clone(), |title| tidy_name(title));

        let layout = if is_turned {
            let mut turned = page.transposed(&block.rows);
            let rows = turned.rows();
            for &row in rows.iter().take(2) {
                turned.ruled_right.extend(block.dashes.iter().map(|&dashes| (row, dashes)));
            }
            self.rules_as_rows(&turned, &rows, name)?
        } else {
            self.rules_as_rows(page, &rows, name)?
        };
        let hit = self.stated_policy(page, &findings);
        Ok(Some(Layout { comments, hit, ..layout }))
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
        } else if block.findings.contains(&(first - 1)) && are_rivals(first - 1, first) {
            first
        } else {
            return;
        };
        let Some(cell) = page.written(header).next() else { return };
        let message = format!("the row of {} is taken for the header", excerpt(&cell.text));
        let help = "if it is not, let the table start with a row of plain names";
        self.findings.push(ImportFinding::note(cell.origin.clone(), message).with_help(help));
    }

    fn has_rules_as_columns(&mut self, page: &Page, block: &Block) -> bool {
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
        if corner.is_any_of(RULE_WORDS) || !are_names(stubs()) || after_stub(header).count() < 2 {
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
            let help = "if each row is a rule, name an output with `--outputs`";
            self.findings.push(ImportFinding::note(corner.origin.clone(), message).with_help(help));
        }
        is_turned
    }

    fn rules_as_rows(
        &mut self,
        page: &Page,
        rows: &[usize],
        name: String,
    ) -> Result<Layout, ImportFinding> {
        let groups = matches!(rows, &[first, second, _, ..] if is_group_row(page, first, second))
            .then(|| rows[0]);
        let (header, rules) =
            (rows[usize::from(groups.is_some())], &rows[usize::from(groups.is_some()) + 1..]);
        let filled = |&row: &usize| page.row(row).map(|(at, _)| at);
        let mut used: BTreeSet<_> = rules.iter().chain([&header]).flat_map(filled).collect();
        let names = used.first().copied().filter(|&first| {
            let Some(corner) = page.get((header, first)) else { return true };
            let is_numbered =
                are_rule_names(rules.iter().filter_map(|&row| page.get((row, first))));
            let may_name = page.is_transposed || corner.is_any_of(&["no", "nr", "name"]);
            used.len() > 2 && (corner.is_any_of(RULE_WORDS) || is_numbered && may_name)
        });
        used.retain(|&at| Some(at) != names);

        let mut columns = Vec::new();
        for at in used {
            let heading = page.cell((header, at));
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
        self.layout(Frame {
            page,
            name,
            names,
            columns,
            groups,
            header,
            allowed: None,
            rules: rules.to_vec(),
        })
    }
}
