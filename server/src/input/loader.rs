//! Finds the files that `use` names.

use std::{
    cell::RefCell,
    collections::HashMap,
    path::{Component, Path, PathBuf},
};

use tl_formats::import::Format;
use tl_program::{Limits, LoadError, Loader, Source};

use super::{Input, read_text};

pub(super) struct Disk<'input> {
    limits: &'input Limits,
    stdin_neighbour: Option<&'input Path>,
    /// By real path, so that a file has one name however it is reached.
    sources: RefCell<HashMap<PathBuf, Source>>,
}

impl<'input> Disk<'input> {
    pub(super) fn new(root: &'input Input, source: Source) -> Self {
        let real = root.path.as_ref().and_then(|path| path.canonicalize().ok());
        let sources = real.map(|real| (real, source)).into_iter().collect();
        Self {
            limits: &root.settings.limits,
            stdin_neighbour: root.neighbour.as_deref(),
            sources: RefCell::new(sources),
        }
    }
}

impl Loader for Disk<'_> {
    fn load(&self, from: &str, path: &str) -> Result<Source, LoadError> {
        refuse_foreign(path)?;
        let from = self.stdin_neighbour.filter(|_| from == Input::STDIN).unwrap_or(Path::new(from));
        let path = from.parent().unwrap_or(Path::new("")).join(path);
        let real = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(source) = self.sources.borrow().get(&real) {
            return Ok(source.clone());
        }
        let text = read_text(&path, self.limits)?;
        self.limits.admit(&text)?;
        // `link/..` is not where the link stands, so the short name must be shown to be right.
        let short = Some(tidy(&path)).filter(|short| short.canonicalize().is_ok_and(|p| p == real));
        let source = Source::new(short.unwrap_or(path).to_string_lossy(), text);
        self.sources.borrow_mut().insert(real, source.clone());
        Ok(source)
    }
}

/// `use` takes only TL.
pub(crate) fn refuse_foreign(path: &str) -> Result<(), LoadError> {
    Format::of(path).map_or(Ok(()), |_| Err(LoadError::Foreign))
}

/// The path without `.`, and without each `..` that follows a name.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(component),
        }
    }
    tidy
}
