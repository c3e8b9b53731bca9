//! What a build keeps of the one before.

use std::sync::Arc;

use crate::{FileId, Limits, Program, Source};

const TEXT: &str = "\
type Age = int in 0..120
var seen: int = Base()
define(Base); Base: int; Base = 3; end
λ[A is near B
  result(abs(A - B) < Base())
]
ξ[pair P
  integer P.X, P.Y
]
table Fare(age: Age) -> (fare: int)
  pair p
  |                 | R1 | R2 |
  |-----------------|----|----|
  | 1: age is near 65 | Y | N |
  |-----------------|----|----|
  | let fare =      | p.X | seen |
end
table Other(x: int)
  if x > 0 then put x
end
eval Fare@1(3)
";

fn rebuilt(previous: &Program, text: &str) -> Program {
    let old = &previous.file(FileId::ROOT).source;
    let source =
        Source { name: Arc::clone(&old.name), document: old.document.reparse(text).into() };
    Program::build(source, &Vec::new(), &Limits::default(), Some(previous))
}

/// The first words of the items that an edit lowers again.
fn lowered_again(from: &str, to: &str) -> Vec<String> {
    let before = Program::of_text(TEXT);
    let after = rebuilt(&before, &TEXT.replacen(from, to, 1));
    let new =
        after.all_units().filter(|unit| !before.all_units().any(|old| Arc::ptr_eq(old, unit)));
    new.map(|unit| unit.syntax.text.split(['(', '\n', ':']).next().unwrap().to_owned()).collect()
}

#[test]
fn an_edit_lowers_only_what_depends_on_it() {
    assert_eq!(lowered_again("put x", "put x + 1"), ["table Other"]);
    assert_eq!(
        lowered_again("< Base()", "<= Base()"),
        ["λ[A is near B", "table Fare", "eval Fare@1"]
    );
    assert_eq!(lowered_again("type Age", "\n\ntype Age"), [""; 0]);
}

fn summary(program: &Program) -> Vec<String> {
    let place = |mark: &crate::Mark| program.resolve(mark.location);
    let findings = program.findings().map(|finding| {
        let related: Vec<_> = finding.related.iter().map(place).collect();
        format!("{:?} {} {:?} {related:?}", place(&finding.place), finding.message, finding.help)
    });
    let references = program.all_units().flat_map(|unit| &unit.index.references);
    let mut all: Vec<_> = findings
        .chain(references.map(|reference| format!("{:?}", program.resolve(reference.target))))
        .collect();
    all.sort();
    all
}

#[test]
fn after_random_edits_a_rebuild_finds_what_a_fresh_build_does() {
    let words: Vec<_> = TEXT.split_inclusive([' ', '\n', '(']).collect();
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut text, mut program) = (words.clone(), Program::of_text(TEXT));
        for _ in 0..12 {
            let (at, from) = (random.usize(..text.len()), random.usize(..words.len()));
            let removed = at..text.len().min(at + random.usize(..3));
            text.splice(removed, words[from..].iter().copied().take(random.usize(..6)));
            program = rebuilt(&program, &text.concat());
            assert_eq!(
                summary(&program),
                summary(&Program::of_text(&text.concat())),
                "seed {seed}\n{}",
                text.concat()
            );
        }
    }
}

#[test]
fn after_random_edits_of_used_files_a_rebuild_finds_what_a_fresh_build_does() {
    let (first, rest) = TEXT.split_at(TEXT.find("λ[A").unwrap());
    let (second, third) = rest.split_at(rest.find("table Fare").unwrap());
    let parts =
        [("main", "use \"b\"\nuse \"a\"\n", third), ("a", "", first), ("b", "use \"a\"\n", second)];
    let words: Vec<_> =
        TEXT.split_inclusive([' ', '\n', '(']).chain(["\nuse \"main\"\n"]).collect();
    let build = |sources: &Vec<Source>, previous: Option<&Program>| {
        Program::build(sources[0].clone(), sources, &Limits::default(), previous)
    };
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut texts = parts.map(|(_, uses, text)| {
            Vec::from_iter([uses].into_iter().chain(text.split_inclusive([' ', '\n', '('])))
        });
        let mut sources = Vec::from_iter(
            parts.iter().zip(&texts).map(|(part, text)| Source::new(part.0, text.concat())),
        );
        let mut program = build(&sources, None);
        assert!(!program.has_errors());
        for _ in 0..12 {
            let file = random.usize(..parts.len());
            let (at, from) = (random.usize(..texts[file].len()), random.usize(..words.len()));
            texts[file].splice(
                at..at + random.usize(..2),
                words[from..].iter().copied().take(random.usize(1..6)),
            );
            sources[file].document = sources[file].document.reparse(texts[file].concat()).into();
            program = build(&sources, Some(&program));
            assert_eq!(
                summary(&program),
                summary(&build(&sources, None)),
                "seed {seed}: {texts:?}"
            );
        }
    }
}
