use std::{
    collections::BTreeSet,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_engine::Engine;
use tl_program::{
    FileId, Finding, GlobalId, ItemId, Program, Unit,
    ir::{Expr, ExprKind, Node},
};

use crate::{
    allow::Allowances,
    checks::{self, CalledLabel},
    symbolic::{Version, assigned_globals},
};

/// Finds all that there is to say about one file, version after version.
#[derive(Debug, Default)]
pub struct Checker {
    kept: Mutex<FxHashMap<ItemId, CachedUnit>>,
    /// Of the last check. It stays the same `Arc` for as long as it is the same set.
    assigned: Mutex<Globals>,
}

/// The globals that something assigns. The others are constants.
type Globals = Arc<BTreeSet<GlobalId>>;

/// The work done on one unit.
#[derive(Clone, Debug)]
struct CachedUnit {
    unit: Arc<Unit>,
    /// The labels that its calls enter at.
    calls: Arc<[CalledLabel]>,
    analysis: Option<Arc<Analysis>>,
}

#[derive(Debug)]
struct Analysis {
    /// The unit's labels that calls enter at. This and the next are all that other items add to its findings.
    called: Vec<CalledLabel>,
    /// `None` if it reads no global.
    assigned: Option<Globals>,
    findings: Vec<Finding>,
}

/// The findings of the program's root file, in the order of the text.
pub fn check(program: &Program) -> Vec<Finding> {
    Checker::default().check(program, &AtomicBool::new(false)).unwrap_or_default()
}

impl Checker {
    /// As [`check`], but only what changed since the last call is analysed. `None` if cancelled.
    pub fn check(&self, program: &Program, cancel: &AtomicBool) -> Option<Vec<Finding>> {
        let called = self.refresh(program);
        let (engine, assigned) = (Engine::new(program), self.assigned_globals(program));
        let in_root = |f: &&Finding| program.file_of(f.place.location.item) == FileId::ROOT;
        let mut findings: Vec<_> = program.findings().filter(in_root).cloned().collect();
        let mut allowances = FxHashMap::default();
        findings.retain(|finding| {
            let item = finding.place.location.item;
            !allowances
                .entry(item)
                .or_insert_with(|| Allowances::of(program.unit(item)))
                .silence(finding)
        });
        for unit in program.units(FileId::ROOT) {
            let called = called.get(&unit.id).into_iter().flatten().copied().collect();
            findings.extend_from_slice(
                &self.analysis(&engine, unit, called, &assigned, cancel)?.findings,
            );
        }
        findings.sort_by_key(|finding| program.resolve(finding.place.location).1.start);
        // A phrase is lowered, and so found at fault, once for each use.
        let mut seen = FxHashSet::default();
        findings.retain(|finding| seen.insert((finding.place.location, finding.message.clone())));
        (!cancel.load(Ordering::Relaxed)).then_some(findings)
    }

    fn assigned_globals(&self, program: &Program) -> Globals {
        let is_needed = program.units(FileId::ROOT).any(|unit| reads_globals(unit));
        let assigned = if is_needed { assigned_globals(program) } else { BTreeSet::new() };
        let mut known = self.assigned.lock().unwrap_or_else(PoisonError::into_inner);
        if **known != assigned {
            *known = assigned.into();
        }
        known.clone()
    }

    /// Drops the work on units that are gone. Gives, by item, the labels that calls enter at: a used
    /// file cannot call into the root.
    fn refresh(&self, program: &Program) -> FxHashMap<ItemId, BTreeSet<CalledLabel>> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let mut old = std::mem::take(&mut *kept);
        let mut called = FxHashMap::<_, BTreeSet<_>>::default();
        for unit in program.units(FileId::ROOT) {
            let work = old.remove(&unit.id).filter(|work| Arc::ptr_eq(&work.unit, unit));
            let work = work.unwrap_or_else(|| CachedUnit {
                unit: unit.clone(),
                calls: calls_at_labels(unit),
                analysis: None,
            });
            for call in &*work.calls {
                called.entry(call.0.item).or_default().insert(*call);
            }
            kept.insert(unit.id, work);
        }
        called
    }

    fn analysis(
        &self,
        engine: &Engine,
        unit: &Arc<Unit>,
        called: Vec<CalledLabel>,
        assigned: &Globals,
        cancel: &AtomicBool,
    ) -> Option<Arc<Analysis>> {
        // The lock is not held during the work, so a later version need not wait for this one.
        let with_kept = |change: &mut dyn FnMut(&mut Option<Arc<Analysis>>)| {
            let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
            let work = kept.get_mut(&unit.id).filter(|work| Arc::ptr_eq(&work.unit, unit))?;
            change(&mut work.analysis);
            work.analysis.clone()
        };
        let is_current = |known: &Arc<Analysis>| {
            known.called == called
                && known.assigned.as_ref().is_none_or(|own| Arc::ptr_eq(own, assigned))
        };
        if let Some(known) = with_kept(&mut |_| {}).filter(is_current) {
            return Some(known);
        }
        let version = Version::new(engine.program(), assigned.clone());
        let findings = checks::unit(engine, &version, unit, &called, cancel);
        if cancel.load(Ordering::Relaxed) {
            return None;
        }
        let analysis = Arc::new(Analysis {
            called,
            assigned: reads_globals(unit).then(|| assigned.clone()),
            findings,
        });
        with_kept(&mut |kept| *kept = Some(analysis.clone()));
        Some(analysis)
    }
}

fn reads_globals(unit: &Unit) -> bool {
    unit.routines.iter().any(|routine| !routine.effects.read_globals.is_empty())
}

fn calls_at_labels(unit: &Unit) -> Arc<[CalledLabel]> {
    let mut calls = BTreeSet::new();
    for routine in &unit.routines {
        crate::access::walk_varying(routine, &mut |node| {
            if let Node::Expr(Expr { kind: ExprKind::Call(call), .. }) = node {
                calls.extend(call.entry.map(|label| (call.routine, label)));
            }
        });
    }
    calls.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use tl_program::{Limits, Severity, Source};

    use super::*;

    const TABLES: &str = "
table Parcel(weight: int)
|                | R1 | R2 | R3 | R4  |
|----------------|----|----|----|-----|
| 1: weight > 10 | N  | Y  |    |     |
| 2: weight      |    |    | -  | < 5 |
|----------------|----|----|----|-----|
| goto 2         |    | X  |    |     |
end

table Other(a: bool)
|   | R1 |
|---|----|
| a | Y  |
end
";

    fn rebuilt(previous: &Program, text: &str) -> Program {
        let old = &previous.file(FileId::ROOT).source;
        let source = Source { name: old.name.clone(), document: old.document.reparse(text).into() };
        Program::build(source, &Vec::new(), &Limits::default(), Some(previous))
    }

    fn analyses(checker: &Checker, program: &Program) -> Vec<Arc<Analysis>> {
        let kept = checker.kept.lock().unwrap();
        program.units(FileId::ROOT).map(|unit| kept[&unit.id].analysis.clone().unwrap()).collect()
    }

    #[test]
    fn a_new_call_reopens_only_the_table_that_it_enters() {
        let (checker, go_on) = (Checker::default(), AtomicBool::new(false));
        let ambiguity = |findings: &[Finding]| {
            findings.iter().find(|f| f.code == tl_program::Code::AmbiguousRules).unwrap().severity
        };
        let first = Program::of_text(TABLES);
        assert_eq!(ambiguity(&checker.check(&first, &go_on).unwrap()), Severity::Hint);
        let before = analyses(&checker, &first);

        let second = rebuilt(&first, &format!("{TABLES}\neval Parcel@2(1)\n"));
        let findings = checker.check(&second, &go_on).unwrap();
        assert_eq!(ambiguity(&findings), Severity::Warning);
        assert_eq!(findings, check(&second));
        let after = analyses(&checker, &second);
        assert!(!Arc::ptr_eq(&before[0], &after[0]) && Arc::ptr_eq(&before[1], &after[1]));
    }

    #[test]
    fn a_cancelled_check_leaves_nothing_half_done() {
        let (checker, program) = (Checker::default(), Program::of_text(TABLES));
        assert_eq!(checker.check(&program, &AtomicBool::new(true)), None);
        assert_eq!(checker.check(&program, &AtomicBool::new(false)), Some(check(&program)));
    }
}
