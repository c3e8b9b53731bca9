use std::{
    io::{self, Write},
    path::PathBuf,
};

use serde_json::json;
use tl_program::{
    Value,
    ir::{Cell, Comparison, Condition, Grid, Routine, Test},
};
use tl_syntax::display_width;

use crate::{
    failure::{Failure, Outcome, Status},
    input::{ImportArgs, Loaded},
    output::Output,
    report::printable,
    running,
};

/// Print a table's rule masks: the bit matrices by which a rule is chosen
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl masks fare.tl Fare
  tl masks fare.tl Fare --format json    One line for each grid")]
pub struct Args {
    /// The file; `-` is standard input
    file: PathBuf,

    /// A table, or a procedure with a grid
    table: String,

    /// How to print the matrices
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The masks of one grid. Else rules have no tests, and so no column.
struct Masks<'ir> {
    rules: Vec<&'ir str>,
    matrices: Vec<Matrix<'ir>>,
}

struct Matrix<'ir> {
    name: &'static str,
    meaning: &'static str,
    rows: Vec<(&'ir str, Vec<u8>)>,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let loaded = Loaded::without_errors(&args.file, &args.import)?;
    let routine = loaded.program.routine(running::table_named(&loaded, &args.table)?);
    let grids = routine.grids();
    if grids.is_empty() {
        return Err(Failure::usage(format!("`{}` has no grid", routine.name)));
    }
    for (index, grid) in grids.iter().enumerate() {
        let masks = Masks::of(routine, grid);
        match args.format {
            Format::Json => writeln!(out, "{}", masks.json())?,
            Format::Text => {
                if grids.len() > 1 {
                    writeln!(out, "{}Grid {}\n", if index == 0 { "" } else { "\n" }, index + 1)?;
                }
                masks.write_text(out)?;
            }
        }
    }
    Ok(Status::Success)
}

impl<'ir> Masks<'ir> {
    fn of(routine: &'ir Routine, grid: &'ir Grid) -> Self {
        let rules = Vec::from_iter((0..grid.rules.len()).filter(|&rule| !grid.rules[rule].is_else));
        let bits =
            |bit: &dyn Fn(usize) -> bool| rules.iter().map(|&rule| bit(rule).into()).collect();
        let of_cells = |name, meaning, bit: &dyn Fn(&Cell) -> bool| {
            let row = |row: &'ir Condition| (&*row.stub, bits(&|rule| bit(&row.cells[rule].kind)));
            Matrix { name, meaning, rows: grid.conditions.iter().map(row).collect() }
        };
        let mut cells = grid.conditions.iter().flat_map(|row| &row.cells).map(|cell| &cell.kind);
        let mut matrices = Vec::new();
        if cells.all(|cell| matches!(cell, Cell::Blank | Cell::Dash) || truth(cell).is_some()) {
            let meaning = "the rules left if the condition is true";
            matrices.push(of_cells("T", meaning, &|cell| truth(cell) != Some(false)));
            let meaning = "the rules left if the condition is false";
            matrices.push(of_cells("F", meaning, &|cell| truth(cell) != Some(true)));
        }
        matrices.push(of_cells("H", "the blank cells", &|cell| *cell == Cell::Blank));
        let entries = grid.entries.iter();
        let rows = entries
            .map(|entry| (routine.entry_name(entry), bits(&|rule| grid.is_live(entry, rule))));
        let meaning = "the rules in the running at each entry";
        matrices.push(Matrix { name: "E", meaning, rows: rows.collect() });
        Self { rules: rules.iter().map(|&rule| &*grid.rules[rule].name).collect(), matrices }
    }

    fn json(&self) -> serde_json::Value {
        let mut object = json!({});
        for Matrix { name, rows, .. } in &self.matrices {
            let (titles, bits): (Vec<&str>, Vec<&Vec<u8>>) =
                rows.iter().map(|(title, bits)| (*title, bits)).unzip();
            object[name] = json!(bits);
            match *name {
                "H" => object["conditions"] = json!(titles),
                "E" => object["entries"] = json!(titles),
                _ => {}
            }
        }
        object["rules"] = json!(self.rules);
        object
    }

    fn write_text(&self, out: &mut Output) -> io::Result<()> {
        let titles =
            self.matrices.iter().flat_map(|matrix| &matrix.rows).map(|(title, _)| printable(title));
        let width = titles.map(|title| display_width(&title)).max().unwrap_or(0);
        let names = Vec::from_iter(self.rules.iter().map(|name| printable(name)));
        for (index, Matrix { name, meaning, rows }) in self.matrices.iter().enumerate() {
            writeln!(out, "{}{name}: {meaning}", if index == 0 { "" } else { "\n" })?;
            writeln!(out, "  {:width$}  {}", "", names.join("  "))?;
            for (title, bits) in rows {
                let title = printable(title);
                let mut line = format!("  {title}{}", " ".repeat(width - display_width(&title)));
                for (bit, name) in bits.iter().zip(&names) {
                    line += &format!(
                        "  {bit:<width$}",
                        width = display_width(name).min(u16::MAX.into())
                    );
                }
                writeln!(out, "{}", line.trim_end())?;
            }
        }
        Ok(())
    }
}

/// What a `Y` or an `N` asks of its stub.
fn truth(cell: &Cell) -> Option<bool> {
    let Cell::Test(test) = cell else { return None };
    let Test::Compare(Comparison::Equal, operand) = &**test else { return None };
    if let Value::Bool(truth) = operand.constant()? { Some(*truth) } else { None }
}
