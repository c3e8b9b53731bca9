//! FEEL's literals as TL's constants, and the spellings of other languages as FEEL's.

use rust_decimal::Decimal;
use tl_program::{Type, Value};

use super::Expr;

/// `None` if a `decimal` cannot hold every digit.
pub(super) fn number(digits: &str) -> Option<Decimal> {
    match digits.contains(['e', 'E']) {
        true => Decimal::from_scientific(digits).ok().filter(|_| digits.len() < 28),
        false => Decimal::from_str_exact(digits).ok(),
    }
}

/// The constant that a call such as `date("2026-01-31")` spells.
pub(super) fn spelled_constant(call: &Expr) -> Option<Expr> {
    if let Some([year, month, day]) = call.arguments_of("date").as_deref() {
        let whole = |part: &Expr| match part.constant()? {
            Value::Int(number) => Some(*number),
            _ => None,
        };
        let text = format!("{:04}-{:02}-{:02}", whole(year)?, whole(month)?, whole(day)?);
        return calendar_constant(&Type::Date, &text);
    }
    [("date", Type::Date), ("time", Type::Time), ("date and time", Type::DateTime)]
        .iter()
        .find_map(|(function, ty)| calendar_constant(ty, call.text_given_to(function)?))
}

/// TL reads more spellings than FEEL, so only the one that both write counts.
pub(super) fn calendar_constant(ty: &Type, text: &str) -> Option<Expr> {
    let value = ty.parse(text)?;
    let is_canonical = value.json().to_string().trim_matches('"') == text;
    is_canonical.then_some(Expr::Constant(value))
}

/// The text with `==`, `&&`, `||` and single quotes, which Camunda's other languages and
/// spreadsheets use, as FEEL spells them.
pub(super) fn respelled(text: &str) -> String {
    let (mut result, mut rest, mut quote) = (String::new(), text, None);
    while let Some(next) = rest.chars().next() {
        let two = rest.chars().take(2).map(char::len_utf8).sum();
        let own = &rest[..next.len_utf8()];
        let (spelling, length) = match (quote, next, &rest[..two]) {
            (Some(_), '\\', escape) => (escape, two),
            (Some(open), ..) if open == next => {
                quote = None;
                ("\"", 1)
            }
            (Some(_), '"', _) => ("\\\"", 1),
            (None, '"' | '\'', _) if !result.ends_with(char::is_alphanumeric) || next == '"' => {
                quote = Some(next);
                ("\"", 1)
            }
            (None, _, "==") => ("=", two),
            (None, _, "&&") => (" and ", two),
            (None, _, "||") => (" or ", two),
            _ => (own, own.len()),
        };
        result.push_str(spelling);
        rest = &rest[length..];
    }
    result
}
