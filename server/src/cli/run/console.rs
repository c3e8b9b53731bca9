//! Standard input and output, as a run sees them.

use std::{
    io::{self, BufRead, IsTerminal, StdinLock, Write},
    sync::atomic::{AtomicBool, Ordering},
};

use serde_json::json;
use tl_engine::{Event, GridId, Host, OutputFull};
use tl_program::{Value, any::Moment};

use super::trace::Tracer;
use crate::output::Output;

pub struct Console<'run> {
    out: &'run mut Output,
    stdin: Option<StdinLock<'static>>,
    is_terminal: bool,
    /// For JSON, where the result comes before the output.
    kept: Option<CapturedOutput>,
    tracer: Option<Tracer<'run>>,
    error: Option<io::Error>,
    /// Ends the run, once nothing more can be written.
    is_cut_off: &'run AtomicBool,
    now: Moment,
}

/// The items of two JSON arrays.
struct CapturedOutput {
    output: String,
    trace: String,
    room: usize,
    is_trace_whole: bool,
}

/// An endless run is the very one that people trace.
const MOST_TRACE_BYTES: usize = 64 << 20;

impl<'run> Console<'run> {
    /// With `room`, so many bytes of output are kept for [`Self::finish`] instead of printed.
    pub fn new(
        out: &'run mut Output,
        room: Option<usize>,
        tracer: Option<Tracer<'run>>,
        is_cut_off: &'run AtomicBool,
        now: Moment,
    ) -> Self {
        let kept = room.map(|room| CapturedOutput {
            output: String::new(),
            trace: String::new(),
            room,
            is_trace_whole: true,
        });
        let is_terminal = io::stdout().is_terminal();
        Self { out, stdin: None, is_terminal, kept, tracer, error: None, is_cut_off, now }
    }

    /// What was kept, as JSON fields.
    pub fn finish(self) -> io::Result<String> {
        self.error.map_or(Ok(()), Err)?;
        let Some(CapturedOutput { mut output, trace, is_trace_whole, .. }) = self.kept else {
            return Ok(String::new());
        };
        output.insert_str(0, r#""output":["#);
        output.push(']');
        if self.tracer.is_some() {
            output += &format!(r#","trace":[{trace}],"trace_complete":{is_trace_whole}"#);
        }
        Ok(output)
    }

    fn trace(
        &mut self,
        line: impl FnOnce(&mut Tracer<'run>) -> Option<String>,
        json: impl FnOnce(&mut Tracer<'run>) -> String,
    ) {
        let Some(tracer) = &mut self.tracer else { return };
        match &mut self.kept {
            Some(kept) if kept.trace.len() > MOST_TRACE_BYTES => kept.is_trace_whole = false,
            Some(kept) => push_item(&mut kept.trace, &json(tracer)),
            None => {
                if let Some(line) = line(tracer) {
                    self.print(&line);
                }
            }
        }
    }

    fn print(&mut self, line: &str) {
        let written = writeln!(self.out, "{line}");
        let shown = written.and_then(|()| if self.is_terminal { self.out.flush() } else { Ok(()) });
        self.note(shown);
    }

    fn note(&mut self, result: io::Result<()>) {
        if let Err(error) = result {
            self.error.get_or_insert(error);
            self.is_cut_off.store(true, Ordering::Relaxed);
        }
    }
}

fn push_item(items: &mut String, item: &impl ToString) {
    items.push_str(if items.is_empty() { "" } else { "," });
    items.push_str(&item.to_string());
}

impl Host for Console<'_> {
    fn now(&self) -> Option<Moment> {
        Some(self.now)
    }

    fn input(&mut self) -> Option<&mut dyn BufRead> {
        // A prompt must be seen before its answer is awaited.
        let flushed = self.out.flush();
        self.note(flushed);
        Some(self.stdin.get_or_insert_with(|| io::stdin().lock()))
    }

    fn write(&mut self, line: &str) -> Result<(), OutputFull> {
        match &mut self.kept {
            Some(kept) if kept.output.len() + line.len() > kept.room => return Err(OutputFull),
            Some(kept) => push_item(&mut kept.output, &json!(line)),
            None => self.print(line),
        }
        Ok(())
    }

    fn is_watching(&self) -> bool {
        self.tracer.is_some()
    }

    fn observe(&mut self, grid: GridId, event: Event<'_>) {
        self.trace(
            |tracer| Some(tracer.line(grid, event)),
            |tracer| tracer.json(grid, event).to_string(),
        );
    }

    fn assigned(&mut self, grid: GridId, values: &dyn Fn() -> Vec<(String, Value)>) {
        self.trace(
            |tracer| tracer.values_line(&values()),
            |tracer| tracer.values_json(grid, &values()),
        );
    }
}
