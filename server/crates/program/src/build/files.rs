//! Follows `use` from the root to every file of the program, and builds each after those it uses.

use std::{
    hash::BuildHasher,
    sync::{Arc, LazyLock, PoisonError},
};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use tl_syntax::{Item, ItemKind, TokenKind};

use super::{Plan, link};
use crate::{
    Code, Finding, ItemId, Limits, Loader, Program, RoutineId, Source,
    module::Module,
    scope::{Namespace, Scope},
};

static PRELUDE: LazyLock<Arc<Module>> = LazyLock::new(|| {
    let source = Source::new(Program::PRELUDE, include_str!("../prelude.tl"));
    let (key, limits) = (Namespace::PRELUDE, Limits::default());
    link(Plan { key, source, limits, uses: Vec::new(), seen: Vec::new() }, None).into()
});

/// A `use`, and what came of it.
pub(crate) struct Use {
    /// Its place among the items of its document.
    pub(crate) item: usize,
    pub(crate) module: Result<Arc<Module>, Fault>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Fault {
    code: Code,
    message: String,
    help: &'static str,
}

/// A file whose `use`s are being followed.
struct Open {
    plan: Plan,
    /// The item to look at next.
    next: usize,
}

pub(crate) fn program(
    root: Source,
    loader: &dyn Loader,
    limits: &Limits,
    previous: Option<&Program>,
) -> Program {
    let mut keys = FxHashSet::from_iter([Namespace::PRELUDE]);
    let mut start = |source: Source, limits| {
        let key = key_of(&source.name, |key| keys.insert(key));
        Open { plan: Plan { key, source, limits, uses: Vec::new(), seen: Vec::new() }, next: 0 }
    };
    // In the order in which they are met. A file that is still open has no module yet.
    let mut modules = vec![None];
    let mut places = FxHashMap::from_iter([(Arc::clone(&root.name), 0)]);
    let mut open = vec![start(root, limits.clone())];
    while let Some(mut file) = open.pop() {
        let source = file.plan.source.clone();
        let items = source.document.items();
        let Some(item) = (file.next..items.len()).find(|&at| items[at].item.kind == ItemKind::Use)
        else {
            let module = close(file.plan, loader, previous);
            modules[places[&source.name]] = Some(Arc::clone(&module));
            if let Some(user) = open.last_mut() {
                user.plan.uses.push(Use { item: user.next - 1, module: Ok(module) });
            }
            continue;
        };
        file.next = item + 1;
        let module = match follow(&items[item].item, &source.name, loader) {
            Err(fault) => Err(fault),
            Ok((path, used)) => match places.get(&used.name) {
                Some(&place) => modules[place].clone().ok_or_else(|| cycle(&path)),
                None => {
                    places.insert(Arc::clone(&used.name), modules.len());
                    modules.push(None);
                    let limits = loader.limits(&used.name).unwrap_or_else(|| limits.clone());
                    open.extend([file, start(used, limits)]);
                    continue;
                }
            },
        };
        file.plan.uses.push(Use { item, module });
        open.push(file);
    }
    Program::of_modules(modules.into_iter().flatten().chain([Arc::clone(&PRELUDE)]).collect())
}

pub(crate) fn with_expression(program: &Program, expression: &str) -> (Program, RoutineId) {
    // Only the first item counts, so a line end must not start a second.
    let source =
        Source::new("expression", format!("eval {}", expression.replace(['\r', '\n'], " ")));
    let mut modules = Vec::from_iter(program.files().iter().map(|file| Arc::clone(&file.module)));
    let key = key_of(&source.name, |key| modules.iter().all(|module| module.key() != key));
    let seen = [&modules[0]].into_iter().chain(&modules[0].namespace.seen).cloned().collect();
    let limits = program.limits().clone();
    let mut module = link(Plan { key, source, limits, uses: Vec::new(), seen }, None);
    let routine = RoutineId { item: module.namespace.order[0], index: 0 };
    let second = module.units().nth(1).map(|unit| unit.id.at(unit.syntax.span));
    module.link_findings.extend(second.map(|place| {
        Finding::new(Code::SyntaxError, place, "only one expression can be evaluated")
            .with_help("give each as an argument of its own")
    }));
    modules.push(module.into());
    (Program::of_modules(modules), routine)
}

/// A hash of the name, so that a file has the same key in every program and on every run.
fn key_of(name: &str, mut is_free: impl FnMut(u32) -> bool) -> u32 {
    let mut key = FxBuildHasher.hash_one(name) as u32;
    while !is_free(key) {
        key = key.wrapping_add(1);
    }
    key
}

/// The file's module: a known one, if that was made of the same text and the same modules.
fn close(mut plan: Plan, loader: &dyn Loader, previous: Option<&Program>) -> Arc<Module> {
    let cache = loader.cache(&plan.source.name).unwrap_or_default();
    let mut kept = cache.0.lock().unwrap_or_else(PoisonError::into_inner);
    let known = kept.as_ref().or_else(|| previous?.module(plan.key));
    if let Some(known) = known.filter(|known| plan.is_that_of(known)) {
        return Arc::clone(known);
    }
    let used = plan.uses.iter().filter_map(|it| it.module.as_ref().ok());
    let indirect = used.flat_map(|used| [used].into_iter().chain(&used.namespace.seen));
    let mut keys = FxHashSet::from_iter([Namespace::PRELUDE]);
    plan.seen = indirect.filter(|it| keys.insert(it.key())).chain([&*PRELUDE]).cloned().collect();
    let module = link(plan, known.map(|known| &**known));
    Arc::clone(kept.insert(module.into()))
}

impl Plan {
    fn is_that_of(&self, module: &Module) -> bool {
        let is_same = |(a, b): (&Use, &Use)| match (&a.module, &b.module) {
            (Ok(a), Ok(b)) => Arc::ptr_eq(a, b),
            (a, b) => a.as_ref().err() == b.as_ref().err(),
        };
        (self.key, &self.source.name, &self.limits)
            == (module.key(), &module.source.name, &module.limits)
            && Arc::ptr_eq(&self.source.document, &module.source.document)
            && self.uses.iter().zip(&module.uses).all(is_same)
    }
}

fn follow(item: &Item, from: &str, loader: &dyn Loader) -> Result<(String, Source), Fault> {
    let path = match *item.tokens {
        [only] if only.kind == TokenKind::Text => {
            serde_json::from_str::<String>(item.slice(only.span)).ok()
        }
        _ => None,
    };
    let path = path.ok_or(Fault {
        code: Code::SyntaxError,
        message: "`use` takes one path, in straight quotes".to_owned(),
        help: "write `use \"folder/other.tl\"`, with `/` between folders",
    })?;
    let source = loader.load(from, &path).map_err(|error| {
        let (code, help) = match error.limit_help() {
            Some(help) => (Code::LimitExceeded, help),
            None => (
                Code::BadUse,
                "the path is relative to this file, and includes `.tl` or another ending",
            ),
        };
        Fault { code, message: format!("`{path}` cannot be used: {error}"), help }
    })?;
    Ok((path, source))
}

fn cycle(path: &str) -> Fault {
    let message = format!("`{path}` uses this file in turn");
    Fault { code: Code::BadUse, message, help: "move what both need to a third file" }
}

impl Use {
    pub(super) fn finding(&self, id: ItemId, scope: &Scope<'_>) -> Option<Finding> {
        let (fault, syntax) = (self.module.as_ref().err()?, &scope.item(id).syntax);
        let span = syntax.tokens.first().map_or(syntax.span, |path| path.span);
        Some(Finding::new(fault.code, id.at(span), &fault.message).with_help(fault.help))
    }
}
