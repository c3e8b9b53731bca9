//! The importer's options as flags.

use clap::{Arg, ArgAction, ArgMatches, Command};
use tl_formats::import::{Format, OptionKey, Options};
use tl_workspace::ReadOptions;

/// What to know of a table from another tool. A command takes it with `#[command(flatten)]`.
#[derive(Clone, Default)]
pub struct ImportArgs(pub ReadOptions);

impl ImportArgs {
    pub fn reading(format: Format) -> Self {
        Self(ReadOptions { format: Some(format), ..ReadOptions::default() })
    }
}

impl clap::Args for ImportArgs {
    /// A flag that the command already has keeps its meaning there.
    fn augment_args(command: Command) -> Command {
        let is_free =
            |key: &&OptionKey| command.get_arguments().all(|it| it.get_long() != Some(key.name));
        let flags = Vec::from_iter(Options::KEYS.iter().filter(is_free).map(flag));
        command.args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ImportArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut args = Self::default();
        args.update_from_arg_matches(matches).map(|()| args)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for key in Options::KEYS {
            let values = matches.try_get_many::<Value>(key.name).ok().flatten();
            for Value(value) in values.into_iter().flatten() {
                let invalid =
                    |message| clap::Error::raw(clap::error::ErrorKind::InvalidValue, message);
                self.0.import.set(key.name, value).map_err(invalid)?;
            }
        }
        Ok(())
    }
}

/// Its type tells it from the value of a command's own flag of the same name.
#[derive(Clone)]
struct Value(String);

fn flag(key: &'static OptionKey) -> Arg {
    let parse = |text: &str| Options::default().set(key.name, text).map(|()| Value(text.into()));
    let flag = Arg::new(key.name).long(key.name).value_name(key.value_name).help(key.help);
    let flag = flag.help_heading("Spreadsheets, CSV, Markdown and DMN").value_parser(parse);
    if key.is_list { flag.value_delimiter(',').action(ArgAction::Append) } else { flag }
}
