//! The language server from outside: the real binary, over the wire.

mod diagnostics;
mod document;
mod editor;
mod evaluation;
mod fixes;
mod formatting;
mod imported;
mod lifecycle;
mod navigation;
mod phrases;
mod positions;
mod preview;
mod random_edits;
mod understanding;
mod unopened;
mod workspace;

/// Its rules `Adult` and `Senior` overlap at 65.
const TICKET: &str = "\
table Ticket(age: int in 0..120) -> (price: int)
|         | Child | Adult  | Senior |
|---------|-------|--------|--------|
| age     | < 18  | 18..65 | >= 65  |
|---------|-------|--------|--------|
| price = | 1     | 3      | 2      |
end
";

/// It has no finding.
const FARE: &str = r#"type Zone = text in {"inner", "outer"}

// What a ride costs.
table Fare(zone: Zone, member: bool) -> (fee: decimal)
|              | Near    | Far     | Member | Guest |
|--------------|---------|---------|--------|-------|
| 1: zone      | "inner" | "outer" |        |       |
| card: member |         |         | Y      | N     |
|--------------|---------|---------|--------|-------|
| fee =        | 1.50    | 2       | 2.50   | 4.90  |
| goto card    |         | X       |        |       |
end

eval Fare("outer", false)
"#;

const ENDLESS: &str = "define(Spin);\nI: n;\n(I = 1, inf) [];\nend\n";
