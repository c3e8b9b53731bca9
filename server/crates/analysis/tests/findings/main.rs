//! The findings of whole programs: chosen ones, and random ones against brute force.

#![cfg(test)]

mod allow;
mod conditions;
mod failures;
mod flow;
mod language;
mod large;
mod messages;
mod mistakes;
mod random;
mod unassigned;
mod wide;

use tl_program::{Code, Finding, Program, Severity};

/// A finding in brief: `code@entry rules`, with `?` if it is not certain, and `hint` before one
/// that is usually more.
fn brief(finding: &Finding) -> String {
    let detail = finding.detail.clone().unwrap_or_default();
    let softened = if finding.severity < finding.code.severity() { "hint " } else { "" };
    let doubt = if detail.certain == Some(false) { "?" } else { "" };
    let entry = detail.entry.filter(|entry| entry != "head").map(|entry| format!("@{entry}"));
    let rules: String = detail.rules.iter().map(|rule| format!(" {rule}")).collect();
    format!("{softened}{}{doubt}{}{rules}", finding.code, entry.unwrap_or_default())
}

fn findings(text: &str) -> Vec<Finding> {
    let mut findings = tl_analysis::check(&Program::of_text(text));
    // Most of the small tables here have an input to spare, or rules that could be joined.
    findings.retain(|finding| !matches!(finding.code, Code::Simplifiable | Code::UnusedInput));
    findings
}

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let found = findings(text);
    let mut briefs: Vec<_> = found.iter().map(brief).collect();
    briefs.sort();
    let messages: Vec<_> = found.iter().map(|finding| &finding.message).collect();
    assert_eq!(briefs, expected, "\n{text}\n{messages:#?}");
}

/// A table with rules `R1`, `R2`, … and no actions. Each row is a stub and its cells, apart by bars.
fn table(head: &str, rows: &[&str]) -> String {
    let names: String = (1..rows[0].split('|').count()).map(|rule| format!(" R{rule} |")).collect();
    let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
    format!("table T{head}\n| |{names}\n|---|\n{rows}end\n")
}

fn errors(findings: &[Finding]) -> Vec<&str> {
    let errors = findings.iter().filter(|finding| finding.severity == Severity::Error);
    errors.map(|finding| &*finding.message).collect()
}
