//! The page's script and style are built from `web/`, by `npm run build` there.

use std::{io::Write, path::PathBuf, sync::atomic::AtomicBool};

use serde_json::Value;
use tl_syntax::LineIndex;
use tl_workspace::{Build, Sought};

use crate::{
    failure::{Failure, Failures, Outcome},
    input::{self, ImportArgs},
    output::Output,
};

const SCRIPT: &str = include_str!("report/page.js");
const STYLE: &str = include_str!("report/page.css");
/// Nothing can be fetched, and a user's text stands only in JSON that is never run.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
    base-uri 'none'; form-action 'none'";

/// Write the tables and their findings as one HTML page, for reviewers without an editor
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl report rules -o rules.html       Every rule file below the folder
  tl report fare.dmn -o fare.html")]
pub struct Args {
    /// Files and folders [default: .]
    paths: Vec<PathBuf>,

    /// Write the page to this file instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    import: ImportArgs,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let (workspace, mut failures) = (input::workspace(), Failures::default());
    let paths = input::search(&args.paths, Sought::Rules, &mut failures);
    let real = |path: &PathBuf| workspace.files().real_path(path);
    if let Some(page) =
        args.output.as_ref().filter(|page| paths.iter().any(|it| real(it) == real(page)))
    {
        return Err(Failure::usage(format!(
            "`{}` is one of the files to report on",
            page.display()
        )));
    }
    if paths.is_empty() {
        return Err(Failure::usage("there is no rule file here")
            .with_help("name a file, or list it under `[[tables]]` in tl.toml"));
    }
    let mut files = Vec::new();
    for path in &paths {
        match workspace.build(path, &args.import.0) {
            Ok(build) => files.push(preview_of(&build)),
            Err(error) => failures.report(error.into()),
        }
    }
    match &args.output {
        _ if files.is_empty() => {}
        Some(path) => input::write(path, page(files).as_bytes())?,
        None => out.write_all(page(files).as_bytes())?,
    }
    Ok(failures.status())
}

/// The page points into no text, so a place is only its line.
fn preview_of(build: &Build) -> Value {
    let lines = LineIndex::new(build.file.original_text());
    let findings = build.findings(&AtomicBool::new(false)).unwrap_or_default();
    let mut preview =
        tl_ide::preview::to_json(build, findings, &|offset| (lines.line_of(offset) as u32 - 1, 0));
    preview["name"] = build.file.name().into();
    preview["version"] = Value::Null;
    preview
}

fn page(files: Vec<Value>) -> String {
    // Without a `<`, no text can close the element that holds it.
    let files = Value::from(files).to_string().replace('<', "\\u003c");
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Decision tables</title>
<style>{STYLE}</style>
</head>
<body class="report">
<noscript>This page draws its tables with JavaScript.</noscript>
<script type="application/json" id="files">{files}</script>
<script>{SCRIPT}</script>
</body>
</html>
"#
    )
}
