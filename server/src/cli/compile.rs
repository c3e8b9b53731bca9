use std::{io::Write, path::PathBuf};

use tl_codegen::{
    Refusal, Target,
    sql::{self, SqlDialect},
};
use tl_program::{Program, RoutineId};
use tl_workspace::call::{self, Table};

use crate::{
    failure::{Failure, Outcome, Status},
    input::{ImportArgs, Loaded},
    output::Output,
    report,
};

const DATABASES: &str = "write `--dialect duckdb`, `postgres` or `spark`";

/// Print a file's tables and procedures as Python, C or SQL
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl compile fares.tl --to python > fares.py
  tl compile fares.tl --to c --only Zone,Fare > fares.c
  tl compile fares.tl --to sql --dialect duckdb --only Fare --from trips")]
pub struct Args {
    /// The file; `-` is standard input
    file: PathBuf,

    /// The language to print
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    to: Language,

    /// Only these routines, and what they call [default: all]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,

    /// The database that the SQL is for; also the dialect of an imported file
    #[arg(long, value_name = "duckdb|postgres|spark", required_if_eq("to", "sql"))]
    dialect: Vec<String>,

    /// The rows that the SQL reads: a table's name, or a query in brackets
    #[arg(long, value_name = "RELATION", required_if_eq("to", "sql"))]
    from: Option<String>,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    /// One module that needs only the standard library
    Python,
    /// C99 without allocation, for int, bool, char and compared text
    C,
    /// One query that runs one table on every row of a relation
    Sql,
}

pub fn run(mut args: Args, out: &mut Output) -> Outcome {
    let options = &mut args.import.0.import;
    options.strict_nulls = true;
    let mut database = None;
    for name in &args.dialect {
        match SqlDialect::named(name) {
            Some(dialect) => database = Some(dialect),
            None if options.set("dialect", name).is_ok() => {}
            None => {
                return Err(
                    Failure::usage(format!("there is no dialect `{name}`")).with_help(DATABASES)
                );
            }
        }
    }
    let loaded = Loaded::without_errors(&args.file, &args.import)?;
    let (target, file, way_out) = match args.to {
        Language::Sql => return write_sql(&loaded, &args, database, out),
        _ if database.is_some() || args.from.is_some() => {
            return Err(Failure::usage("a database's `--dialect` and `--from` need `--to sql`"));
        }
        Language::Python => (Target::Python, "Python module", "run it with the Python package"),
        Language::C => (Target::C, "C file", "use `--to python`"),
    };
    let program = &loaded.program;
    let compiled = tl_codegen::compile(program, &chosen(program, &args.only)?, target);
    out.write_all(compiled.text.as_bytes())?;

    let locator = loaded.locator();
    let refusals =
        Vec::from_iter(compiled.refusals.iter().map(|Refusal { routine, location, reason }| {
            let name = &program.routine(*routine).name;
            let message = format!("`{name}` is left out of the {file}: it {reason}");
            let mut refusal = locator.error("", *location, message);
            refusal.help = Some(format!("{way_out}, or name the other routines with `--only`"));
            refusal
        }));
    report::print(&refusals);
    Ok(Status::found_if(!refusals.is_empty()))
}

fn write_sql(
    loaded: &Loaded,
    args: &Args,
    dialect: Option<SqlDialect>,
    out: &mut Output,
) -> Outcome {
    let program = &loaded.program;
    let dialect =
        dialect.ok_or_else(|| Failure::usage("SQL needs a database").with_help(DATABASES))?;
    let (table, entry) = match (&args.only[..], &call::tables(program)[..]) {
        ([name], _) => {
            Table::named(&loaded.build, name.trim(), false).map(|it| (it.id, it.entry))?
        }
        ([], &[only]) => (only, None),
        _ => {
            return Err(Failure::usage("a query runs one table").with_help("name it with `--only`"));
        }
    };
    let relation = args.from.as_deref().unwrap_or_default().trim();
    if !dialect.can_name(relation) {
        return Err(Failure::usage(format!("`{relation}` is no name of a relation")));
    }
    let query = sql::Query { table, entry, dialect, relation };
    let text = sql::query(program, &query).map_err(|Refusal { routine, location, reason }| {
        let subject = match &program.routine(routine).name {
            _ if routine == table => "it".to_owned(),
            name => format!("`{name}`, which it needs,"),
        };
        let name = &program.routine(table).name;
        let message = format!("SQL cannot express `{name}`: {subject} {reason}");
        let mut refusal = loaded.locator().error("", location, message);
        refusal.help = Some("run it with `tl batch`, or with the Python package".into());
        Failure::Refused(vec![refusal])
    })?;
    out.write_all(text.as_bytes())?;
    Ok(Status::Success)
}

fn chosen(program: &Program, names: &[String]) -> Result<Vec<RoutineId>, Failure> {
    let mut routines = tl_codegen::routines(program);
    let is_named =
        |id: RoutineId, name: &str| *program.routine(id).name == *name.trim().trim_matches('`');
    if let Some(name) = names.iter().find(|name| !routines.iter().any(|&id| is_named(id, name))) {
        return Err(Failure::usage(format!("there is no table or procedure `{name}`")));
    }
    routines.retain(|&id| names.is_empty() || names.iter().any(|name| is_named(id, name)));
    Ok(routines)
}
