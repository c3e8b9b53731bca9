//! What the output does when it runs is tested in `tests/hosts`.

use crate::support::{Folder, Run, TICKET};

#[test]
fn c_leaves_out_and_names_what_it_cannot_express() {
    let others = "
table Half(n: int) -> (half: decimal)\n half = n / 2\nend
table Caller()\n Half(1)\nend
table Join(a: text) -> (b: text)\n b = a + a\nend
var count: int = card {1, 2}
table Count() -> (n: int)\n n = count\nend";
    let folder = Folder::with("a.tl", format!("{TICKET}{others}"));
    let run = folder.tl(&["compile", "a.tl", "--to", "c"]).exits(1).prints("tl_Ticket(");
    assert!(!run.stdout.contains("Half"));
    run.says("`Half` is left out of the C file: it uses the type `decimal`")
        .says("`Caller` is left out of the C file: it calls `Half`")
        .says("`Join` is left out of the C file: it builds a text")
        .says("`Count` is left out of the C file: it uses `count`");
    folder.tl(&["compile", "a.tl", "--to", "c", "--only", "Ticket"]).exits(0);
    assert_eq!(folder.tl(&["compile", "a.tl", "--to", "c", "--only", "Half"]).exits(1).stdout, "");
    folder.tl(&["compile", "a.tl", "--to", "c", "--only", "Whole"]).exits(2).says("`Whole`");
}

#[test]
fn a_file_with_errors_is_refused() {
    let run = Folder::with("a.tl", "eval nowhere").tl(&["compile", "a.tl", "--to", "python"]);
    assert_eq!(run.exits(1).says("error[undefined-name]").stdout, "");
}

fn sql(source: &str, options: &[&str]) -> Run {
    let flags = ["compile", "a.tl", "--to", "sql", "--dialect", "postgres", "--from", "trips"];
    Folder::with("a.tl", source).tl(&[&flags, options].concat())
}

#[test]
fn sql_names_what_it_cannot_express_and_prints_nothing() {
    let refused = [
        ("(i = 1, a) r = r + i", "it has a loop"),
        ("top: r = r + 1\n[r < a => goto top]", "it has a loop, back to `top`"),
        ("r = T(a - 1)", "it has a recursion, through `T`"),
        ("r = Noisy(a)", "`Noisy`, which it needs, uses `write`"),
        ("count = a", "it assigns the global variable `count`"),
        ("r = 2 ^ a", "it has a power whose exponent is no constant"),
        ("r = feel(\"a\", a)", "it uses FEEL"),
    ];
    for (body, reason) in refused {
        let source = format!(
            "table T(a: int) -> (r: int)\nvar i: int\n{body}\nend\n\
             var count: int\ntable Noisy(a: int) -> (r: int)\nwrite(a)\nend"
        );
        let run = sql(&source, &["--only", "T"]).exits(1).says("SQL cannot express `T`");
        assert_eq!(run.says(reason).stdout, "");
    }
    sql("table T(a: {int})\nend", &[]).exits(1).says("the input `a` of type `{int}`");
}

#[test]
fn sql_needs_one_table_a_database_and_a_relation() {
    sql(&format!("{TICKET}table U()\nend"), &[]).exits(2).says("name it with `--only`");
    sql(TICKET, &["--only", "Tickets"]).exits(2).says("its tables are `Ticket`");
    sql(TICKET, &["--dialect", "oracle"]).exits(2).says("`--dialect duckdb`");
    let compile =
        |flags: &[&str]| Folder::with("a.tl", TICKET).tl(&[&["compile", "a.tl"], flags].concat());
    compile(&["--to", "sql", "--dialect", "spark"]).exits(2).says("--from");
    compile(&["--to", "c", "--from", "trips"]).exits(2).says("need `--to sql`");
    let from = |relation| compile(&["--to", "sql", "--dialect", "duckdb", "--from", relation]);
    from("sales.\"a.b\"").prints(r#"FROM "sales"."a.b" AS"#);
    from("x\"; DROP TABLE y").prints(r#"FROM "x""; DROP TABLE y" AS"#);
    from("read_csv('a.csv')").prints("FROM read_csv('a.csv') AS");
    from("sales.").exits(2).says("no name of a relation");
}

#[test]
fn a_query_grows_in_proportion_to_its_calls_and_joins_with_many_keys() {
    // Each of two tables calls either of the two before it, with other arguments.
    let size = |length: usize| {
        let table = |n: usize, name: &str| {
            let (a, b) = (format!("A{}(x / 2)", n - 1), format!("B{}(x + 3) + 1", n - 1));
            format!(
                "table {name}{n}(x: int) -> (y: int)\n| | P | Q |\n|--\n| x | < {n} | >= {n} |\n|--\n| y = | {a} | {b} |\nend\n"
            )
        };
        let ends =
            ["A0", "B0"].map(|name| format!("table {name}(x: int) -> (y: int)\ny = x\nend\n"));
        let tables = (1..=length).flat_map(|n| [table(n, "A"), table(n, "B")]);
        let source = String::from_iter(ends.into_iter().chain(tables));
        sql(&source, &["--only", &format!("A{length}")]).exits(0).stdout.len()
    };
    assert!(size(100) < 13 * size(10));

    let rules = String::from_iter((0..100).map(|n| format!("| R{n} | \"k{n}\" || {} |\n", 7 * n)));
    let keys = format!("table T(key: text) -> (y: int)\n| rule | key || y = |\n|--\n{rules}end");
    let query = sql(&keys, &[]).exits(0).prints("LEFT JOIN").stdout;
    assert!(query.matches("WHEN").count() < 20, "{query}");
}
