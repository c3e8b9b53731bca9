//! Table edits on lines of fields.
//!
//! A rule is a line and a column is a field of each line, or the other way round. So each edit
//! becomes a change to the order of the lines or of the fields, or a new text where a line and a
//! field meet. The lines are then written again from their old pieces.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::line_end_of;

use super::{FieldLine, FieldSyntax, Refusal, Role, TableEdit};

/// Where a table's rules and columns lie. A *position* is the index of a line or of a field.
#[derive(Clone, Debug)]
pub struct FieldTable {
    pub syntax: FieldSyntax,
    /// They follow each other in the text.
    pub lines: Vec<FieldLine>,
    pub rules_are_lines: bool,
    /// The position of the headings, which lie as a rule does.
    pub headings: usize,
    pub rules: Vec<usize>,
    /// The position of the rules' names, which lie as a column does.
    pub names: Option<usize>,
    pub columns: Vec<(Role, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Slot {
    Old(usize),
    /// It is laid out as the position `like` is.
    New {
        serial: usize,
        like: usize,
    },
}

impl Slot {
    fn model(self) -> usize {
        let (Self::Old(position) | Self::New { like: position, .. }) = self;
        position
    }
}

/// A change to the order of the lines, or of the fields.
#[derive(Default)]
struct Order {
    ahead_of: FxHashMap<usize, Vec<Slot>>,
    gone: FxHashSet<usize>,
}

impl Order {
    fn is_kept(&self) -> bool {
        self.ahead_of.is_empty() && self.gone.is_empty()
    }

    fn insert(&mut self, position: usize, slot: Slot) {
        self.ahead_of.entry(position).or_default().push(slot);
        if let Slot::Old(moved) = slot {
            self.gone.insert(moved);
        }
    }

    fn slots(&self, count: usize) -> impl Iterator<Item = Slot> {
        (0..=count).flat_map(move |position| {
            let is_kept = position < count && !self.gone.contains(&position);
            let ahead = self.ahead_of.get(&position).into_iter().flatten().copied();
            ahead.chain(is_kept.then_some(Slot::Old(position)))
        })
    }
}

#[derive(Default)]
struct Plan {
    lines: Order,
    fields: Order,
    /// By the line, then by the field.
    texts: FxHashMap<Slot, FxHashMap<Slot, String>>,
}

impl FieldTable {
    /// The position of a column that is the comment at the end of each rule's line.
    pub const COMMENT: usize = usize::MAX;

    /// `text` after edits that have passed [`check`](super::check). Those of the hit policy and of
    /// silencing are the caller's. `any` fills a new input, and `fresh_name` names a new rule.
    pub fn edited(
        &self,
        text: &str,
        edits: &[TableEdit],
        any: &str,
        mut fresh_name: impl FnMut() -> String,
    ) -> Result<String, Refusal> {
        let (mut rules, mut columns, mut texts) = (Order::default(), Order::default(), Vec::new());
        let rule_at = |rule: usize| Slot::Old(self.rules[rule]);
        let column_at = |column: usize| Slot::Old(self.columns[column].1);
        let headings = Slot::Old(self.headings);
        for (serial, edit) in edits.iter().enumerate() {
            match *edit {
                TableEdit::SetHeading { column, .. }
                | TableEdit::MoveColumn { column, .. }
                | TableEdit::DeleteColumn { column }
                    if self.columns[column].1 == Self::COMMENT =>
                {
                    return Err("the notes are the comments at the ends of the rules".into());
                }
                TableEdit::SetCell { rule, column, ref text } => {
                    texts.push((rule_at(rule), column_at(column), text.clone()));
                }
                TableEdit::SetHeading { column, ref text } => {
                    texts.push((headings, column_at(column), text.clone()));
                }
                TableEdit::SetRuleName { rule, ref text } => {
                    let names = self.names.ok_or("this table has no column of names")?;
                    texts.push((rule_at(rule), Slot::Old(names), text.clone()));
                }
                TableEdit::AddRule { before, ref cells } => {
                    let like = self.rules.get(before.saturating_sub(1)).unwrap_or(&self.headings);
                    let rule = Slot::New { serial, like: *like };
                    rules.insert(self.rule_position(before), rule);
                    texts.extend(self.names.map(|names| (rule, Slot::Old(names), fresh_name())));
                    let cells = cells.iter().enumerate();
                    texts.extend(cells.map(|(at, cell)| (rule, column_at(at), cell.clone())));
                }
                TableEdit::MoveRule { rule, before } => {
                    rules.insert(self.rule_position(before), rule_at(rule));
                }
                TableEdit::DeleteRule { rule } => drop(rules.gone.insert(self.rules[rule])),
                TableEdit::AddColumn { role, before, ref heading } => {
                    let (position, like) = self.column_position(role, before)?;
                    let column = Slot::New { serial, like };
                    columns.insert(position, column);
                    texts.push((headings, column, heading.clone()));
                    let cell = match role {
                        Role::Input => any,
                        Role::Output => "?",
                        Role::Note => "",
                    };
                    let all = self.rules.iter().map(|&rule| Slot::Old(rule));
                    texts.extend(all.map(|rule| (rule, column, cell.to_owned())));
                }
                TableEdit::MoveColumn { column, before } => {
                    let (position, _) = self.column_position(self.columns[column].0, before)?;
                    columns.insert(position, column_at(column));
                }
                TableEdit::DeleteColumn { column } => {
                    columns.gone.insert(self.columns[column].1);
                }
                TableEdit::SetHitPolicy(_) | TableEdit::Allow { .. } => {}
            }
        }

        let (lines, fields) = self.lines_and_fields(rules, columns);
        let mut plan = Plan { lines, fields, ..Plan::default() };
        for (rule, column, text) in texts {
            let (line, field) = self.lines_and_fields(rule, column);
            plan.texts.entry(line).or_default().insert(field, text);
        }
        Ok(self.write(text, &plan))
    }

    fn lines_and_fields<T>(&self, rules: T, columns: T) -> (T, T) {
        if self.rules_are_lines { (rules, columns) } else { (columns, rules) }
    }

    fn rule_position(&self, before: usize) -> usize {
        let after_last = || match self.rules.last() {
            Some(last) => last + 1,
            None if self.rules_are_lines => self.lines.len(),
            None => self.headings + 1,
        };
        self.rules.get(before).copied().unwrap_or_else(after_last)
    }

    /// Where a column goes, and the position of the neighbour that it is laid out as.
    fn column_position(&self, role: Role, before: usize) -> Result<(usize, usize), Refusal> {
        let of_role = |column: usize| self.columns.get(column).filter(|it| it.0 == role);
        let is_tl = self.syntax == FieldSyntax::Tl;
        match (of_role(before), of_role(before.wrapping_sub(1))) {
            _ if role == Role::Note && is_tl => {
                Err("in TL a note is the comment after a rule, in a grid with one rule a row"
                    .into())
            }
            (Some(&(_, next)), _) => Ok((next, next)),
            (None, Some(&(_, last))) => Ok((last + 1, last)),
            (None, None) if is_tl => Err("write the first of these columns in the text".into()),
            (None, None) => {
                let last = self.columns.iter().map(|it| it.1).max().unwrap_or(0);
                Ok((last + 1, last))
            }
        }
    }

    fn write(&self, text: &str, plan: &Plan) -> String {
        let (Some(first), Some(last)) = (self.lines.first(), self.lines.last()) else {
            return text.to_owned();
        };
        let usual_end = line_end_of(text);
        let mut out = text[..first.extent.start].to_owned();
        let mut line_end = "";
        for slot in plan.lines.slots(self.lines.len()) {
            out.push_str(line_end);
            self.write_line(text, plan, slot, &mut out);
            line_end = match (slot, self.lines.get(slot.model() + 1)) {
                (Slot::Old(old), Some(next)) => {
                    &text[self.lines[old].extent.end..next.extent.start]
                }
                _ => usual_end,
            };
        }
        out + &text[last.extent.end..]
    }

    fn write_line(&self, text: &str, plan: &Plan, slot: Slot, out: &mut String) {
        let FieldLine { extent, fields, is_dashes } = &self.lines[slot.model()];
        let (is_new, texts) = (matches!(slot, Slot::New { .. }), plan.texts.get(&slot));
        let (Some(first), Some(last)) = (fields.first(), fields.last()) else {
            return out.push_str(&text[extent.clone()]);
        };
        if texts.is_none() && plan.fields.is_kept() {
            return out.push_str(&text[extent.clone()]);
        }
        let (mut opening, mut ending) =
            (&text[extent.start..first.start], &text[last.end..extent.end]);
        let comment = texts.and_then(|texts| texts.get(&Slot::Old(Self::COMMENT)));
        if is_new {
            opening = opening.rsplit(['\r', '\n']).next().unwrap_or(opening);
        }
        if comment.is_some() || is_new && self.syntax == FieldSyntax::Tl {
            ending = "|";
        }

        // A short line is filled out as far as the edits reach.
        let set = texts.into_iter().flat_map(FxHashMap::keys).map(|slot| slot.model());
        let moved = plan.fields.ahead_of.keys().map(|position| position.saturating_sub(1));
        let reached = set.chain(moved).chain(plan.fields.gone.iter().copied());
        let count =
            reached.filter(|&at| at != Self::COMMENT).fold(fields.len(), |n, at| n.max(at + 1));
        let field = |slot: Slot| {
            let model = fields.get(slot.model()).map(|field| &text[field.clone()]);
            match (texts.and_then(|texts| texts.get(&slot)), slot, model) {
                (Some(new), ..) => self.syntax.field(new, model.unwrap_or(self.blank())),
                (None, Slot::Old(_), Some(old)) if !is_new => old.to_owned(),
                _ if *is_dashes => model.unwrap_or("---").to_owned(),
                _ => self.syntax.field("", model.unwrap_or(self.blank())),
            }
        };
        let new: Vec<String> = plan.fields.slots(count).map(field).collect();

        // Without its bar, a blank at either end of a row would be no cell.
        let needs_bar = |field: Option<&String>, edge: &str| {
            !matches!(self.syntax, FieldSyntax::Delimited(_))
                && !edge.contains('|')
                && field.is_some_and(|field| field.trim().is_empty())
        };
        out.push_str(opening);
        out.extend(needs_bar(new.first(), opening).then_some('|'));
        out.push_str(&new.join(&self.syntax.separator().to_string()));
        out.extend(needs_bar(new.last(), ending).then_some('|'));
        out.push_str(ending);
        if let Some(comment) = comment.filter(|comment| !comment.trim().is_empty()) {
            out.push_str(" // ");
            out.push_str(&self.syntax.content(comment.trim(), ""));
        }
    }

    fn blank(&self) -> &'static str {
        if matches!(self.syntax, FieldSyntax::Delimited(_)) { "" } else { "  " }
    }
}
