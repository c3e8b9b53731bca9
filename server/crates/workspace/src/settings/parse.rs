//! Reads the text of a `tl.toml`.

use std::{collections::BTreeMap, ops::Range, path::Path};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use tl_program::{Code, Limits, Severity};
use toml::{Spanned, Value};

use super::{Settings, tables};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Mistake {
    pub(super) bytes: Range<usize>,
    pub(super) message: String,
    pub(super) help: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    exclude: Vec<Spanned<String>>,
    severity: BTreeMap<Spanned<String>, Spanned<String>>,
    limits: BTreeMap<Spanned<String>, Spanned<Value>>,
    tables: Vec<tables::RawEntry>,
    baseline: Option<Spanned<String>>,
}

/// A limit's key, the most that it may be, and its field.
type Limit = (&'static str, usize, fn(&mut Limits) -> &mut usize);

const LIMITS: &[Limit] = &[
    // Places in a file have 32 bits, and decoding may make three bytes of one.
    ("file-bytes", 1 << 30, |limits| &mut limits.file_bytes),
    ("program-bytes", usize::MAX >> 1, |limits| &mut limits.program_bytes),
    ("rules", u32::MAX as usize, |limits| &mut limits.rules),
    ("conditions", u32::MAX as usize, |limits| &mut limits.conditions),
    // What a thread's stack is known to hold.
    ("nesting", 1024, |limits| &mut limits.nesting),
    ("expansion-nodes", u32::MAX as usize, |limits| &mut limits.expansion_nodes),
    ("gaps", 1000, |limits| &mut limits.gaps),
    ("call-depth", u32::MAX as usize, |limits| &mut limits.call_depth),
    ("value-bytes", usize::MAX >> 1, |limits| &mut limits.value_bytes),
];

pub(super) fn parse(folder: &Path, text: &str) -> Result<Settings, Mistake> {
    let file: File = toml::from_str(text).map_err(|error| {
        let bytes = error.span().unwrap_or_default();
        let is_single = text.get(bytes.start..).is_some_and(|rest| rest.starts_with("[tables]"));
        Mistake {
            bytes,
            message: error.message().trim_end().replace("unknown field", "unknown setting"),
            help: is_single.then(|| "write `[[tables]]`, with two pairs of brackets".into()),
        }
    })?;
    let severities = file.severity.iter().map(|(code, level)| severity(code, level));
    let mut settings = Settings {
        limits: Limits::default(),
        severities: severities.collect::<Result<_, _>>()?,
        excluded: patterns(folder, &file.exclude)?,
        tables: file.tables.iter().map(tables::Entry::parse).collect::<Result<_, _>>()?,
        baseline: file.baseline,
        file: None,
    };
    for (key, value) in &file.limits {
        set_limit(&mut settings.limits, key, value)?;
    }
    Ok(settings)
}

pub(super) fn mistake<T>(place: &Spanned<T>, message: String, help: impl Into<String>) -> Mistake {
    Mistake { bytes: place.span(), message, help: Some(help.into()) }
}

fn severity(
    name: &Spanned<String>,
    level: &Spanned<String>,
) -> Result<(Code, Option<Severity>), Mistake> {
    let code = code_named(name)?;
    let severity = match level.as_ref().as_str() {
        "error" => Some(Severity::Error),
        "warning" => Some(Severity::Warning),
        "hint" => Some(Severity::Hint),
        "off" => None,
        _ => {
            let help = r#"use "error", "warning", "hint" or "off""#;
            return Err(mistake(level, format!("`{level}` is not a severity"), help));
        }
    };
    if severity != Some(Severity::Error) {
        adjustable_code(name)?;
    }
    Ok((code, severity))
}

fn code_named(name: &Spanned<String>) -> Result<Code, Mistake> {
    Code::from_name(name.as_ref()).ok_or_else(|| {
        let adjustable = Code::ALL.iter().filter(|code| code.severity() != Severity::Error);
        let help =
            format!("the codes are {}", Vec::from_iter(adjustable.map(|it| it.name())).join(", "));
        mistake(name, format!("`{name}` is not the code of a finding"), help)
    })
}

/// The code of a warning or a hint.
pub(super) fn adjustable_code(name: &Spanned<String>) -> Result<Code, Mistake> {
    Some(code_named(name)?).filter(|code| code.severity() != Severity::Error).ok_or_else(|| {
        let message = format!("`{name}` is always an error");
        mistake(name, message, "only warnings and hints can be changed")
    })
}

fn patterns(folder: &Path, lines: &[Spanned<String>]) -> Result<Option<Gitignore>, Mistake> {
    let Some(first) = lines.first() else { return Ok(None) };
    let invalid = |line, cause: ignore::Error| {
        mistake(line, cause.to_string(), "write each pattern as in a .gitignore file")
    };
    let mut builder = GitignoreBuilder::new(folder);
    for line in lines {
        let pattern = line.as_ref();
        let anchored = pattern.strip_prefix('.').filter(|rest| rest.starts_with('/'));
        builder
            .add_line(None, anchored.unwrap_or(pattern))
            .map_err(|cause| invalid(line, cause))?;
    }
    builder.build().map(Some).map_err(|cause| invalid(first, cause))
}

fn set_limit(
    limits: &mut Limits,
    key: &Spanned<String>,
    value: &Spanned<Value>,
) -> Result<(), Mistake> {
    let Some(&(name, most, field)) = LIMITS.iter().find(|(name, ..)| name == key.as_ref()) else {
        let names: Vec<_> = LIMITS.iter().map(|(name, ..)| *name).collect();
        let help = format!("the limits are {}", names.join(", "));
        return Err(mistake(key, format!("`{key}` is not a limit"), help));
    };
    let is_size = name.ends_with("-bytes");
    let number = match value.as_ref() {
        Value::Integer(number) => usize::try_from(*number).ok(),
        Value::String(text) if is_size => size(text),
        _ => None,
    };
    *field(limits) = number.filter(|number| (1..=most).contains(number)).ok_or_else(|| {
        let help =
            if is_size { r#"write it as 1_000_000 or "128 MiB""# } else { "write it as 500" };
        mistake(value, format!("`{name}` must be a whole number from 1 to {most}"), help)
    })?;
    Ok(())
}

fn size(text: &str) -> Option<usize> {
    let units = [("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30)];
    let (number, unit) = units.iter().find_map(|(u, size)| Some((text.strip_suffix(u)?, *size)))?;
    number.trim().parse::<usize>().ok()?.checked_mul(unit)
}
