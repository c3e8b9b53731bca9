//! `[[tables]]`: which files are tables, and how to read them.
//!
//! Several entries may match a file. A later one overrides the options of an earlier one, and their
//! `allow` lists add up.

use std::{collections::BTreeMap, ops::Range, path::Path};

use globset::{GlobBuilder, GlobMatcher};
use tl_formats::import::Options;
use tl_program::Code;
use toml::{Spanned, Value};

use super::{
    Settings,
    parse::{Mistake, adjustable_code, mistake},
};
use crate::file_system::relative;

pub(super) type RawEntry = Spanned<BTreeMap<Spanned<String>, Spanned<Value>>>;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) patterns: Vec<Pattern>,
    settings: TableSettings,
}

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    /// With `/` between its parts, and none at either end.
    pub(super) text: Spanned<String>,
    glob: GlobMatcher,
}

/// What `[[tables]]` says of one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableSettings {
    /// From the folder of the `tl.toml`.
    pub(crate) relative_path: String,
    pub(crate) options: Options,
    pub(crate) allowed: Vec<Code>,
    /// The bytes of the `tl.toml` that give each option.
    pub(crate) lines: BTreeMap<&'static str, Range<usize>>,
}

impl Settings {
    /// Whether an entry matches this absolute path.
    pub(crate) fn lists(&self, path: &Path) -> bool {
        self.entries_for(path).next().is_some()
    }

    pub(crate) fn table(&self, path: &Path) -> TableSettings {
        let relative_path = self.folder().map(|folder| relative(folder, path)).unwrap_or_default();
        let mut table = TableSettings { relative_path, ..TableSettings::default() };
        for Entry { settings, .. } in self.entries_for(path) {
            table.options = settings.options.or(&table.options);
            table.allowed.extend(&settings.allowed);
            table.lines.extend(settings.lines.clone());
        }
        table
    }

    fn entries_for(&self, path: &Path) -> impl Iterator<Item = &Entry> {
        let path = self.inside(path);
        self.tables.iter().filter(move |entry| {
            path.is_some_and(|path| entry.patterns.iter().any(|pattern| pattern.matches(path)))
        })
    }
}

impl Entry {
    pub(super) fn parse(raw: &RawEntry) -> Result<Self, Mistake> {
        let mut entry = Self { patterns: Vec::new(), settings: TableSettings::default() };
        for (key, value) in raw.as_ref() {
            entry.set(key, value)?;
        }
        if entry.patterns.is_empty() {
            let help = r#"say which files it is for, as in `path = "rates/*.csv"`"#;
            return Err(mistake(raw, "this entry has no `path`".into(), help));
        }
        Ok(entry)
    }

    fn set(&mut self, key: &Spanned<String>, value: &Spanned<Value>) -> Result<(), Mistake> {
        match key.as_ref().as_str() {
            "path" => {
                let patterns = texts(key, value, true)?.into_iter().map(Pattern::parse);
                self.patterns = patterns.collect::<Result<_, _>>()?;
            }
            "allow" => {
                let codes = texts(key, value, true)?.into_iter().map(|name| adjustable_code(&name));
                self.settings.allowed = codes.collect::<Result<_, _>>()?;
            }
            name => {
                let Some(option) = Options::KEYS.iter().find(|option| option.name == name) else {
                    let options = Options::KEYS.iter().map(|option| option.name);
                    let keys = Vec::from_iter(["path", "allow"].into_iter().chain(options));
                    let message = format!("`{key}` is not a setting of `[[tables]]`");
                    return Err(mistake(key, message, format!("they are {}", keys.join(", "))));
                };
                for text in texts(key, value, option.is_list)? {
                    let set = self.settings.options.set(name, text.as_ref());
                    set.map_err(|message| Mistake { bytes: value.span(), message, help: None })?;
                }
                self.settings.lines.insert(option.name, value.span());
            }
        }
        Ok(())
    }
}

/// A text, or a list of texts where the key `takes_list`.
fn texts(
    key: &Spanned<String>,
    value: &Spanned<Value>,
    takes_list: bool,
) -> Result<Vec<Spanned<String>>, Mistake> {
    let items = match value.as_ref() {
        Value::Array(items) if takes_list => items.as_slice(),
        other => std::slice::from_ref(other),
    };
    let text = |item: &Value| Some(Spanned::new(value.span(), item.as_str()?.to_owned()));
    items.iter().map(text).collect::<Option<_>>().ok_or_else(|| {
        let what = if takes_list { "a text or a list of texts" } else { "a text" };
        mistake(value, format!("`{key}` must be {what}"), "put a text in double quotes")
    })
}

impl Pattern {
    fn parse(written: Spanned<String>) -> Result<Self, Mistake> {
        let help = r#"write a path below this file's folder, such as "rates/*.csv""#;
        let text = written.as_ref().replace('\\', "/");
        let parts = Vec::from_iter(text.split('/').filter(|part| !matches!(*part, "" | ".")));
        if text.is_empty() || parts.contains(&"..") {
            return Err(mistake(&written, format!("`{written}` is not below this folder"), help));
        }
        let text = parts.join("/");
        let mut builder = GlobBuilder::new(&text);
        let glob = builder.literal_separator(true).allow_unclosed_class(true).build();
        let glob = glob.map_err(|cause| mistake(&written, cause.to_string(), help))?;
        Ok(Self { glob: glob.compile_matcher(), text: Spanned::new(written.span(), text) })
    }

    /// A pattern for a folder matches all below it. A name such as `rates [2026].csv` matches itself.
    pub(super) fn matches(&self, relative_path: &Path) -> bool {
        relative_path.starts_with(self.text.as_ref())
            || relative_path
                .ancestors()
                .any(|path| path != Path::new("") && self.glob.is_match(path))
    }

    /// The folder that holds all that it can match.
    pub(super) fn fixed_folder(&self) -> &str {
        let text = self.text.as_ref();
        let fixed = &text[..text.find(['*', '?', '[', '{']).unwrap_or(text.len())];
        fixed.rsplit_once('/').map_or("", |(folder, _)| folder)
    }
}
