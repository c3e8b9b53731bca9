//! A file's program, with the files that it uses.

use std::{
    cell::RefCell,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock, atomic::Ordering},
};

use rustc_hash::FxHashMap;
use tl_formats::import::Format;
use tl_program::{Finding, Limits, LoadError, Loader, ModuleCache, Program, Severity, Source};

use crate::{
    Analyzer, Audience, Diagnostic, Error, Locator, ReadOptions, SourceFile, Workspace,
    source_file::{OpenError, open_error},
};

/// A file, lowered whatever errors it has.
pub struct Build {
    pub file: Arc<SourceFile>,
    pub program: Program,
    /// The other files of the program, but for the prelude.
    pub used: Vec<Arc<SourceFile>>,
    /// The work that the versions of this file share.
    pub analyzer: Arc<Analyzer>,
    pub(crate) audience: Audience,
    pub(crate) is_excluded: bool,
    pub(crate) findings: OnceLock<Vec<Finding>>,
}

impl Workspace {
    pub fn build(&self, path: &Path, options: &ReadOptions) -> Result<Arc<Build>, Error> {
        let cached = self.cached(path);
        cached.analyzer.set_now(self.now);
        let make = |workspace: &Self, _| {
            let file = workspace.source_file(path, options)?;
            let loader = workspace.loader(&file);
            let program = Program::build(file.source.clone(), &loader, &file.settings.limits, None);
            Ok(Arc::new(Build {
                program,
                used: loader.into_used(),
                analyzer: Arc::clone(&cached.analyzer),
                audience: self.audience,
                is_excluded: file.settings.excludes(&self.files.absolute(path), false),
                findings: OnceLock::new(),
                file,
            }))
        };
        let fits = |kept: &Result<Arc<Build>, OpenError>| {
            kept.as_ref().is_ok_and(|it| it.file.given == *options)
        };
        cached.build.get(self, fits, make).map_err(|error| error.about(path))
    }

    /// The build of a file that can be run, and the warnings about what an import left out.
    pub fn build_to_run(
        &self,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<(Arc<Build>, Vec<Diagnostic>), Error> {
        if Format::of(&path.to_string_lossy()) == Some(Format::Tfortran) {
            let message = format!("`{}` is TFORTRAN, which only FORTRAN can run", path.display());
            return Err(Error::unusable(message).with_help("use `tl check` or `tl preprocess`"));
        }
        let build = self.build(path, options)?;
        let mut found = build.import_findings_and_errors();
        found.retain(|finding| finding.severity != Severity::Hint);
        found.sort_by(Diagnostic::by_place);
        if found.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            return Err(Error::Refused(found));
        }
        Ok((build, found))
    }

    /// The program that the file would be with `source` for its text.
    pub fn program_with(&self, file: &Arc<SourceFile>, source: Source) -> Program {
        Program::build(source, &self.loader(file), &file.settings.limits, None)
    }

    /// Finds the files that `use` names, in a program with this root.
    pub fn loader(&self, root: &Arc<SourceFile>) -> FileLoader<'_> {
        let by_real_path = [(self.files.real_path(&root.path), 0)].into_iter().collect();
        let files = vec![Arc::clone(root)];
        FileLoader {
            workspace: self,
            files: files.into(),
            by_real_path: RefCell::new(by_real_path),
        }
    }
}

impl Build {
    /// The root, and then the files that it uses.
    pub fn files(&self) -> impl Iterator<Item = &Arc<SourceFile>> {
        [&self.file].into_iter().chain(&self.used)
    }

    /// `None` for the prelude.
    pub fn file_named(&self, name: &str) -> Option<&Arc<SourceFile>> {
        self.files().find(|file| file.name() == name)
    }

    pub fn locator(&self) -> Locator<'_> {
        self.locator_of(&self.program)
    }

    /// For this program with a further expression.
    pub fn locator_of<'a>(&'a self, program: &'a Program) -> Locator<'a> {
        Locator::new(program, self.files().map(|file| &**file))
    }

    /// What the imports of all its files found, and then the program's errors.
    pub fn import_findings_and_errors(&self) -> Vec<Diagnostic> {
        let locator = self.locator();
        let mut found = Vec::from_iter(self.files().flat_map(|file| locator.import_findings(file)));
        let errors = self.program.findings().filter(|it| it.severity == Severity::Error);
        found.extend(errors.map(|finding| locator.diagnostic(finding)));
        found
    }
}

/// A file is known by its real path, so it is one file through whichever links it is reached.
pub struct FileLoader<'a> {
    workspace: &'a Workspace,
    /// The root first.
    files: RefCell<Vec<Arc<SourceFile>>>,
    by_real_path: RefCell<FxHashMap<PathBuf, usize>>,
}

impl FileLoader<'_> {
    fn into_used(self) -> Vec<Arc<SourceFile>> {
        self.files.into_inner().split_off(1)
    }

    fn open(&self, path: &Path) -> Result<Arc<SourceFile>, OpenError> {
        let (workspace, name) = (self.workspace, self.workspace.files.name_of(path));
        // Opening a pipe would wait for ever.
        workspace.files.revision(&name).map_err(|error| open_error(&error, &Limits::default()))?;
        workspace.cached(&name).is_used.store(true, Ordering::Relaxed);
        workspace.source_file(&name, &ReadOptions::default())
    }
}

impl Loader for FileLoader<'_> {
    fn load(&self, from: &str, path: &str) -> Result<Source, LoadError> {
        if Format::of(path) == Some(Format::Tfortran) {
            return Err(LoadError::Other("it is TFORTRAN, which only FORTRAN can run".into()));
        }
        let file_system = self.workspace.files();
        let from = file_system.locate(Path::new(from));
        let path = from.parent().unwrap_or(Path::new("")).join(path);
        let real = file_system.real_path(&path);
        let (mut files, mut by_real_path) =
            (self.files.borrow_mut(), self.by_real_path.borrow_mut());
        let index = match by_real_path.get(&real) {
            Some(&index) => index,
            None => {
                files.push(self.open(&path)?);
                *by_real_path.entry(real).or_insert(files.len() - 1)
            }
        };
        Ok(files[index].source.clone())
    }

    fn limits(&self, name: &str) -> Option<Limits> {
        Some(self.files.borrow().iter().rfind(|file| file.name() == name)?.settings.limits.clone())
    }

    fn cache(&self, name: &str) -> Option<Arc<ModuleCache>> {
        Some(Arc::clone(&self.workspace.cached(Path::new(name)).module))
    }
}
