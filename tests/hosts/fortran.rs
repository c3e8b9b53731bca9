//! What `tl preprocess` prints, run under gfortran and compared with the engine.

mod findings;

use std::fmt::Write;

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Folder, Run};

/// Compiles the program to `./program`.
fn compiled(source: &str) -> Folder {
    let folder = Folder::with("p.tf", source);
    let fortran = folder.tl(&["preprocess", "p.tf"]).exits(0).stdout;
    assert!(fortran.lines().all(|line| line.len() <= 72), "{fortran}");
    let folder = folder.and("p.f", fortran);
    let flags = ["-std=legacy", "-fcheck=all", "-o", "program", "p.f"];
    Run::of(folder.command("gfortran").args(flags), b"").exits(0);
    folder
}

fn run(folder: &Folder, input: &str) -> Run {
    Run::of(&mut folder.command(folder.path("program")), input.as_bytes())
}

#[test]
fn the_example_runs() {
    let folder = compiled(include_str!("../../examples/collatz.tf"));
    assert_eq!(
        run(&folder, "").exits(0).stdout,
        "6 TAKES 8 STEPS\n7 TAKES 16 STEPS\n8 TAKES 3 STEPS\n"
    );
    folder.tl(&["check", "p.tf"]).exits(0);
}

#[test]
fn tables_work_in_subprograms_loops_and_guards() {
    let folder = compiled(
        "      program main
      implicit none
      integer find
      print '(I0)', find(7), find(4)
      end
      integer function find(k)
      implicit none
      integer k, v(3), tfi, n
      data v /5, 7, 9/
      n = 0
      do 5 tfi = 1, 3
    5 if (tfi .gt. 1) @ do bump
      find = 1
@ table 1
@ condition          / on    hit   else
   10 find .le.        3     3
      v(find)          ne k  k
@ action
      find = find +    1
      find =                       0
@ do                         bump
      go to 10         x
@ condition          / one
      .true.           y
@ action
      find = 100 * n   x
     &  + find
@ end
      return
@ table bump
      n = n + 1
@ end
      end
",
    );
    assert_eq!(run(&folder, "").exits(0).stdout, "302\n200\n");
}

#[test]
fn a_table_may_have_hundreds_of_rules() {
    let row = |cell: &dyn Fn(usize) -> String| {
        (1..=300).map(|n| format!("{:7}", cell(n))).collect::<String>()
    };
    let [names, keys, squares] =
        [row(&|n| format!("R{n}")), row(&|n| n.to_string()), row(&|n| (n * n).to_string())];
    let grid =
        format!("@ CONDITION / {names}\n      I       {keys}\n@ ACTION\n      J =     {squares}\n");
    let folder = compiled(&format!(
        "      READ *, I\n@ TABLE 1\n{grid}@ END\n      PRINT '(I0)', J\n      END\n"
    ));
    for key in [1, 100, 101, 300] {
        assert_eq!(run(&folder, &format!("{key}\n")).stdout, format!("{}\n", key * key));
    }
    run(&folder, "301\n").exits(1).says("no-rule");
}

/// A stub or a cell, in FORTRAN and in TL.
type Both = [String; 2];

struct Table {
    names: Vec<String>,
    /// The conditions and then the actions, each with its label.
    rows: Vec<(Option<usize>, Both, Vec<Both>)>,
    conditions: usize,
}

fn same(text: impl Into<String>) -> Both {
    let text = text.into();
    [text.clone(), text]
}

/// Labels are `base` and up. Jumps lead only down, so that every run ends.
fn random_table(rng: &mut Rng, base: usize) -> Table {
    let (rules, elses, conditions) = (rng.usize(2..6), rng.usize(0..3), rng.usize(1..4));
    let names: Vec<_> = (1..=rules)
        .map(|n| format!("R{n}"))
        .chain(["ELSE", "ELSE2"].map(String::from))
        .take(rules + elses)
        .collect();
    let marked = rng.usize(0..conditions);
    let mut rows = Vec::new();
    for row in 0..conditions {
        let label = (row == marked && row > 0 || rng.bool()).then_some(base + row);
        let (variable, is_limited) = (["I", "J", "K"][row], rng.bool());
        let stub = if is_limited {
            [format!("{variable} .GT. 1"), format!("{variable} > 1")]
        } else {
            same(variable)
        };
        let mut cell = |rule: usize| match rng.usize(0..8) {
            _ if rule >= rules => same(if rule > rules && row == marked { "X" } else { "" }),
            0 | 1 => same(""),
            2 => same("-"),
            _ if is_limited => same(["Y", "N"][rng.usize(0..2)]),
            _ => same(
                ["LT ", "LE ", "GT ", "GE ", "EQ ", "NE ", ""][rng.usize(0..7)].to_owned()
                    + ["1", "2", "K"][rng.usize(0..3)],
            ),
        };
        rows.push((label, stub, (0..names.len()).map(&mut cell).collect()));
    }
    let only = |rule: usize, cell: &str| {
        (0..names.len()).map(|n| same(if n == rule { cell } else { "" })).collect()
    };
    let (jumper, target) = (rng.usize(0..names.len()), rng.usize(0..names.len()));
    rows.push((
        None,
        same("M = 10 * M +"),
        (1..=names.len()).map(|n| same(n.to_string())).collect(),
    ));
    rows.push((None, ["GO TO".into(), "goto".into()], only(jumper, &(base + 5).to_string())));
    rows.push((Some(base + 5), same("M = M + 1000"), only(target, "X")));
    rows.push((None, same("M = M *"), only(target, "I + 2")));
    Table { names, rows, conditions }
}

impl Table {
    fn fortran(&self, name: usize) -> String {
        let cells = |cells: &mut dyn Iterator<Item = &String>| {
            cells.map(|cell| format!("{cell:8}")).collect::<String>()
        };
        let mut text =
            format!("@ TABLE {name}\n@ CONDITION           / {}\n", cells(&mut self.names.iter()));
        for (index, (label, stub, entries)) in self.rows.iter().enumerate() {
            text += if index == self.conditions { "@ ACTION\n" } else { "" };
            let label = label.map(|label| label.to_string()).unwrap_or_default();
            writeln!(
                text,
                "{label:>5} {:18}{}",
                stub[0],
                cells(&mut entries.iter().map(|entry| &entry[0]))
            )
            .unwrap();
        }
        text + "@ END\n      GO TO 9\n"
    }

    fn tl(&self, name: usize) -> String {
        let mut text = format!(
            "table T{name}(I: int, J: int, K: int) -> (M: int)\n| | {}\n|--\n",
            self.names.join(" | ")
        );
        for (index, (label, stub, entries)) in self.rows.iter().enumerate() {
            text += if index == self.conditions { "|--\n" } else { "" };
            let label = label.map(|label| format!("{label}: ")).unwrap_or_default();
            let entries: Vec<_> = entries.iter().map(|entry| entry[1].as_str()).collect();
            writeln!(text, "| {label}{} | {} |", stub[1], entries.join(" | ")).unwrap();
        }
        text + "end\n"
    }
}

#[test]
fn random_tables_decide_and_fail_as_on_the_engine() {
    let mut rng = Rng::with_seed(1972);
    let (mut dispatch, mut fortran, mut tl) = (String::new(), String::new(), String::new());
    let (mut calls, mut inputs) = (Vec::new(), Vec::new());
    for name in 1..=30 {
        let table = random_table(&mut rng, 100 * name);
        (fortran, tl) = (fortran + &table.fortran(name), tl + &table.tl(name));
        for label in [None].into_iter().chain(table.rows.iter().filter_map(|row| row.0).map(Some)) {
            let (way, jump, at) = match label {
                Some(label) => (label, format!("GO TO {label}"), format!("@{label}")),
                None => (name, format!("@ GO TO {name}"), String::new()),
            };
            writeln!(dispatch, "      IF (N .EQ. {way}) {jump}").unwrap();
            for [i, j, k] in std::iter::repeat_with(|| [(); 3].map(|()| rng.i32(0..4))).take(6) {
                calls.push(format!("T{name}{at}({i}, {j}, {k})"));
                inputs.push(format!("{way} {i} {j} {k}\n"));
            }
        }
    }
    let source = format!(
        "      READ *, N, I, J, K\n      M = 0\n{dispatch}{fortran}    9 PRINT '(I0)', M\n      END\n"
    );
    let folder = compiled(&source).and("p.tl", &tl);
    let args =
        ["run", "--format", "json", "p.tl"].into_iter().chain(calls.iter().map(String::as_str));
    let engine = folder.tl(&args.collect::<Vec<_>>());
    assert_eq!(engine.stdout.lines().count(), calls.len(), "{}", engine.stderr);

    let mut codes = std::collections::BTreeSet::new();
    for ((call, input), line) in calls.iter().zip(&inputs).zip(engine.stdout.lines()) {
        let (expected, found): (Value, _) =
            (serde_json::from_str(line).unwrap(), run(&folder, input));
        let code = expected["error"]["code"].as_str().unwrap_or("none");
        codes.insert(code.to_owned());
        if code == "none" {
            assert_eq!(found.stdout.trim(), expected["value"].to_string(), "{call}\n{tl}");
            continue;
        }
        let rules: Vec<_> =
            found.stderr.lines().filter_map(|line| line.strip_prefix("  ")).collect();
        let named = expected["error"]["rules"].as_array().cloned().unwrap_or_default();
        assert!(
            found.status == Some(1) && found.stderr.starts_with(code) && named == rules,
            "{call}: {line}\n{found:?}"
        );
    }
    assert_eq!(Vec::from_iter(codes), ["ambiguous-rules", "no-rule", "none"]);
}
