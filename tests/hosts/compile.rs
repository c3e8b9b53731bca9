//! `tl compile` against the engine.
//!
//! Each case becomes a table without parameters that writes a value. So the engine and a compiled
//! program are compared on literals, with every digit of a decimal, and on errors.

mod c;
mod functions;
mod python;
mod random;

use std::{fmt::Write, fs, path::Path};

use serde_json::Value;

use crate::support::{Folder, Run};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Python,
    C,
}

const C_FLAGS: [&str; 5] = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"];

/// A folder with `main.tl` compiled as `main.py` or `main.c`.
fn compiled(folder: Folder, target: Target, options: &[&str]) -> Folder {
    let (language, file) =
        if target == Target::C { ("c", "main.c") } else { ("python", "main.py") };
    let run = folder.tl(&[&["compile", "main.tl", "--to", language], options].concat()).exits(0);
    folder.and(file, run.stdout)
}

/// What a script prints, with the compiled module as `main`.
fn run_python(folder: &Folder, script: &str, input: &str) -> String {
    fs::write(folder.path("script.py"), format!("import main\n{script}")).unwrap();
    let mut python = folder.command("python3");
    Run::of(python.args(["-B", "-X", "utf8", "-W", "error", "script.py"]), input.as_bytes())
        .exits(0)
        .stdout
}

/// What these statements print, linked with the compiled file.
fn run_c(folder: &Folder, statements: &str, flags: &[&str]) -> String {
    let head = "#define TL_DECLARATIONS_ONLY\n#include \"main.c\"\n#include <stdio.h>";
    fs::write(
        folder.path("user.c"),
        format!("{head}\nint main(void) {{\n{statements}\nreturn 0;\n}}\n"),
    )
    .unwrap();
    let mut cc = folder.command("cc");
    Run::of(cc.args(C_FLAGS).args(flags).args(["main.c", "user.c", "-o", "user"]), b"").exits(0);
    Run::of(&mut folder.command(folder.path("user")), b"").exits(0).stdout
}

/// Asserts that the target runs each of the statements in `cases` as the engine does. Gives, for
/// each, the lines written and then `ok`, or the error's code and the first rule of an ambiguity.
#[track_caller]
fn agree_in(
    folder: Folder,
    target: Target,
    source: &str,
    cases: &[impl AsRef<str>],
    input: &str,
) -> Vec<String> {
    let names = Vec::from_iter((0..cases.len()).map(|index| format!("Case{index}")));
    let mut source = source.to_owned();
    for (name, case) in names.iter().zip(cases) {
        write!(source, "\ntable {name}()\n{}\nend\neval {name}()\n", case.as_ref()).unwrap();
    }
    let folder = compiled(folder.and("main.tl", &source), target, &["--only", &names.join(",")]);
    let engine = folder.tl_with_input(&["run", "--format", "json", "main.tl"], input);
    let expected =
        Vec::from_iter(engine.stdout.lines().map(|line| outcome(&line.parse().unwrap())));
    assert_eq!(expected.len(), cases.len(), "{}", engine.stderr);

    let printed = match target {
        Target::Python => run_python(&folder, &python::driver(&names), input),
        Target::C => {
            run_c(&folder, &c::driver(&names), &["-fsanitize=undefined", "-fno-sanitize-recover"])
        }
    };
    let printed = Vec::from_iter(printed.split_terminator("\n===\n"));
    assert_eq!(printed.len(), expected.len());
    for ((printed, expected), case) in printed.iter().zip(&expected).zip(cases) {
        assert_eq!(printed, expected, "\n{source}\nin {}", case.as_ref());
    }
    expected
}

#[track_caller]
fn agree(target: Target, source: &str, cases: &[impl AsRef<str>]) -> Vec<String> {
    agree_in(Folder::new(), target, source, cases, "")
}

fn outcome(result: &Value) -> String {
    let texts = |list: &Value| {
        Vec::from_iter(
            list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap().to_owned()),
        )
    };
    let mut end = vec![result["error"]["code"].as_str().unwrap_or("ok").to_owned()];
    if end[0] == "ambiguous-rules" {
        end.extend(texts(&result["error"]["rules"]).into_iter().take(1));
    }
    [texts(&result["output"]), vec![end.join(" ")]].concat().join("\n")
}

/// `write(E)` for each expression.
fn written(expressions: &[&str]) -> Vec<String> {
    expressions.iter().map(|expression| format!("write({expression})")).collect()
}

#[test]
fn no_name_ends_its_comment() {
    for name in [r"A *\ return 42; \*", "*/ x /*/", "a ??/", r"a \", r#"a """"" + \""#] {
        let source = format!(
            "table T(`{name} in`: int) -> (n: int)\n\
             | rule | `{name} in` || n = |\n|---|---||---|\n| `{name}` | 1 || 7 |\nend"
        );
        for target in [Target::C, Target::Python] {
            assert_eq!(agree(target, &source, &["write(T(1))"]), ["7\nok"]);
        }
        let public = |target| compiled(Folder::with("main.tl", &source), target, &[]);
        assert_eq!(run_python(&public(Target::Python), "print(main.T(1))", ""), "7\n");
        assert_eq!(run_c(&public(Target::C), "puts(tl_T(2, NULL).code);", &[]), "no-rule\n");
    }
}

#[test]
fn every_example_runs_alike_in_python_and_compiles_as_c() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let files = ignore::Walk::new(&examples).map(|entry| entry.unwrap().into_path());
    let mut compared = 0;
    for path in files.filter(|path| path.extension().is_some_and(|extension| extension == "tl")) {
        let text = fs::read_to_string(&path).unwrap();
        let document = tl_syntax::Document::parse(text);
        let lines = document.items().iter().map(|placed| &placed.item);
        let lines = lines.filter(|item| {
            matches!(item.kind, tl_syntax::ItemKind::Eval | tl_syntax::ItemKind::Test)
                && !item.text.ends_with(".csv\"")
        });
        let cases = Vec::from_iter(
            lines
                .map(|item| {
                    item.slice(item.span)["eval".len()..].split(" fails with ").next().unwrap()
                })
                .map(|value| format!("write({value}\n)")),
        );
        let source = format!("use {}", Value::from(path.to_str().unwrap()));
        if !cases.is_empty() {
            compared += agree(Target::Python, &source, &cases).len();
        }
        let folder = Folder::with("main.tl", source);
        let c = folder.tl(&["compile", "main.tl", "--to", "c"]).stdout;
        if !c.is_empty() {
            run_c(&folder.and("main.c", c), "", &["-O2"]);
        }
    }
    assert!(compared > 0);
}

/// What both targets must get right.
const COMMON: &str = r#"
var calls: int = 10
var log: text

define(NEXT); NEXT: n; calls = calls + 1; NEXT = calls; end
define(SWAP: A, B); A, B, T: n; T = A; A = B; B = T; end
define(DEPTH: N); DEPTH, N: n; [N > 0 ⇒ DEPTH = DEPTH(N - 1) + 1]; end
define(FOREVER: N); FOREVER, N: n; FOREVER = FOREVER(N); end

table Halt() -> (r: int)
  write("before")
  stop
end

table Search(limit: int) -> (found: int)
  var i: int
  var j: int
  (i = 1, ∞) (j = 1, i) [i * j > limit ⇒ goto out]
  out: found = 100 * i + j
end

table Into(n: int) -> (r: int)
  [n = 1 ⇒ goto inside]
  [n = 2 ⇒ [r = 10; inside: r = r + 1], ⇒ r = -1]
end

table All(n: int) -> (r: int) hit all
|            | A   | B   | else |
|------------|-----|-----|------|
| n          | > 0 | > 5 |      |
|------------|-----|-----|------|
| 1: r = r + | 1   |     |      |
| r = r +    | 10  | 100 | -1   |
end
"#;

#[test]
fn order_of_evaluation_jumps_and_copy_back_are_the_engines() {
    let cases = [
        "write(calls + NEXT() * 1000 + calls, calls)",
        "write(calls)",
        "write(false and NEXT() > 0, true or NEXT() > 0, true and NEXT() > 0, calls)",
        "var a: int = 1\nvar b: int = 2\nSWAP(a, b)\nwrite(a, b)\nSWAP(a, 7)\nwrite(a)",
        "var a: int in 0..5 = 1\nvar b: int = 9\nSWAP(a, b)",
        "write(1, Halt())\nwrite(2)",
        "write(Search(20), Into(1), Into(2), Into(3), Into@inside(0))",
        "write(All(0), All(1), All(6), All@1(6))",
        "write(calls / 0 + 9223372036854775807 * calls)",
        "write(9223372036854775807 * calls + calls / 0)",
        "write(DEPTH(20000))",
        "write(FOREVER(1))",
        "var i: int\n(i = 9223372036854775806, ∞) write(i)",
        "var c: char\nwrite(log, c, #A, #é, #若, \"\\\"??/\\\\ */\", max(\"a\", \"é\"), calls = calls)\nwrite()",
    ];
    for target in [Target::Python, Target::C] {
        let outcomes = agree(target, COMMON, &cases);
        assert_eq!(outcomes[..2], ["11021 11\nok", "10\nok"]);
        assert_eq!(
            outcomes[8..12],
            ["division-by-zero", "overflow", "20000\nok", "limit-exceeded"]
        );
    }
}

#[test]
fn a_long_enumeration_is_written_once() {
    let list = |spell: fn(i32) -> String| Vec::from_iter((0..60).rev().map(spell)).join(", ");
    let source = format!(
        "type Code = text in {{{}}}\ntype Even = int in {{{}}}\n\
         table A(c: Code, n: Even) -> (r: int)\n  r = n\nend\n\
         table B(c: Code, n: Even) -> (r: int)\n  r = A(c, n + 2)\nend\n",
        list(|n| format!("\"é{n}\"")),
        list(|n| (2 * n - 4).to_string()),
    );
    let cases = written(&[r#"B("é0", -4)"#, r#"B("é59", 114)"#, r#"A("é60", 0)"#, r#"A("é7", 1)"#]);
    for (target, file) in [(Target::Python, "main.py"), (Target::C, "main.c")] {
        let outcomes = agree(target, &source, &cases);
        assert_eq!(outcomes, ["-2\nok", "out-of-domain", "out-of-domain", "out-of-domain"]);
        let folder = compiled(Folder::with("main.tl", &source), target, &[]);
        // Messages show only the first values.
        assert_eq!(folder.read(file).matches("-4, -2").count(), 1);
    }
    let optional = format!("{source}table C(c: Code?) -> (r: bool)\n  r = (c = null)\nend\n");
    let cases = written(&["C(null)", r#"C("é1")"#, r#"C("")"#]);
    assert_eq!(
        agree(Target::Python, &optional, &cases),
        ["true\nok", "false\nok", "out-of-domain"]
    );
}

#[test]
fn names_and_texts_cannot_break_out_or_clash() {
    let names = [
        "class",
        "None",
        "len",
        "int",
        "entry",
        "running",
        "rule",
        "at",
        "run",
        "EOF",
        "size_t",
        "_run",
        "rt_add",
        "done",
        "a b",
        "a_b",
        "1st",
        "ﬁ",
        "fi",
        "若い",
        "*/ \"\"\" \\",
        "Decimal",
        "print",
        "tuple",
    ];
    let mut source = String::new();
    let mut cases = Vec::new();
    let parameters = names.map(|name| format!("`{name}`: int")).join(", ");
    let sum = names.map(|name| format!("`{name}`")).join(" * 2 + ");
    write!(source, "table Sum({parameters}) -> (total: int)\ntotal = {sum}\nend\n").unwrap();
    cases.push(format!(
        "write(Sum({}))",
        Vec::from_iter((0..names.len()).map(|n| n.to_string())).join(", ")
    ));
    for name in names {
        let (table, text) = (format!("`{name}`"), Value::from(format!("{name}\n\u{2028}'''")));
        let grid =
            format!("| rule | `{name} `: n > 0 || t = |\n|---|\n| `{name}  ` | Y || {text} |");
        cases.push(format!("write({table}(1))\nwrite({table}@`{name} `(0))"));
        write!(source, "table {table}(n: int) -> (t: text)\n{grid}\nend\n").unwrap();
    }
    for target in [Target::Python, Target::C] {
        agree(target, &source, &cases);
        let folder = compiled(Folder::with("main.tl", &source), target, &[]);
        let printed = match target {
            Target::Python => run_python(&folder, "print(main.a_b(1)[:3], main.len_(1)[:3])", ""),
            Target::C => run_c(
                &folder,
                r#"const char *a, *b; tl_a_b(1, &a); tl_len(1, &b); printf("%.3s %.3s\n", a, b);"#,
                &[],
            ),
        };
        assert_eq!(printed, "a_b len\n");
    }
}

#[test]
fn nesting_deeper_than_the_hosts_bear_is_unrolled() {
    let cases = [
        format!("write({})", ["calls"; 2000].join(" + ")),
        format!("var i: int\n{} calls = calls + 1\nwrite(calls)", "(i = 1, 1) ".repeat(40)),
        format!("{}write(1){}", "[calls > 0 ⇒ ".repeat(110), "]".repeat(110)),
        format!(
            "[{}]",
            Vec::from_iter((0..120).rev().map(|n| format!("calls = {n} ⇒ write({n})"))).join(", ")
        ),
    ];
    for target in [Target::Python, Target::C] {
        assert_eq!(agree(target, COMMON, &cases), ["20000\nok", "11\nok", "1\nok", "10\nok"]);
    }
}
