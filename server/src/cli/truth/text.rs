//! The answer for people: the verdict, then a section for each thing that was asked for.

use std::io::{self, Write};

use tl_analysis::formula::{ObjectProgram, Row, TranslationStep, Truth};
use tl_syntax::{display_width, quote_name};

use super::{Answer, Args, LISTED};
use crate::report::{counted, printable};

pub fn write(answer: &Answer, args: &Args, out: &mut impl Write) -> io::Result<()> {
    let Answer { formula, truth, steps, xor_and } = answer;
    let is_plain = !(args.false_rows || args.code || args.steps || args.xor_and);
    let mut sections = vec![vec![truth.as_ref().map_or("arithmetic".into(), Truth::to_string)]];
    match truth {
        Some(truth) if args.false_rows => {
            sections.push(rows(formula.variables(), truth.false_rows(), &truth.false_count()));
        }
        Some(truth) if is_plain => {
            sections.push(rows(formula.variables(), truth.rows(), &truth.row_count()))
        }
        _ => {}
    }
    sections.extend(steps.as_deref().map(step_lines));
    if args.code || is_plain && truth.is_none() {
        sections.push(code_lines("object program", formula.code()));
    }
    sections.extend(xor_and.as_ref().map(|code| code_lines("in ⊕ and ∩", code)));

    for (index, section) in sections.iter().filter(|lines| !lines.is_empty()).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"\n" })?;
        section.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
    }
    Ok(())
}

/// The first rows, of `count` in all.
fn rows(
    variables: &[String],
    mut rows: impl Iterator<Item = Row>,
    count: &impl std::fmt::Display,
) -> Vec<String> {
    let cells = |row: Row| {
        let values = row.values.into_iter().chain([row.result]);
        values.map(|value| if value { "T" } else { "F" }.to_owned()).collect()
    };
    let listed: Vec<_> = rows.by_ref().take(LISTED).map(cells).collect();
    if listed.is_empty() {
        return Vec::new();
    }
    let names = variables.iter().map(|name| quote_name(name).into_owned());
    let mut lines = aligned(names.chain(["value".into()]).collect(), listed);
    lines.extend(rows.next().map(|_| format!("(the first {LISTED} of {count} rows)")));
    lines
}

fn step_lines(steps: &[TranslationStep]) -> Vec<String> {
    let cells = |TranslationStep { action, stack, output }: &TranslationStep| {
        vec![
            action.clone(),
            stack.join(" "),
            output.as_ref().map(ToString::to_string).unwrap_or_default(),
        ]
    };
    let mut lines = aligned(
        ["step", "stack", "output"].map(String::from).into(),
        steps.iter().map(cells).collect(),
    );
    lines.extend((steps.len() == LISTED).then(|| format!("(the first {LISTED} steps)")));
    lines
}

fn code_lines(title: &str, code: &ObjectProgram) -> Vec<String> {
    if code.instructions.is_empty() {
        return vec![format!("{title}: none is needed, as the value is {}", code.result)];
    }
    let title = format!("{title}, with {}:", counted(code.temporaries(), "working cell"));
    [title].into_iter().chain(code.instructions.iter().map(|step| format!("  {step}"))).collect()
}

fn aligned(header: Vec<String>, mut rows: Vec<Vec<String>>) -> Vec<String> {
    rows.insert(0, header);
    let width =
        |column: usize| rows.iter().map(|row| display_width(&row[column])).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| {
            format!("{cell}{}", " ".repeat(width + 2 - display_width(cell)))
        };
        row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
