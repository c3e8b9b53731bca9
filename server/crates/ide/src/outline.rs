//! The symbols of a file as a tree, and a search among the symbols of many files.

use std::{ops::Range, sync::Arc};

use tl_program::{FileId, Program, Symbol, SymbolKind};

use crate::{Place, cursor::Placed, scope};

#[derive(Clone, Debug)]
pub struct Outline {
    pub name: Arc<str>,
    pub kind: SymbolKind,
    pub declaration: String,
    pub name_range: Range<usize>,
    /// Holds the name and all children.
    pub extent: Range<usize>,
    pub children: Vec<Outline>,
}

pub fn outline(program: &Program) -> Vec<Outline> {
    let mut roots = Vec::new();
    for placed in Placed::all(program) {
        let symbols = placed.unit.index.symbols.iter();
        for symbol in symbols.filter(|symbol| !symbol.name.trim().is_empty()) {
            adopt(&mut roots, leaf(placed, symbol));
        }
    }
    roots
}

fn leaf(placed: Placed<'_>, symbol: &Symbol) -> Outline {
    Outline {
        name: symbol.name.clone(),
        kind: symbol.kind,
        declaration: symbol.declaration.clone(),
        name_range: placed.range(symbol.span),
        extent: placed.range(symbol.extent.cover(symbol.span)),
        children: Vec::new(),
    }
}

/// Symbols come in the order of the text, so only the last of a level can hold the next.
fn adopt(siblings: &mut Vec<Outline>, symbol: Outline) {
    let holds = |parent: &&mut Outline| {
        let is_definition = matches!(parent.kind, SymbolKind::Phrase | SymbolKind::Form);
        (is_definition
            || scope::is_routine(parent.kind)
            || matches!(parent.kind, SymbolKind::Class | SymbolKind::Type))
            && parent.extent.start <= symbol.extent.start
            && symbol.extent.end <= parent.extent.end
    };
    match siblings.last_mut().filter(holds) {
        Some(parent) => adopt(&mut parent.children, symbol),
        None => siblings.push(symbol),
    }
}

#[derive(Clone, Debug)]
pub struct Match {
    pub name: Arc<str>,
    pub kind: SymbolKind,
    /// The routine that a label or a rule belongs to.
    pub container: Option<Arc<str>>,
    pub place: Place,
}

/// The root files' symbols whose names hold the letters of `query` in order, the closest first.
/// Labels and rules are many, so they are found only by a query that stands whole in their names.
pub fn search(programs: &[Program], query: &str) -> Vec<Match> {
    const MOST: usize = 500;
    let query = query.to_lowercase();
    let mut found = Vec::new();
    for program in programs {
        for unit in program.units(FileId::ROOT) {
            for symbol in &unit.index.symbols {
                let is_minor = matches!(symbol.kind, SymbolKind::Label | SymbolKind::Rule);
                let is_listed = symbol.scope.is_none() || symbol.kind == SymbolKind::Phrase;
                let rank = match distance(&symbol.name.to_lowercase(), &query) {
                    Some(distance @ ..=2) if is_minor && !query.is_empty() => (distance, true),
                    Some(distance) if is_listed && !is_minor => (distance, false),
                    _ => continue,
                };
                let container = unit.routines.first().filter(|_| is_minor);
                let symbol = Match {
                    name: symbol.name.clone(),
                    kind: symbol.kind,
                    container: container.map(|routine| routine.name.clone()),
                    place: Place::of(program, unit.id.at(symbol.span)),
                };
                found.push((rank, symbol));
            }
        }
    }
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().take(MOST).map(|(_, symbol)| symbol).collect()
}

fn distance(name: &str, query: &str) -> Option<usize> {
    let mut letters = name.chars();
    let is_scattered = query.chars().all(|wanted| letters.any(|letter| letter == wanted));
    [name == query, name.starts_with(query), name.contains(query), is_scattered]
        .into_iter()
        .position(|fits| fits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Workspace, fixture::Fixture};

    const SOURCE: &str = "
        type Age = int
        var low, high: Age
        table Fare(age: Age) -> (fee: int)
        |          | Child | Far  |
        |----------|-------|------|
        | top: age | < 18  | >= 18 |
        end
        λ[outer
          λ[inner V
            write(V)
          ]
        ]
        //- other.tl
        table FastRate()
        end";

    fn spelled(symbols: &[Outline]) -> String {
        let spell = |symbol: &Outline| match spelled(&symbol.children) {
            children if children.is_empty() => symbol.name.to_string(),
            children => format!("{} [{children}]", symbol.name),
        };
        symbols.iter().map(spell).collect::<Vec<_>>().join(", ")
    }

    #[track_caller]
    fn check_search(query: &str, expected: &[&str]) {
        let programs = Fixture::new(SOURCE).programs_seeing(Program::PRELUDE);
        let found = search(&programs, query);
        assert_eq!(found.iter().map(|symbol| &*symbol.name).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn routines_hold_their_variables_rules_labels_and_phrases() {
        assert_eq!(
            spelled(&outline(&Fixture::new(SOURCE).program())),
            "Age, low, high, Fare [age, fee, Child, Far, top], outer [inner V [V]]"
        );
    }

    #[test]
    fn a_search_lists_the_closest_first() {
        check_search("far", &["Far", "Fare", "FastRate"]);
        check_search("nothing", &[]);
    }

    #[test]
    fn an_empty_search_leaves_out_rules_and_labels() {
        check_search("", &["Age", "low", "high", "Fare", "outer", "inner V", "FastRate"]);
    }
}
