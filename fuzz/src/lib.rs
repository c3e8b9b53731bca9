//! What the fuzz targets share: the pipeline behind every reader.

pub mod workbooks;

use std::{panic, thread};

use tl_engine::{Budget, Engine, Machine, Silent};
use tl_formats::import::{self, Format, Import, Options, Origin};
use tl_program::{FileId, Limits, Program, Source};

/// Small enough that an input which reaches a limit is still quick.
pub fn limits() -> Limits {
    Limits {
        file_bytes: 1 << 20,
        expansion_nodes: 20_000,
        value_bytes: 1 << 24,
        ..Limits::default()
    }
}

/// Runs `work` on a stack as large as that of the command's threads.
pub fn on_large_stack(work: impl FnOnce() + Send) {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(Limits::STACK_BYTES);
        let ended = thread.spawn_scoped(scope, work).expect("a thread starts").join();
        ended.unwrap_or_else(|cause| panic::resume_unwind(cause));
    });
}

pub fn build(source: Source, previous: Option<&Program>) -> Program {
    Program::build(source, &Vec::new(), &limits(), previous)
}

/// Checks the text. If it has no errors, runs each routine on zeros, within a budget.
pub fn check_and_run(text: &str) -> Program {
    let program = build(Source::new("main.tl", text), None);
    for finding in tl_analysis::check(&program) {
        // A report shows the text at each place, which must therefore be whole characters.
        program.text(finding.place.location);
    }
    if !program.has_errors() {
        let engine = Engine::new(&program);
        let mut machine = Machine::new(&engine, Budget::steps(10_000));
        for (id, routine) in program
            .routines(FileId::ROOT)
            .filter(|(_, r)| r.kind.is_named() || r.parameter_count == 0)
        {
            let zeros: Vec<_> = routine.parameters().iter().map(|input| input.ty.zero()).collect();
            machine.call(id, None, &zeros, &mut Silent).ok();
        }
    }
    program
}

/// Imports the bytes, and holds every place to lie in the original.
pub fn import(format: Format, bytes: &[u8]) -> Import {
    let import = import::import(format, "table", bytes, &Options::default(), &limits());
    let mapped = (0..import.text.len()).step_by(7).map(|offset| import.map.origin(offset));
    for origin in mapped.chain(import.findings.iter().map(|finding| finding.origin.clone())) {
        if let Origin::Text(place) = origin {
            assert!(import.original.get(place.clone()).is_some(), "{place:?} is not in the file");
        }
    }
    import
}

pub fn import_and_run(format: Format, bytes: &[u8]) -> (Import, Program) {
    let import = import(format, bytes);
    let program = check_and_run(&import.text);
    (import, program)
}

/// What was imported without an error is TL without an error, unless it passes a limit.
pub fn assert_sound(import: &Import, program: &Program) {
    let is_fault = |finding: &&tl_program::Finding| {
        finding.severity == tl_program::Severity::Error
            && finding.code != tl_program::Code::LimitExceeded
    };
    if let Some(fault) = program.findings().find(is_fault).filter(|_| !import.has_errors()) {
        panic!("{}: {}, in\n{}", fault.code, fault.message, import.text);
    }
}
