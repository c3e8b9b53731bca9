//! The header of Camunda's converter from Excel to DMN.
//!
//! ```text
//!         Input        Output
//!         Rider age    Fare          the label
//!         Expression   Expression    the language
//!         age          fare          the expression, or the output's name
//! FIRST   integer      integer       the hit policy, and the types
//! ```
//!
//! Its converter from CSV has only the first and the last two of these rows, below a title.

use super::frame::Roles;
use super::{Arrangement, Frame, RawTable, Search, Subject};
use crate::import::sheet::page::{Cell, Page};
use crate::import::sheet::words;
use crate::import::{HitPolicy, ImportFinding};

const FEEL: &[&str] = &["", "expression", "feel", "juel"];

impl Search<'_> {
    pub(super) fn camunda_table(&mut self, page: &Page) -> Option<Result<RawTable, ImportFinding>> {
        let rows = page.rows();
        let is_role = |cell: &Cell| cell.is_any_of(&["input", "output"]);
        let roles_row = *rows
            .iter()
            .take(3)
            .find(|&&row| page.written(row).filter(|it| is_role(it)).count() > 1)?;
        let marked: Vec<_> = page.row(roles_row).filter(|(_, cell)| is_role(cell)).collect();
        let is_typed =
            |row, at| page.get((row, at)).is_some_and(|it| words::type_named(&it.text).is_some());
        let types = [4, 2]
            .map(|below| roles_row + below)
            .into_iter()
            .find(|&row| marked.iter().all(|(at, _)| is_typed(row, *at)))?;
        let is_tall = types == roles_row + 4;

        let rules: Vec<_> = rows.iter().copied().filter(|&row| row > types).collect();
        let mut roles = Roles::default();
        let names = Some(marked[0].0 - 1).filter(|&at| at > 0);
        for at in page.columns(&rows).into_iter().filter(|&at| at >= marked[0].0) {
            let heading = page
                .get((types - 1, at))
                .cloned()
                .unwrap_or_else(|| page.cell((roles_row + 1, at)));
            match marked.iter().find(|(column, _)| *column == at) {
                Some((_, role)) if role.is_any_of(&["input"]) => roles.inputs.push((at, heading)),
                Some(_) => roles.outputs.push((at, heading)),
                None if page.has_written(&rules, at) => roles.notes.push((at, heading)),
                None => {}
            }
        }
        let is_script =
            |(at, _): &(usize, Cell)| is_tall && !page.cell((roles_row + 2, *at)).is_any_of(FEEL);
        let scripts: Vec<_> = roles.inputs.iter().map(is_script).collect();
        let title = page.written(roles_row - 1);
        let mut policies = page
            .get((types, marked[0].0 - 1))
            .into_iter()
            .chain(title.filter(|it| it.text.len() > 1));
        let policy =
            policies.find_map(|cell| Some((cell.text.parse::<HitPolicy>().ok()?, cell.clone())));
        let frame = Frame::new(page, page.name.clone(), Arrangement::Camunda, types - 1, rules);
        let has_outputs = !roles.outputs.is_empty();
        let table = self.table_with(Frame { names, types: Some(types), ..frame }, roles);
        has_outputs.then_some(table.map(|mut table| {
            for (line, _) in
                table.inputs.iter_mut().zip(scripts).filter(|(_, is_script)| *is_script)
            {
                line.subject = Subject::Unknown("it is a script");
            }
            table.with_policy(policy)
        }))
    }
}
