//! The flags that make a run behave as a DMN engine's.

use tl_engine::ErrorCode;
use tl_program::any::{self, Moment};

use crate::clock;

#[derive(clap::Args)]
pub struct DmnArgs {
    #[command(flatten)]
    pub clock: ClockArgs,

    /// What to give if no rule holds, several do, a value is outside its domain, or a divisor is zero
    #[arg(long, value_enum, value_name = "RESULT", default_value_t = OnFailure::Error)]
    on_failure: OnFailure,
}

#[derive(clap::Args)]
pub struct ClockArgs {
    /// What FEEL's `now()` gives, such as 2026-01-31T09:00:00+01:00 [default: when the command started, in UTC]
    #[arg(long, value_name = "TIME", value_parser = parse_now)]
    now: Option<Moment>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum OnFailure {
    /// An error with its cause
    Error,
    /// `null`, as in DMN
    Null,
}

impl DmnArgs {
    /// See [`ClockArgs::now`].
    pub fn now(&self) -> Moment {
        self.clock.now()
    }

    /// Whether a run that ends with this error gives `null` instead.
    pub fn gives_null(&self, code: ErrorCode) -> bool {
        self.on_failure == OnFailure::Null && code.is_refusal()
    }
}

impl ClockArgs {
    /// Without the flag this reads the clock, so a command asks once.
    pub fn now(&self) -> Moment {
        self.now.unwrap_or_else(clock::now)
    }
}

fn parse_now(text: &str) -> Result<Moment, &'static str> {
    any::parse_moment(text).ok_or(
        "write a date, such as 2026-01-31, or a date and time, such as 2026-01-31T09:00:00Z \
         or 2026-01-31T09:00:00@Europe/Paris",
    )
}
