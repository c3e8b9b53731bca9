use std::io::Write;

use tl_analysis::explain::{self, Explanation};

use crate::{
    failure::{Failure, Outcome, Status},
    output::Output,
};

/// Say what a finding or a run-time error means, with an example and the fix
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl explain ambiguous-rules    Explain one code
  tl explain                    List all codes")]
pub struct Args {
    /// The code, as it stands in brackets in a report
    code: Option<String>,

    /// Print all explanations as one Markdown page
    #[arg(long, conflicts_with = "code")]
    markdown: bool,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    match args.code {
        Some(code) => print(&find(&code)?, out)?,
        None if args.markdown => write!(out, "{}", explain::page())?,
        None => {
            let width = explain::all().map(|explanation| explanation.code.len()).max().unwrap_or(0);
            for Explanation { code, summary, .. } in explain::all() {
                writeln!(out, "{code:width$}  {summary}")?;
            }
        }
    }
    Ok(Status::Success)
}

/// Takes `warning[dead-rule]` too, as it is copied from a report.
fn find(written: &str) -> Result<Explanation, Failure> {
    let code = written.split(['[', ']']).nth(1).unwrap_or(written).to_lowercase().replace('_', "-");
    explain::of(&code).ok_or_else(|| {
        let help = match explain::nearest(&code) {
            Some(nearest) => format!("did you mean `{nearest}`? `tl explain` lists all codes"),
            None => "`tl explain` lists all codes".to_owned(),
        };
        Failure::usage(format!("there is no code `{written}`")).with_help(help)
    })
}

fn print(explanation: &Explanation, out: &mut Output) -> std::io::Result<()> {
    writeln!(out, "{}[{}]: {}\n", explanation.kind(), explanation.code, explanation.summary)?;
    let mut is_example = false;
    for line in explanation.text.lines() {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            writeln!(out, "{}{line}", if is_example && !line.is_empty() { "    " } else { "" })?;
        }
    }
    Ok(())
}
