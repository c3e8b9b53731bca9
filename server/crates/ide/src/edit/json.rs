//! Table edits as docs/protocol.md describes them, which is how the page in `web/` sends them.

use serde::Deserialize;
use tl_formats::edit::{Role, TableEdit};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum SentEdit {
    SetCell { rule: usize, column: usize, text: String },
    SetHeading { column: usize, text: String },
    SetRuleName { rule: usize, text: String },
    AddRule { before: usize, cells: Option<Vec<String>> },
    MoveRule { rule: usize, before: usize },
    DeleteRule { rule: usize },
    AddColumn { role: SentRole, before: usize, heading: String },
    MoveColumn { column: usize, before: usize },
    DeleteColumn { column: usize },
    SetHitPolicy { policy: String },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum SentRole {
    Input,
    Output,
    Note,
}

/// The error says what is wrong with the JSON.
pub fn table_edit_of_json(json: serde_json::Value) -> Result<TableEdit, String> {
    Ok(match serde_json::from_value(json).map_err(|error| error.to_string())? {
        SentEdit::SetCell { rule, column, text } => TableEdit::SetCell { rule, column, text },
        SentEdit::SetHeading { column, text } => TableEdit::SetHeading { column, text },
        SentEdit::SetRuleName { rule, text } => TableEdit::SetRuleName { rule, text },
        SentEdit::AddRule { before, cells } => {
            TableEdit::AddRule { before, cells: cells.unwrap_or_default() }
        }
        SentEdit::MoveRule { rule, before } => TableEdit::MoveRule { rule, before },
        SentEdit::DeleteRule { rule } => TableEdit::DeleteRule { rule },
        SentEdit::AddColumn { role, before, heading } => {
            let role = match role {
                SentRole::Input => Role::Input,
                SentRole::Output => Role::Output,
                SentRole::Note => Role::Note,
            };
            TableEdit::AddColumn { role, before, heading }
        }
        SentEdit::MoveColumn { column, before } => TableEdit::MoveColumn { column, before },
        SentEdit::DeleteColumn { column } => TableEdit::DeleteColumn { column },
        SentEdit::SetHitPolicy { policy } => TableEdit::SetHitPolicy(policy.parse()?),
    })
}
