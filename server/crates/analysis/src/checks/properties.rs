//! `property-fails` and `property-undecided`.

use tl_program::{Code, Detail, Finding, Program, RoutineId, counted};
use tl_syntax::quote_name;

use super::prose;
use crate::property::{Counterexample, Verdict};

/// What there is to say about a property; nothing if it is proved.
pub fn property_finding(program: &Program, id: RoutineId, verdict: &Verdict) -> Option<Finding> {
    let property = program.routine(id);
    let (name, location) = (&property.name, id.item.at(property.span));
    let mut detail = Detail { table: name.to_string(), ..Detail::default() };
    let finding = match verdict {
        Verdict::Proved => return None,
        Verdict::Fails(Counterexample { inputs, call, error }) => {
            let values =
                inputs.iter().map(|(name, value)| format!("{} = {value}", quote_name(name)));
            let when = match prose::listed(values.collect(), ", ") {
                values if values.is_empty() => values,
                values => format!(" when {values}"),
            };
            (detail.certain, detail.witness, detail.replay) =
                (Some(true), Some(inputs.clone()), Some(call.clone()));
            let message = match error {
                None => format!("the property `{name}` is false{when}"),
                Some(error) => {
                    format!("the property `{name}` has no value{when}: {}", error.message)
                }
            };
            Finding::new(Code::PropertyFails, location, message)
                .with_help("fix the rules, or narrow the property with a domain or with `implies`")
        }
        Verdict::Undecided { reason, inputs_tried } => {
            detail.certain = Some(false);
            let message = format!("the property `{name}` is neither proved nor refuted: {reason}");
            let help = format!(
                "it held for the {} tried; over small domains, every input is tried",
                counted(*inputs_tried, "input")
            );
            Finding::new(Code::PropertyUndecided, location, message).with_help(help)
        }
    };
    Some(Finding { detail: Some(detail.into()), ..finding })
}
