//! The texts that are worth trying as inputs of a FEEL expression.
//!
//! JSON gives dates and durations as texts too. So `< date("2026-01-31")` suggests `"2026-01-31"`,
//! and `d / @"P1D"`, in a routine that names 30, suggests `"P29D"`, `"P30D"` and `"P31D"`.

use tl_program::Value;

const LONGEST_TEXT: usize = 200;

/// The string literals of `source`, and the `numbers` as multiples of the duration it divides by.
pub(crate) fn suggested_by(source: &str, numbers: &[i64]) -> Vec<Value> {
    let mut texts = Vec::new();
    // An escaped quote puts this out of step, which only wastes some guesses.
    let mut pieces = source.split('"');
    while let (Some(before), Some(literal)) = (pieces.next(), pieces.next()) {
        match literal.split_once('1') {
            Some((start @ ("P" | "PT"), unit)) if before.ends_with("/ @") => {
                let counts =
                    numbers.iter().flat_map(|it| [-1, 0, 1].map(|by| it.saturating_add(by)));
                texts.extend(counts.map(|count| {
                    let sign = if count < 0 { "-" } else { "" };
                    format!("{sign}{start}{}{unit}", count.unsigned_abs())
                }));
            }
            _ if literal.len() <= LONGEST_TEXT => texts.push(literal.to_owned()),
            _ => {}
        }
    }
    texts.into_iter().map(|text| Value::Text(text.into())).collect()
}
