//! What a cell's style says of its meaning: its number format, double borders and strike.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use crate::import::sheet::workbook::builder::Style;
use crate::import::sheet::workbook::number_format::NumberFormat;
use crate::import::xml::{attribute, child, children};

pub(super) fn read(root: Node<'_, '_>) -> Vec<Style> {
    let all = |list, item| children(root, list).flat_map(move |list| children(list, item));
    let number = |node, name| attribute(node, name)?.parse::<usize>().ok();
    let formats: FxHashMap<_, _> = all("numFmts", "numFmt")
        .filter_map(|format| {
            Some((number(format, "numFmtId")?, NumberFormat::of(attribute(format, "formatCode")?)))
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
    let struck: Vec<_> = all("fonts", "font").map(is_struck).collect();
    let style = |cell| {
        let format = number(cell, "numFmtId").unwrap_or(0);
        let doubled = number(cell, "borderId").and_then(|id| borders.get(id).copied());
        Style {
            format: formats.get(&format).cloned().unwrap_or_else(|| NumberFormat::built_in(format)),
            is_struck: number(cell, "fontId").is_some_and(|id| struck.get(id) == Some(&true)),
            doubled: doubled.unwrap_or_default(),
        }
    };
    all("cellXfs", "xf").map(style).collect()
}

pub(super) fn is_struck(font: Node<'_, '_>) -> bool {
    child(font, "strike").is_some_and(|it| !matches!(attribute(it, "val"), Some("0" | "false")))
}
