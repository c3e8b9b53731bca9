//! The one way from a path to a text and a program, and back to the file.

mod loader;
mod replace;
mod search;
mod signals;

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) use loader::{refuse_foreign, tidy};
pub use search::{search, walk};
use tl_formats::{
    import::{self, Format, HitPolicy, Import},
    text::{self, Encoding},
};
use tl_program::{Code, Limits, LoadError, Program, Severity, Source};

use crate::{
    failure::Failure,
    report::{self, Diagnostic, Locator},
    settings::Settings,
};

/// What to know of a table from another tool. A command takes it with `#[command(flatten)]`.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Spreadsheets, CSV and Markdown")]
pub struct ImportArgs {
    /// The headings of the output columns
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    outputs: Vec<String>,

    /// The hit policy: unique, first, any, all, priority, output-order, sum, min, max or count
    #[arg(long, value_name = "POLICY")]
    hit: Option<HitPolicy>,

    /// The format, whatever the file is named.
    #[arg(skip)]
    format: Option<Format>,
}

/// A file as TL text, parsed.
pub struct Input {
    /// `None` for standard input.
    path: Option<PathBuf>,
    /// The file beside which a `use` in standard input is looked for, if not the working directory.
    neighbour: Option<PathBuf>,
    /// Its name is the path as the user gave it, or [`Self::STDIN`].
    pub source: Source,
    /// Where the text came from, if the file is not TL.
    pub import: Option<Import>,
    pub settings: Arc<Settings>,
    encoding: Encoding,
}

/// A file and its program.
pub struct Loaded {
    pub input: Input,
    pub program: Program,
}

impl ImportArgs {
    pub fn reading(format: Format) -> Self {
        Self { format: Some(format), ..Self::default() }
    }

    /// The options as they were given, each word quoted for a shell and after a space.
    pub fn spelled(&self) -> String {
        let outputs = (!self.outputs.is_empty()).then(|| ("outputs", self.outputs.join(",")));
        let hit = self.hit.map(|hit| ("hit", format!("{hit:?}").to_lowercase()));
        let options = outputs.into_iter().chain(hit);
        options.map(|(name, value)| format!(" --{name} {}", report::shell_word(&value))).collect()
    }
}

impl Input {
    pub const STDIN: &str = "<stdin>";

    /// Reads a TL file, standard input for `-`, or any file that `tl import` reads.
    pub fn read(path: &Path, args: &ImportArgs) -> Result<Self, Failure> {
        Self::read_with(path, args, Settings::for_path(path)?)
    }

    /// Reads standard input as another version of the file: with its settings, and beside it.
    fn read_version_of(file: &Path, args: &ImportArgs) -> Result<Self, Failure> {
        let input = Self::read_with(Path::new("-"), args, Settings::for_path(file)?)?;
        Ok(Self { neighbour: Some(file.to_owned()), ..input })
    }

    fn read_with(path: &Path, args: &ImportArgs, settings: Arc<Settings>) -> Result<Self, Failure> {
        let path = (path != "-").then(|| path.to_owned());
        let name = path.as_deref().map_or(Self::STDIN.into(), Path::to_string_lossy).into_owned();
        let limits = &settings.limits;
        let bytes = read_bytes(path.as_deref(), limits)
            .map_err(|error| Failure::cannot("read", &name, &error))?
            .ok_or_else(|| refusal(&name, &LoadError::TooLarge(limits.file_bytes)))?;
        let (text, import, encoding): (Arc<str>, _, _) = match args.format.or(Format::of(&name)) {
            Some(format) => {
                let options = import::Options {
                    outputs: args.outputs.clone(),
                    hit: args.hit,
                    ..Default::default()
                };
                let import = import::import(format, &name, &bytes, &options, limits);
                (import.text.as_str().into(), Some(import), Encoding::default())
            }
            None => {
                let text::Decoded { text, encoding } = text::decode(&bytes)
                    .map_err(|error| Failure::trouble(format!("cannot read `{name}`: {error}")))?;
                (text.into(), None, encoding)
            }
        };
        drop(bytes);
        limits.admit(&text).map_err(|error| refusal(&name, &error))?;
        let source = Source::new(name, text);
        Ok(Self { path, neighbour: None, source, import, settings, encoding })
    }

    pub fn name(&self) -> &str {
        &self.source.name
    }

    pub fn text(&self) -> &str {
        self.source.document.text()
    }

    pub fn is_stdin(&self) -> bool {
        self.path.is_none()
    }

    /// Gives the diagnostic the severity that `tl.toml` asks for. False if it is turned off.
    pub fn grade(&self, diagnostic: &mut Diagnostic) -> bool {
        let code = Code::from_name(diagnostic.code);
        let wanted = code.and_then(|code| self.settings.severity(code, diagnostic.severity));
        wanted.map(|severity| diagnostic.severity = severity).is_some()
    }

    /// Lowers the file and those that it uses, whatever errors they have.
    pub fn build(self) -> Loaded {
        Loaded { program: self.program_of(self.source.clone()), input: self }
    }

    /// The program that the file would be with `source` for its text.
    pub fn program_of(&self, source: Source) -> Program {
        let loader = loader::Disk::new(self, source.clone());
        Program::build(source, &loader, &self.settings.limits, None)
    }

    /// The bytes of `text`, in the file's own encoding.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Failure> {
        let failure = |error| Failure::trouble(format!("cannot write `{}`: {error}", self.name()));
        self.encoding.encode(text).map_err(failure)
    }

    /// The file's path, or why [`Self::replace`] would refuse it.
    pub fn writable_path(&self) -> Result<&Path, Failure> {
        let name = self.name();
        match &self.path {
            None => Err(Failure::usage("standard input cannot be rewritten")),
            Some(_) if self.import.is_some() => {
                Err(Failure::usage(format!("`{name}` is not a TL file, and is never rewritten"))
                    .with_help(format!("make one with `tl import {}`", report::shell_word(name))))
            }
            Some(path) => Ok(path),
        }
    }

    /// Makes `text` the file's content, in its encoding, all at once or not at all.
    pub fn replace(&self, text: &str) -> Result<(), Failure> {
        let path = self.writable_path()?;
        if text == self.text() {
            return Ok(());
        }
        replace::replace(path, &self.encode(text)?)
            .map_err(|error| Failure::cannot("write", self.name(), &error))
    }
}

impl Loaded {
    /// The program of a file that has no errors. What an import left out is printed as a warning.
    pub fn without_errors(path: &Path, args: &ImportArgs) -> Result<Self, Failure> {
        if Format::of(&path.to_string_lossy()) == Some(Format::Tfortran) {
            let message = format!("`{}` is TFORTRAN, which only FORTRAN can run", path.display());
            return Err(Failure::usage(message).with_help("use `tl check` or `tl preprocess`"));
        }
        Input::read(path, args)?.build().refuse_errors()
    }

    /// As [`Self::without_errors`], but standard input is read as another version of `other`.
    pub fn version(path: &Path, other: &Path, args: &ImportArgs) -> Result<Self, Failure> {
        if path != "-" {
            return Self::without_errors(path, args);
        }
        Input::read_version_of(other, args)?.build().refuse_errors()
    }

    /// What an import remarked, and then the program's errors.
    pub fn import_findings_and_errors(&self) -> Vec<Diagnostic> {
        let locator = self.locator();
        let mut found = locator.findings();
        found.retain_mut(|finding| self.input.grade(finding));
        let errors = self.program.findings().filter(|f| f.severity == Severity::Error);
        found.extend(errors.map(|finding| locator.diagnostic(finding)));
        found
    }

    fn refuse_errors(self) -> Result<Self, Failure> {
        let mut found = self.import_findings_and_errors();
        found.retain(|finding| finding.severity != Severity::Hint);
        found.sort_by(Diagnostic::by_place);
        if found.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            return Err(Failure::Refused(found));
        }
        report::print(&found);
        Ok(self)
    }

    pub fn locator(&self) -> Locator<'_> {
        Locator::new(&self.program, self.input.import.as_ref())
    }
}

/// The bytes of a file or of standard input; `None` if there are too many.
fn read_bytes(path: Option<&Path>, limits: &Limits) -> io::Result<Option<Vec<u8>>> {
    let limit = limits.file_bytes as u64;
    let mut bytes = Vec::new();
    let reader: Box<dyn Read> = match path {
        None => Box::new(io::stdin()),
        Some(path) => {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            if size > limit {
                return Ok(None);
            }
            bytes.reserve_exact(size as usize);
            Box::new(file)
        }
    };
    // A pipe or a device does not tell its size.
    reader.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limits.file_bytes).then_some(bytes))
}

fn refusal(name: &str, limit: &LoadError) -> Failure {
    let mut diagnostic = Diagnostic::on_file(Code::LimitExceeded, name, limit.to_string());
    diagnostic.help = limit.limit_help().map(str::to_owned);
    Failure::Refused(vec![diagnostic])
}

/// The text of a TL file that another names, such as by `use`; or why it cannot be read.
pub fn read_text(path: &Path, limits: &Limits) -> Result<String, LoadError> {
    let cause = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => LoadError::Missing,
        _ => LoadError::Other(crate::failure::cause_of(&error)),
    };
    // Opening a pipe or reading a terminal would wait for ever.
    if !path.metadata().map_err(cause)?.is_file() {
        return Err(LoadError::Other("it is not a file".into()));
    }
    let bytes = read_bytes(Some(path), limits)
        .map_err(cause)?
        .ok_or(LoadError::TooLarge(limits.file_bytes))?;
    text::decode(&bytes)
        .map(|decoded| decoded.text)
        .map_err(|error| LoadError::Other(error.to_string()))
}
