"""`tl check` on large tables."""

import json
import random
from collections.abc import Iterator
from typing import Any

import tables
from bench import Bench, Command, Result, Run, agree, duration, figure
from tables import Table

MEGABYTES_AT_10_000 = 200


def command(bench: Bench, table: Table) -> Command:
    path = bench.write(f"{len(table.rules)}.tl", table.as_tl())
    return [bench.tools.tl, "check", "--format", "json", path]


def findings(run: Run, code: str) -> list[dict[str, Any]]:
    return [finding for finding in json.loads(run.output)["findings"] if finding["code"] == code]


def verified(run: Run, table: Table, overlaps: set[tuple[str, str]] | None) -> Run:
    """`overlaps` is None for a sound table; any other also has gaps."""
    agree("incomplete analyses", findings(run, "analysis-incomplete"), [])
    found = {tuple(finding["rules"]) for finding in findings(run, "ambiguous-rules")}
    agree("overlaps", found, overlaps or set())
    gaps = findings(run, "missing-rule")
    agree("whether there are gaps", bool(gaps), overlaps is not None)
    for gap in gaps:
        agree("the rule in a gap", table.decide(list(gap["witness"].values())), 0)
    return run


def with_zen(bench: Bench, work: str, table: Table, ours: Run, aim: float | None) -> Result:
    zen = bench.time([bench.tools.zen, "check", bench.write("big.json", table.as_jdm())])
    codes = {line.split("\t")[0] for line in zen.output.splitlines()}
    gave_up = "TableChecksIncomplete" in codes
    is_ours_whole = not findings(ours, "analysis-incomplete")
    if is_ours_whole and not gave_up:
        agree(
            "whether both see gaps", "MissingCases" in codes, bool(findings(ours, "missing-rule"))
        )
    return Result(
        work,
        duration(ours.seconds) + ("" if is_ours_whole else ", incomplete"),
        f"zen-engine {duration(zen.seconds)}" + (", incomplete" if gave_up else ""),
        zen.seconds / ours.seconds,
        at_least=aim,
    )


def against_zen(bench: Bench) -> Iterator[Result]:
    for size, aim in ((100, 20), (1_000, 20), (10_000, 50)):
        table = tables.sound(size)
        run = verified(bench.time(command(bench, table)), table, None)
        yield with_zen(bench, f"{size:,} rules", table, run, aim)
        table, overlaps = tables.faulty(size)
        run = verified(bench.time(command(bench, table)), table, overlaps)
        yield with_zen(bench, f"{size:,} rules, with faults", table, run, aim)


def growth(bench: Bench) -> Iterator[Result]:
    faulty = {size: tables.faulty(size) for size in (1_000, 10_000, 100_000)}
    commands = [command(bench, table) for table, _ in faulty.values()]
    costs = {
        size: (verified(run, *faulty[size]).seconds, bench.peak_megabytes(timed))
        for size, timed, run in zip(faulty, commands, bench.time_in_turns(*commands), strict=True)
    }
    for size in (1_000, 10_000):
        (seconds, megabytes), (more_seconds, more_megabytes) = costs[size], costs[size * 10]
        work, before = f"{size * 10:,} rules", f"{size:,} rules"
        ours, theirs = duration(more_seconds), f"{before}, {duration(seconds)}"
        yield Result(f"{work}, time", ours, theirs, more_seconds / seconds, at_most=15)
        ours, theirs = f"{figure(more_megabytes)} MB", f"{before}, {figure(megabytes)} MB"
        yield Result(f"{work}, memory", ours, theirs, more_megabytes / megabytes, at_most=15)
    megabytes, most = costs[10_000][1], MEGABYTES_AT_10_000
    work = "10,000 rules, memory"
    yield Result(work, f"{figure(megabytes)} MB", f"{most} MB", megabytes / most, at_most=1)


def chain(length: int, limit: int) -> str:
    """Each table tests the result of the one before. `limit` is a boundary in the first."""
    text = f"""table T0(x: int in 0..100, y: bool) -> (r: int in 1..3)
| rule | x || r = |
|---|
| A | < {limit} || 1 |
| B | {limit}..70 || 2 |
| C | > 70 || 3 |
end
"""
    for index in range(1, length):
        text += f"""table T{index}(x: int in 0..100, y: bool) -> (r: int in 1..3)
| rule | T{index - 1}(x, y) | y || r = |
|---|
| A | 1 | || 2 |
| B | 2 | Y || 3 |
| C | 2 | N || 3 |
| D | 3 | || 1 |
end
"""
    return text


def chains(bench: Bench) -> Iterator[Result]:
    seconds = {}
    for length in (100, 1_000):
        old, new = (bench.write(f"{length}-{limit}.tl", chain(length, limit)) for limit in (30, 31))
        checked = bench.time([bench.tools.tl, "check", "--format", "json", old])
        codes = {finding["code"] for finding in json.loads(checked.output)["findings"]}
        agree("findings", codes - {"simplifiable", "unused-input"}, set())
        compared = bench.time([bench.tools.tl, "diff", "--format", "json", old, new])
        changes = json.loads(compared.output)["tables"]
        regions = {tuple(region["when"] for region in table["regions"]) for table in changes}
        agree("regions", (len(changes), regions), (length, {("x = 30",)}))
        seconds[length] = {"check": checked.seconds, "diff": compared.seconds}
    for work, more in seconds[1_000].items():
        fewer = seconds[100][work]
        theirs = f"100 tables, {duration(fewer)}"
        yield Result(f"{work} a chain of 1,000", duration(more), theirs, more / fewer, at_most=15)


def wide_table(rules: int, columns: int) -> str:
    """Each rule tests three to six columns."""
    draw, names = random.Random(rules), [f"c{column}" for column in range(columns)]
    tests = ["< 3", "< 5", "< 7", ">= 3", ">= 5", ">= 7", "2..6", "not(3..5)"]
    inputs = ", ".join(f"{name}: int in 0..9" for name in names)
    lines = [f"table Wide({inputs}) -> (r: int) hit first"]
    lines += [f"| rule | {' | '.join(names)} || r = |", "|---|"]
    for rule in range(rules):
        tested = draw.sample(names, draw.randint(3, 6))
        cells = [draw.choice(tests) if name in tested else "" for name in names]
        lines.append(f"| R{rule} | {' | '.join(cells)} || {rule} |")
    return "\n".join([*lines, "end", ""])


def wide(bench: Bench) -> Iterator[Result]:
    for rules, columns in ((15, 12), (400, 20), (300, 30)):
        path = bench.write(f"wide-{rules}.tl", wide_table(rules, columns))
        run = bench.time([bench.tools.tl, "check", "--format", "json", path])
        agree("incomplete analyses", findings(run, "analysis-incomplete"), [])
        yield Result(f"{rules} rules over {columns} columns, `hit first`", duration(run.seconds))
