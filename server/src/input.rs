//! A command's way into the workspace, and back to a file.

mod files;
mod flags;
mod replace;
mod signals;

use std::{
    ops::Deref,
    path::{Path, PathBuf},
    sync::{Arc, LazyLock},
};

pub use files::files;
pub use flags::ImportArgs;
pub use replace::write;
use tl_program::Program;
use tl_workspace::{Build, Sought, SourceFile, Workspace};

use self::files::CommandFiles;
use crate::{
    failure::{Failure, Failures},
    output,
    report::{self, Locator, printable},
};

/// A file as TL text, parsed.
pub struct Input(pub Arc<SourceFile>);

/// A file without errors, and its program.
pub struct Loaded {
    pub input: Input,
    pub program: Program,
    pub build: Arc<Build>,
}

pub fn workspace() -> &'static Workspace {
    static WORKSPACE: LazyLock<Workspace> =
        LazyLock::new(|| CommandFiles::workspace(Path::new(Workspace::STDIN)));
    &WORKSPACE
}

/// What the workspace calls the file that an argument names: `-` is standard input.
pub fn path_of(argument: &Path) -> &Path {
    if argument == "-" { Path::new(Workspace::STDIN) } else { argument }
}

pub fn paths_of(arguments: &[PathBuf]) -> Vec<PathBuf> {
    arguments.iter().map(|argument| path_of(argument).to_owned()).collect()
}

/// The files that a command's arguments stand for.
pub fn search(arguments: &[PathBuf], sought: Sought<'_>, failures: &mut Failures) -> Vec<PathBuf> {
    let found = workspace().search(&paths_of(arguments), sought);
    found.failures.into_iter().for_each(|failure| failures.report(failure.into()));
    name_dangling_links(&found.dangling_links);
    found.files
}

pub fn name_dangling_links(links: &[PathBuf]) {
    for link in links {
        output::message(printable(&format!("note: `{}` is a link to nothing", link.display())));
    }
}

impl Deref for Input {
    type Target = SourceFile;

    fn deref(&self) -> &SourceFile {
        &self.0
    }
}

impl Input {
    /// Reads a TL file, standard input for `-`, or any file that `tl import` reads.
    pub fn read(path: &Path, args: &ImportArgs) -> Result<Self, Failure> {
        Ok(Self(workspace().open(path_of(path), &args.0)?))
    }

    pub fn is_stdin(&self) -> bool {
        self.name() == Workspace::STDIN
    }

    /// The bytes of `text`, in the file's own encoding.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Failure> {
        let failure = |error| Failure::trouble(format!("cannot write `{}`: {error}", self.name()));
        self.encoding.encode(text).map_err(failure)
    }

    /// The file's path, or why [`Self::replace`] would refuse it.
    pub fn writable_path(&self) -> Result<&Path, Failure> {
        let name = self.name();
        if self.is_stdin() {
            Err(Failure::usage("standard input cannot be rewritten"))
        } else if self.import.is_some() {
            Err(Failure::usage(format!("`{name}` is not a TL file, and is never rewritten"))
                .with_help(format!("make one with `tl import {}`", report::shell_word(name))))
        } else {
            Ok(&self.path)
        }
    }

    /// Makes `text` the file's content, in its encoding, all at once or not at all.
    pub fn replace(&self, text: &str) -> Result<(), Failure> {
        let path = self.writable_path()?;
        if text == self.text() {
            return Ok(());
        }
        write(path, &self.encode(text)?)
    }
}

impl Loaded {
    /// What an import left out is printed as a warning.
    pub fn without_errors(path: &Path, args: &ImportArgs) -> Result<Self, Failure> {
        Self::in_workspace(workspace(), path, args)
    }

    /// As [`Self::without_errors`], but standard input is read as another version of `other`.
    pub fn version(path: &Path, other: &Path, args: &ImportArgs) -> Result<Self, Failure> {
        if path != "-" {
            return Self::without_errors(path, args);
        }
        Self::in_workspace(&CommandFiles::workspace(other), path, args)
    }

    fn in_workspace(
        workspace: &Workspace,
        path: &Path,
        args: &ImportArgs,
    ) -> Result<Self, Failure> {
        let (build, warnings) = workspace.build_to_run(path_of(path), &args.0)?;
        report::print(&warnings);
        Ok(Self { input: Input(Arc::clone(&build.file)), program: build.program.clone(), build })
    }

    pub fn locator(&self) -> Locator<'_> {
        self.build.locator()
    }
}
