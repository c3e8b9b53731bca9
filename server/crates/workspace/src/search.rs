//! The files that a command's paths stand for.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use rustc_hash::FxHashSet;
use tl_formats::import::Format;

use crate::{Entry, EntryKind, Error, Settings, Workspace, cause_of, file_system::has_extension};

/// What to look for in a folder.
#[derive(Clone, Copy, Debug)]
pub enum Sought<'a> {
    /// TL files, DMN files, and the files that `[[tables]]` lists.
    Rules,
    Extensions(&'a [&'a str]),
}

#[derive(Default)]
pub struct Found {
    /// Each once, however many paths lead to it.
    pub files: Vec<PathBuf>,
    pub failures: Vec<Error>,
    /// The links to nothing that are named like what is sought. Each is among the failures.
    pub missing_files: Vec<PathBuf>,
    /// The other links to nothing, which could have been folders.
    pub dangling_links: Vec<PathBuf>,
    /// Each `tl.toml` that was passed, or that holds for one of the paths.
    pub settings: BTreeSet<PathBuf>,
}

impl Workspace {
    /// Each path that is no folder, and what is sought in each folder. No path at all stands for `.`.
    ///
    /// A search passes over hidden files, and what `.gitignore` or `tl.toml` excludes.
    pub fn search(&self, paths: &[PathBuf], sought: Sought<'_>) -> Found {
        let (here, mut found) = ([PathBuf::from(".")], Found::default());
        for path in if paths.is_empty() { &here } else { paths } {
            if self.files.is_folder(path) {
                found.settings.extend(self.find_settings(&path.join(Settings::FILE_NAME)));
                self.walk(path).for_each(|entry| self.sort_entry(entry, sought, &mut found));
            } else {
                found.settings.extend(self.find_settings(path));
                found.files.push(path.clone());
            }
        }
        let mut seen = FxHashSet::default();
        found.files.retain(|path| seen.insert(self.files.real_path(path)));
        found
    }

    /// Whether a search for rules would take a file of this name.
    pub fn is_rule_file(&self, path: &Path) -> bool {
        let is_listed = || {
            Format::of(&path.to_string_lossy()).is_some_and(Format::is_readable)
                && self.settings(path).is_ok_and(|it| it.lists(&self.files.absolute(path)))
        };
        has_extension(path, "tl") || has_extension(path, "dmn") || is_listed()
    }

    fn walk(&self, folder: &Path) -> impl Iterator<Item = Entry> {
        let workspace = self.clone();
        // A faulty `tl.toml` excludes nothing, and is reported when a file below it is read.
        let is_excluded = move |path: &Path, is_folder| {
            let settings = workspace.settings(path);
            settings.is_ok_and(|it| it.excludes(&workspace.files.absolute(path), is_folder))
        };
        self.files.walk(folder, Box::new(is_excluded))
    }

    fn sort_entry(&self, Entry { path, kind }: Entry, sought: Sought<'_>, found: &mut Found) {
        let short = path.strip_prefix(".").ok().filter(|short| *short != Path::new(""));
        let path = short.unwrap_or(&path).to_owned();
        let is_sought = || match sought {
            Sought::Rules => self.is_rule_file(&path),
            Sought::Extensions(all) => all.iter().any(|extension| has_extension(&path, extension)),
        };
        match kind {
            EntryKind::File if is_sought() => found.files.push(path),
            EntryKind::File if path.ends_with(Settings::FILE_NAME) => {
                found.settings.insert(self.files.absolute(&path));
            }
            EntryKind::DanglingLink if is_sought() => {
                let message = format!("cannot read `{}`: it is a link to nothing", path.display());
                let help = "restore the file that it leads to, or remove the link";
                found.failures.push(Error::unusable(message).with_help(help));
                found.missing_files.push(path);
            }
            EntryKind::DanglingLink => found.dangling_links.push(path),
            EntryKind::Unreadable(error) => {
                let message = format!("cannot search `{}`: {}", path.display(), cause_of(&error));
                found.failures.push(Error::unusable(message));
            }
            EntryKind::File => {}
        }
    }
}
