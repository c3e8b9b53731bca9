//! Each grid as a TL table that has the same overlaps and gaps, for `tl check`.

use rustc_hash::FxHashMap;

use super::expression::Translator;
use super::grid::{Grid, Row, Test};
use super::line::{Label, Piece, jump_target, squeezed};
use super::names::Names;
use super::operator::Compared;
use super::term::{FortranType, Input, Precision, Priority, Term};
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
    /// What the conditions read, in order, and the index of each name.
    inputs: Vec<Input>,
    indices: FxHashMap<String, usize>,
    widest: Precision,
    placed: PlacedGrid,
    /// How often the grid jumps to each of its own labels.
    jumps: FxHashMap<Label, usize>,
    /// Whether some action may change what the conditions read, unseen.
    has_hidden_effects: bool,
}

fn table(grid: &Grid, name: &str, names: &Names) -> Writer {
    // Where all is in single precision, `0.1` can keep its short spelling.
    let mut draft = Draft::of(grid, names, Precision::Single);
    if draft.widest == Precision::Double {
        draft = Draft::of(grid, names, Precision::Double);
    }
    let (inputs, at) = (&draft.inputs, &grid.origin);
    let is_hidden = draft.has_hidden_effects || inputs.iter().any(|input| input.is_opaque);
    let mut writer = Writer::default();
    if is_hidden {
        writer.line("// tl: allow(endless-loop)", at);
    }
    let declared = Vec::from_iter(inputs.iter().map(|input| {
        let domain = input.domain.map(|test| format!(" in {test}")).unwrap_or_default();
        format!("{}: {}{domain}", input.name, input.ty.in_tl())
    }));
    writer.line(&format!("draft table {name}({})", declared.join(", ")), at);
    writer.grid(&draft.placed, at);
    writer.line("end", at);
    // A call stands for each way in that the table alone does not show.
    let zeros: Vec<_> = inputs.iter().map(|input| input.ty.in_tl().zero().to_string()).collect();
    for label in labels(grid) {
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

fn labels(grid: &Grid) -> impl Iterator<Item = Label> {
    grid.conditions.iter().chain(&grid.actions).filter_map(|row| row.label)
}

impl<'unit> Draft<'unit> {
    fn of(grid: &'unit Grid, names: &'unit Names, scale: Precision) -> Self {
        let rule = |rule: &Piece| PlacedRule {
            name: (writer::name(&rule.text), rule.origin.clone()),
            conditions: vec![],
            actions: vec![],
            notes: vec![],
        };
        let rules = grid.rules.iter().map(rule).collect();
        let mut draft = Self {
            grid,
            translator: Translator::new(&names.declarations, scale),
            inputs: Vec::new(),
            indices: FxHashMap::default(),
            widest: Precision::Single,
            placed: PlacedGrid { rules, ..PlacedGrid::default() },
            jumps: labels(grid).map(|label| (label, 0)).collect(),
            has_hidden_effects: false,
        };
        grid.conditions.iter().for_each(|row| draft.condition(row));
        grid.actions.iter().for_each(|row| draft.action(row));
        draft
    }

    /// Makes inputs of what the term reads.
    fn read(&mut self, term: &Term) {
        self.widest = self.widest.max(term.widest);
        for input in &term.inputs {
            self.indices.entry(input.name.clone()).or_insert_with(|| {
                self.inputs.push(input.clone());
                self.inputs.len() - 1
            });
        }
    }

    fn type_of_input(&self, name: &str) -> Option<FortranType> {
        self.indices.get(name).map(|&index| self.inputs[index].ty)
    }

    /// The expression, if it reads only inputs, and a variable of the type `ty` holds it exactly.
    fn known_value(&self, text: &str, ty: FortranType) -> Option<String> {
        let term = self.translator.term(text)?.in_type(ty, self.translator.scale);
        let is_known = |input: &Input| self.type_of_input(&input.name) == Some(input.ty);
        let fits = term.ty == ty || term.ty.promoted(ty) == Some(ty);
        (fits && term.inputs.iter().all(is_known)).then_some(term.text)
    }

    fn add(
        &mut self,
        is_action: bool,
        stub: Placed,
        cells: impl IntoIterator<Item = (usize, Placed)>,
    ) {
        let mut cells: FxHashMap<_, _> = cells.into_iter().collect();
        for (index, rule) in self.placed.rules.iter_mut().enumerate() {
            let (text, at) =
                cells.remove(&index).unwrap_or_else(|| (String::new(), rule.name.1.clone()));
            let cell = (text.into(), at);
            if is_action { &mut rule.actions } else { &mut rule.conditions }.push(cell);
        }
        if is_action { &mut self.placed.actions } else { &mut self.placed.conditions }.push(stub);
    }

    fn condition(&mut self, row: &Row) {
        let (subject, tests) = self.grid.tests(row);
        let hint = tests.iter().find_map(|(.., test)| match test {
            Test::Is(_) => Some(FortranType::Logical),
            Test::Compare(_, operand) if operand.starts_with(['\'', '"']) => {
                Some(FortranType::Character)
            }
            Test::Compare(..) => Some(FortranType::SINGLE),
            Test::Any | Test::Whole(_) => None,
        });
        let translator = self.translator;
        let subject = match hint {
            Some(hint) => translator.term_or_unknown(subject, hint),
            None => translator.term_or_unknown(".TRUE.", FortranType::Logical),
        };
        self.read(&subject);
        let marks = row.entries.iter().filter(|(rule, _)| self.grid.is_else(*rule));
        let mut cells: Vec<_> =
            marks.map(|(rule, mark)| (*rule, ("X".to_owned(), mark.origin.clone()))).collect();
        let mut wholes = Vec::new();
        for (rule, entry, test) in tests {
            let cell = match test {
                Test::Any => "-".to_owned(),
                Test::Is(truth) => if truth { "Y" } else { "N" }.to_owned(),
                Test::Compare(comparison, operand) => {
                    match translator.test(&subject, comparison, operand) {
                        Compared::With(comparison, operand) => {
                            self.read(&operand);
                            let operand = operand.operand_of(Priority::Relation);
                            format!("{} {operand}", comparison.spelling())
                        }
                        Compared::Always(holds) => {
                            wholes.extend((!holds).then(|| (rule, holds.to_string(), entry)));
                            "-".to_owned()
                        }
                    }
                }
                Test::Whole(condition) => {
                    let condition = translator.term_or_unknown(&condition, FortranType::Logical);
                    self.read(&condition);
                    wholes.push((rule, condition.text, entry));
                    "-".to_owned()
                }
            };
            cells.push((rule, (cell, entry.origin.clone())));
        }
        self.add(false, labelled(row.label, subject.text, row), cells);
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
                if let Some(ty) = self.type_of_input(&target) {
                    match self.known_value(value, ty) {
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
