//! Each grid as a TL table that has the same overlaps and gaps, for `tl check`.

use rustc_hash::FxHashMap;
use tl_program::Type;

use super::expression::Translator;
use super::grid::{Grid, Row, Test};
use super::line::{Label, Piece, jump_target, squeezed};
use super::names::Names;
use super::unit::{Part, Unit};
use crate::naming::Namer;
use crate::writer::{self, Placed, PlacedGrid, PlacedRule, Writer};

pub(super) fn tables(units: &[Unit<'_>]) -> Writer {
    let (mut writer, mut names) = (Writer::default(), Namer::default());
    for unit in units {
        for part in &unit.parts {
            if let Part::Grid(grid) = part {
                writer.append(table(grid, &writer::name(&names.fresh(&grid.table)), &unit.names));
            }
        }
    }
    writer
}

struct Draft<'unit> {
    grid: &'unit Grid,
    translator: Translator<'unit>,
    placed: PlacedGrid,
    /// How often the grid jumps to each of its own labels.
    jumps: FxHashMap<Label, usize>,
    /// Whether some action may change what the conditions read, unseen.
    has_hidden_effects: bool,
}

fn table(grid: &Grid, name: &str, names: &Names) -> Writer {
    let rule = |rule: &Piece| PlacedRule {
        name: (writer::name(&rule.text), rule.origin.clone()),
        conditions: vec![],
        actions: vec![],
        notes: vec![],
    };
    let placed =
        PlacedGrid { rules: grid.rules.iter().map(rule).collect(), ..PlacedGrid::default() };
    let labels = || grid.conditions.iter().chain(&grid.actions).filter_map(|row| row.label);
    let jumps = labels().map(|label| (label, 0)).collect();
    let mut draft = Draft {
        grid,
        translator: Translator::new(&names.declarations),
        placed,
        jumps,
        has_hidden_effects: false,
    };
    grid.conditions.iter().for_each(|row| draft.condition(row));
    grid.actions.iter().for_each(|row| draft.action(row));

    let (inputs, at) = (&draft.translator.inputs, &grid.origin);
    let is_hidden = draft.has_hidden_effects || draft.translator.has_opaque;
    let mut writer = Writer::default();
    if is_hidden {
        writer.line("// tl: allow(endless-loop)", at);
    }
    let declared: Vec<_> = inputs.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
    writer.line(&format!("draft table {name}({})", declared.join(", ")), at);
    writer.grid(&draft.placed, at);
    writer.line("end", at);
    // A call stands for each way in that the table alone does not show.
    let zeros: Vec<_> = inputs.iter().map(|(_, ty)| ty.zero().to_string()).collect();
    for label in labels() {
        let all = names.jumps.get(&label).copied().unwrap_or(0);
        if all > draft.jumps[&label] || is_hidden && all > 0 {
            writer.line(&format!("eval {name}@{label}({})", zeros.join(", ")), at);
        }
    }
    writer
}

fn labelled(label: Option<Label>, stub: String, row: &Row) -> Placed {
    (label.map(|label| format!("{label}: ")).unwrap_or_default() + &stub, row.stub.origin.clone())
}

impl Draft<'_> {
    fn add(
        &mut self,
        is_action: bool,
        stub: Placed,
        cells: impl IntoIterator<Item = (usize, Placed)>,
    ) {
        let mut cells: FxHashMap<_, _> = cells.into_iter().collect();
        for (index, rule) in self.placed.rules.iter_mut().enumerate() {
            let cell = cells.remove(&index).unwrap_or_else(|| (String::new(), rule.name.1.clone()));
            if is_action { &mut rule.actions } else { &mut rule.conditions }.push(cell);
        }
        if is_action { &mut self.placed.actions } else { &mut self.placed.conditions }.push(stub);
    }

    fn condition(&mut self, row: &Row) {
        let (subject, tests) = self.grid.tests(row);
        let hint = tests.iter().find_map(|(.., test)| match test {
            Test::Is(_) => Some(Type::Bool),
            Test::Compare(_, operand) if operand.starts_with(['\'', '"']) => Some(Type::Text),
            Test::Compare(..) => Some(Type::Decimal),
            Test::Any | Test::Whole(_) => None,
        });
        let (stub, ty) = hint.map_or(("true".to_owned(), Type::Bool), |hint| {
            self.translator.expression(subject, &hint)
        });
        let marks = row.entries.iter().filter(|(rule, _)| self.grid.is_else(*rule));
        let mut cells: Vec<_> =
            marks.map(|(rule, mark)| (*rule, ("X".to_owned(), mark.origin.clone()))).collect();
        let mut wholes = Vec::new();
        for (rule, entry, test) in tests {
            let cell = match test {
                Test::Any => "-".to_owned(),
                Test::Is(truth) => if truth { "Y" } else { "N" }.to_owned(),
                Test::Compare(comparison, operand) => {
                    format!(
                        "{} {}",
                        comparison.spelling(),
                        self.translator.expression(operand, &ty).0
                    )
                }
                Test::Whole(condition) => {
                    wholes.push((
                        rule,
                        self.translator.expression(&condition, &Type::Bool).0,
                        entry,
                    ));
                    "-".to_owned()
                }
            };
            cells.push((rule, (cell, entry.origin.clone())));
        }
        self.add(false, labelled(row.label, stub, row), cells);
        for (rule, condition, entry) in wholes {
            self.add(
                false,
                (condition, entry.origin.clone()),
                [(rule, ("Y".to_owned(), entry.origin.clone()))],
            );
        }
    }

    /// The analysis follows jumps and assignments to inputs. Other statements it need only tell
    /// apart, so each is written out.
    fn action(&mut self, row: &Row) {
        let mut rows: Vec<(String, Vec<(usize, Placed)>)> = Vec::new();
        for (rule, Piece { text, origin }) in row.statements() {
            let (stub, cell) = self.statement(&text);
            let at = rows.iter().position(|(seen, _)| *seen == stub).unwrap_or(rows.len());
            rows.extend((at == rows.len()).then(|| (stub, Vec::new())));
            rows[at].1.push((rule, (cell, origin)));
        }
        for (stub, cells) in rows {
            self.add(true, labelled(row.label, stub, row), cells);
        }
    }

    /// A statement as a stub and a cell.
    fn statement(&mut self, text: &str) -> (String, String) {
        let words = squeezed(text);
        if let Some((label, count)) =
            jump_target(text).and_then(|label| Some((label, self.jumps.get_mut(&label)?)))
        {
            *count += 1;
            return ("goto".into(), label.to_string());
        }
        let assignment =
            text.split_once('=').map(|(target, value)| (writer::name(&squeezed(target)), value));
        match assignment.filter(|(target, _)| !target.starts_with('`')) {
            Some((target, value)) => {
                if let Some(ty) = self.translator.is_input(&target).cloned() {
                    match self.translator.known_value(value, &ty) {
                        Some(value) => return (format!("{target} ="), format!("({value})")),
                        None => self.has_hidden_effects = true,
                    }
                }
            }
            None => {
                self.has_hidden_effects |=
                    !["WRITE", "PRINT", "CONTINUE"].iter().any(|word| words.starts_with(word))
            }
        }
        let leaves = jump_target(text).is_some()
            || words.starts_with("@GOTO")
            || words == "RETURN"
            || words.trim_end_matches(|c: char| c.is_ascii_digit()) == "STOP";
        let quoted = tl_program::Value::Text(text.into()).to_string();
        let stub = format!("write({quoted})");
        (if leaves { format!("[{stub}; return]") } else { stub }, "X".into())
    }
}
