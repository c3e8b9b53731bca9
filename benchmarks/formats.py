"""What it costs to check a table as CSV, against the same table in TL."""

from collections.abc import Iterator

import tables
from bench import Bench, Command, Result, agree, duration

RULES = 20_000


def as_csv(table: tables.Table) -> str:
    """With the types and the domains that the table has in TL."""
    values = f"[{tables.VALUES[0]}..{tables.VALUES[-1]}]"
    rows = [
        ["rule", *table.inputs, "y ="],
        ["type", *["int"] * table.columns, "int"],
        ["allowed", *[values] * table.columns, ""],
        *([f"R{n}", *table.cells(rule), str(n)] for n, rule in enumerate(table.rules, 1)),
    ]
    return "".join(",".join(row) + "\n" for row in rows)


def as_plain_csv(table: tables.Table) -> str:
    """As a person writes it, so that the layout and the types must be found."""
    header, _, _, *rules = as_csv(table).splitlines(keepends=True)
    return "".join([header, *rules])


def against_tl(bench: Bench) -> Iterator[Result]:
    table = tables.sound(RULES)
    check: Command = [bench.tools.tl, "check", "--format", "json"]
    for work, text in (("with types", as_csv(table)), ("plain", as_plain_csv(table))):
        csv = bench.write("Big.csv", text)
        same = bench.write("Big.tl", bench.time([bench.tools.tl, "import", csv]).output)
        ours, theirs = bench.time_in_turns([*check, csv], [*check, same])
        for code in ("ambiguous-rules", "missing-rule", "import-error"):
            agree(f"the count of {code}", ours.output.count(code), theirs.output.count(code))
        yield Result(
            f"`check`, {RULES:,} rules as CSV, {work}",
            duration(ours.seconds),
            f"the same in TL: {duration(theirs.seconds)}",
            ours.seconds / theirs.seconds,
            at_most=1.5,
        )
