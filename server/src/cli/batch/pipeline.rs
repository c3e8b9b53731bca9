//! Each thread takes the next chunk of records, works on it, and writes it when its turn comes.

use std::{
    io::{self, Write},
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use indicatif::{HumanCount, ProgressBar};
use tl_engine::ErrorCode;
use tl_workspace::{
    call::{Refusal, Runner},
    lock,
};

use super::{
    plan::Plan,
    split::{Chunk, Record, Splitter},
};
use crate::{failure::Failure, output::Output, threads};

/// A chunk grows until it takes this long, so that slow records too are shared among threads.
const CHUNK_TIME: Duration = Duration::from_millis(5);
const LARGEST_CHUNK: usize = 256 << 10;
/// With more results than this, a thread writes them before it goes on.
const MOST_HELD: usize = 4 << 20;

/// A form of records, and of their results.
pub trait Dialect: Sync {
    /// What one thread keeps from record to record.
    type Scratch: Default;

    /// Writes the result of a record, or its error; and says whether it is a result.
    fn answer(
        &self,
        text: Result<&str, Refusal>,
        record: &Record,
        runner: &mut Runner,
        scratch: &mut Self::Scratch,
        out: &mut Vec<u8>,
    ) -> io::Result<bool>;
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub records: usize,
    pub failures: usize,
}

pub struct Pipeline<'command> {
    plan: &'command Plan<'command>,
    /// The records, and how many chunks have been taken.
    source: Mutex<(Splitter, usize)>,
    sink: Mutex<Sink<'command>>,
    turn_passed: Condvar,
    progress: &'command ProgressBar,
}

struct Sink<'command> {
    out: &'command mut Output,
    /// The chunk that is to be written next.
    turn: usize,
    tally: Tally,
    /// It ends every thread.
    failure: Option<Failure>,
}

impl<'command> Pipeline<'command> {
    pub fn new(
        plan: &'command Plan,
        splitter: Splitter,
        out: &'command mut Output,
        progress: &'command ProgressBar,
    ) -> Self {
        let sink = Sink { out, turn: 0, tally: Tally::default(), failure: None };
        Self {
            plan,
            source: (splitter, 0).into(),
            sink: sink.into(),
            turn_passed: Condvar::new(),
            progress,
        }
    }

    pub fn run(self, dialect: &impl Dialect, jobs: usize) -> Result<Tally, Failure> {
        // Under a cap on address space, further stacks may not fit.
        match (jobs > 1).then(|| threads::pool(Some(jobs))) {
            Some(Ok(pool)) => _ = pool.broadcast(|_| self.work(dialect)),
            _ => self.work(dialect),
        }
        let sink = self.sink.into_inner().unwrap_or_else(PoisonError::into_inner);
        sink.failure.map_or(Ok(sink.tally), Err)
    }

    fn work<D: Dialect>(&self, dialect: &D) {
        let (mut runner, mut scratch) = (self.plan.runner(), D::Scratch::default());
        let (mut chunk, mut results, mut wanted) = (Chunk::default(), Vec::new(), 1);
        while let Some(turn) = self.take(wanted, &mut chunk) {
            let (started, mut failures) = (Instant::now(), 0);
            for record in &chunk.records {
                let answer = dialect.answer(
                    text_of(record, &chunk),
                    record,
                    &mut runner,
                    &mut scratch,
                    &mut results,
                );
                failures += usize::from(!answer.unwrap_or(false));
                if results.len() > MOST_HELD && self.write(turn, &mut results).is_none() {
                    return;
                }
            }
            let is_quick = started.elapsed() < CHUNK_TIME;
            wanted = if is_quick { (wanted * 2).min(LARGEST_CHUNK) } else { wanted.div_ceil(2) };
            let Some(mut sink) = self.write(turn, &mut results) else { return };
            sink.tally.records += chunk.records.len();
            sink.tally.failures += failures;
            sink.turn += 1;
            self.progress.set_message(format!("{} records", HumanCount(sink.tally.records as u64)));
            self.turn_passed.notify_all();
        }
    }

    /// The next chunk's turn, if there is one.
    fn take(&self, wanted: usize, chunk: &mut Chunk) -> Option<usize> {
        let (splitter, taken) = &mut *lock(&self.source);
        if let Err(failure) = splitter.take(wanted, chunk) {
            // What was read before is still written.
            self.fail(self.wait_for(*taken)?, failure);
            return None;
        }
        (!chunk.records.is_empty()).then(|| std::mem::replace(taken, *taken + 1))
    }

    /// Gives the sink, still in this turn, unless the work has failed.
    fn write(&self, turn: usize, results: &mut Vec<u8>) -> Option<MutexGuard<'_, Sink<'command>>> {
        let mut sink = self.wait_for(turn)?;
        if let Err(error) = sink.out.write_all(results).and_then(|()| sink.out.flush()) {
            self.fail(sink, error.into());
            return None;
        }
        results.clear();
        Some(sink)
    }

    fn wait_for(&self, turn: usize) -> Option<MutexGuard<'_, Sink<'command>>> {
        let sink = lock(&self.sink);
        let sink =
            self.turn_passed.wait_while(sink, |sink| sink.turn != turn && sink.failure.is_none());
        sink.ok().filter(|sink| sink.failure.is_none())
    }

    fn fail(&self, mut sink: MutexGuard<'_, Sink<'command>>, failure: Failure) {
        sink.failure = Some(failure);
        self.turn_passed.notify_all();
    }
}

fn text_of<'chunk>(record: &Record, chunk: &'chunk Chunk) -> Result<&'chunk str, Refusal> {
    let message = "the record is longer than `file-bytes` under `[limits]` in tl.toml allows";
    let bytes = record
        .bytes
        .clone()
        .ok_or_else(|| Refusal::Record(ErrorCode::LimitExceeded, message.into()))?;
    str::from_utf8(&chunk.text[bytes]).map_err(|_| {
        Refusal::bad_input(
            "the record has bytes that are not UTF-8; retype them, or see `--encoding`",
        )
    })
}
