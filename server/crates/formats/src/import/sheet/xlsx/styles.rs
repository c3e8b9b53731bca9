//! What a cell's style says of its meaning: how its number shows, and its double borders.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use crate::import::xml::{attribute, child, children};

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub shows: NumberFormat,
    /// Left, right, top and bottom.
    pub doubled: [bool; 4],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum NumberFormat {
    #[default]
    Number,
    Date,
    Time,
    /// A code such as a postcode, filled with zeros to this many digits.
    Digits(usize),
}

pub(super) fn read(root: Node<'_, '_>) -> Vec<Style> {
    let all = |list, item| children(root, list).flat_map(move |list| children(list, item));
    let number = |node, name| attribute(node, name)?.parse::<usize>().ok();
    let formats: FxHashMap<_, _> = all("numFmts", "numFmt")
        .filter_map(|format| {
            Some((number(format, "numFmtId")?, shows(attribute(format, "formatCode")?)))
        })
        .collect();
    let borders: Vec<_> = all("borders", "border")
        .map(|border| {
            let is_double =
                |side| child(border, side).and_then(|s| attribute(s, "style")) == Some("double");
            [
                is_double("left") || is_double("start"),
                is_double("right") || is_double("end"),
                is_double("top"),
                is_double("bottom"),
            ]
        })
        .collect();
    let style = |cell| {
        let format = number(cell, "numFmtId").unwrap_or(0);
        let doubled = number(cell, "borderId").and_then(|id| borders.get(id).copied());
        Style {
            shows: formats.get(&format).copied().unwrap_or_else(|| built_in(format)),
            doubled: doubled.unwrap_or_default(),
        }
    };
    all("cellXfs", "xf").map(style).collect()
}

/// The formats that have only a number. Those from 27 on are East Asian.
fn built_in(format: usize) -> NumberFormat {
    match format {
        14..=17 | 22 | 27..=31 | 36 | 50..=58 => NumberFormat::Date,
        18..=21 | 32..=35 | 45..=47 => NumberFormat::Time,
        _ => NumberFormat::Number,
    }
}

fn shows(code: &str) -> NumberFormat {
    // Two zeros only align amounts, hours or months.
    if (3..30).contains(&code.len()) && code.bytes().all(|byte| byte == b'0') {
        return NumberFormat::Digits(code.len());
    }
    let mut letters = String::new();
    let mut chars = code.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => drop(chars.find(|&c| c == '"')),
            '\\' | '_' | '*' => drop(chars.next()),
            '[' => drop(chars.find(|&c| c == ']')),
            ';' => break,
            _ => letters.push(c.to_ascii_lowercase()),
        }
    }
    if letters.contains(['y', 'd']) && !letters.contains("standard") || letters.contains("mmm") {
        NumberFormat::Date
    } else if letters.contains(':') {
        NumberFormat::Time
    } else {
        NumberFormat::Number
    }
}
