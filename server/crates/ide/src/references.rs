//! Every place that names a symbol.

use tl_program::{FileId, Program, SymbolKind};

use crate::{
    Place,
    cursor::{Cursor, Placed},
    names,
};

/// The files around the one that a question is asked in.
pub trait Workspace {
    /// The program of each file that may see the definitions of the file `name`, itself included.
    fn programs_seeing(&self, name: &str) -> Vec<Program>;
}

#[derive(Clone, Debug)]
pub struct Occurrence {
    pub place: Place,
    /// Whether it is the defining name, or a word of the defining head.
    pub is_definition: bool,
    pub is_assigned: bool,
}

/// The occurrences in the root file of the symbol at `offset`.
pub fn highlights(program: &Program, offset: usize) -> Vec<Occurrence> {
    Target::at(program, offset).map_or_else(Vec::new, |target| target.occurrences(program))
}

/// The occurrences in all files, the root's first.
pub fn references(program: &Program, offset: usize, workspace: &dyn Workspace) -> Vec<Occurrence> {
    let Some(target) = Target::at(program, offset) else { return Vec::new() };
    target.programs(program, workspace).iter().flat_map(|each| target.occurrences(each)).collect()
}

/// A symbol, known across programs by where it is defined.
pub(crate) struct Target {
    pub(crate) place: Place,
    pub(crate) kind: SymbolKind,
}

impl Target {
    pub(crate) fn at(program: &Program, offset: usize) -> Option<Self> {
        let reference = Cursor::at(program, offset)?.reference()?;
        Some(Self { place: Place::of(program, reference.target), kind: reference.kind })
    }

    /// `program`, then that of each other file that can name the symbol.
    pub(crate) fn programs(&self, program: &Program, workspace: &dyn Workspace) -> Vec<Program> {
        let mut programs = vec![program.clone()];
        // A caller may give an argument by its parameter's name, and pick an output by its own.
        if !matches!(self.kind, SymbolKind::Local | SymbolKind::Rule) {
            let name = |program: &Program| program.file(FileId::ROOT).source.name.clone();
            let others = workspace.programs_seeing(&self.place.source.name);
            programs.extend(others.into_iter().filter(|other| name(other) != name(program)));
        }
        programs
    }

    /// Its occurrences in the root file of `program`.
    pub(crate) fn occurrences(&self, program: &Program) -> Vec<Occurrence> {
        let mut occurrences = Vec::new();
        for placed in Placed::all(program) {
            let (unit, references) = (placed.unit, names::references(placed));
            for reference in references.iter().filter(|each| self.place.is(program, each.target)) {
                let target = reference.target;
                occurrences.push(Occurrence {
                    place: Place::of(program, unit.id.at(reference.span)),
                    is_definition: target.item == unit.id && target.span.contains(reference.span),
                    is_assigned: reference.is_assigned,
                });
            }
        }
        occurrences
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[track_caller]
    fn check(source: &str) {
        let fixture = Fixture::new(source);
        let found = references(&fixture.program(), fixture.cursor(), &fixture);
        fixture.assert_marked(found.into_iter().map(|occurrence| occurrence.place));
    }

    #[test]
    fn a_label_is_named_by_jumps_and_calls_but_not_by_its_namesake() {
        check(
            "
            table T(a: bool)
            |          | R1  | R2 |
            |----------|-----|----|
            | «1‸»: a  | Y   | N  |
            |----------|-----|----|
            | goto     | «1» |    |
            end
            table U(a: bool)
              1: goto 1
            end
            eval T@«1»(false)",
        );
    }

    #[test]
    fn a_table_is_found_in_files_that_the_root_does_not_use() {
        check(
            r#"
            use "lib.tl"
            eval «Fe‸e»()
            //- lib.tl
            table «Fee»()
            end
            //- other.tl
            use "lib.tl"
            eval «Fee»()
            //- stranger.tl
            table Fee()
            end
            eval Fee()"#,
        );
    }

    #[test]
    fn a_parameter_is_named_by_the_arguments_of_other_files() {
        check("table T(«ag‸e»: int)\nend\n//- other.tl\nuse \"main.tl\"\neval T(«age»: 3)");
    }

    #[test]
    fn a_field_is_named_by_literals_elements_and_stubs() {
        check(
            "
        type Line = («pri‸ce»: decimal, count: int)
        const FREE: Line = (count: 1, «price»: 0)
        table T(lines: {Line}, last: Line?) -> (top: Line)
          top.«price» = max({line.«price» for line in lines}) + (last ?? FREE).«price»
        | rule | top.«price» || top.«price» = |
        |------|-----------||-------------|
        | A    | > 1       ||             |
        end
        eval T({Line(«price»: 1, count: 2), («price»: 1, count: 2)}, null).«price»",
        );
    }

    #[test]
    fn a_constant_is_named_in_domains_and_an_element_only_in_its_iteration() {
        check("const «TO‸P» = 9\ntype Digit = int in 0..«TOP»\nconst NEXT = «TOP» + 1");
        check("var x: int\neval x + sum({«x» * 2 for «x‸» in {x} if «x» > 0})");
    }

    #[test]
    fn a_phrase_is_named_by_each_of_its_words() {
        check(
            "
            λ[«twice» A «over»
            χ expression,expression
              result(A * 2)
            ]
            eval «tw‸ice» 2 «over»",
        );
    }

    #[test]
    fn highlights_tell_definitions_and_assignments_from_reads() {
        let fixture = Fixture::new("table T() -> (a: int)\n a = a‸ + 1\nend");
        let found = highlights(&fixture.program(), fixture.cursor());
        let roles: Vec<_> = found.iter().map(|it| (it.is_definition, it.is_assigned)).collect();
        assert_eq!(roles, [(true, false), (false, true), (false, false)]);
    }
}
