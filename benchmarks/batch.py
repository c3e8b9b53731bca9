"""`tl batch`: records a second, and memory."""

import json
from collections.abc import Iterator
from pathlib import Path

import check
import tables
from bench import Bench, Command, Result, agree, figure
from tables import Table

# So many different records are repeated to make a file.
DISTINCT = 50_000
# The results of so many are also worked out here, rule by rule.
CONFIRMED = 200


def command(bench: Bench, table: Table, records: Path, jobs: int | None = 1) -> Command:
    options = [] if jobs is None else ["--jobs", str(jobs)]
    return [bench.tools.tl, "batch", bench.write("big.tl", table.as_tl()), "Big", records, *options]


def results(output: str, count: int) -> list[int]:
    return [json.loads(line).get("y") for line in output.split("\n", count)[:count]]


def rate(records_a_second: float) -> str:
    return f"{figure(float(f'{records_a_second:.3g}'))} a second"


def with_zen(bench: Bench, work: str, table: Table, count: int, aim: float | None) -> Result:
    """TL's time includes reading the table; zen-engine's is that of its records alone."""
    records = table.records(DISTINCT)
    path = bench.write("many.jsonl", table.as_json_lines(records) * (count // DISTINCT))
    ours = bench.time(command(bench, table, path))
    agree("result lines", ours.output.count("\n"), count)
    expected = [table.decide(record) for record in records[:CONFIRMED]]
    agree("TL's results", results(ours.output, CONFIRMED), expected)

    few = max(2_000_000 // len(table.rules), CONFIRMED)
    path = bench.write("few.jsonl", table.as_json_lines(records[:few]))
    zen = bench.time([bench.tools.zen, "batch", bench.write("big.json", table.as_jdm()), path])
    agree("zen-engine's results", results(zen.output, few), results(ours.output, few))
    our_rate, zen_rate = count / ours.seconds, few / min(float(zen.messages), zen.seconds)
    return Result(work, rate(our_rate), f"zen-engine {rate(zen_rate)}", our_rate / zen_rate, aim)


def against_zen(bench: Bench) -> Iterator[Result]:
    for size, aim in ((100, 30), (1_000, 200), (10_000, 1_000)):
        yield with_zen(bench, f"{size:,} rules", tables.sound(size), 1_000_000, aim)


def streaming(bench: Bench) -> Iterator[Result]:
    table = tables.sound(1_000)
    records = table.records(DISTINCT)
    lines, times = table.as_json_lines(records), 40
    count = DISTINCT * times
    few, many = (
        bench.write("few.jsonl", lines * (times // 10)),
        bench.write("many.jsonl", lines * times),
    )
    less, more = (bench.peak_megabytes(command(bench, table, path, None)) for path in (few, many))
    theirs = f"{count // 10:,} records, {figure(less)} MB"
    yield Result(
        f"{count:,} records, memory", f"{figure(more)} MB", theirs, more / less, at_most=1.25
    )

    rows = "".join(",".join(map(str, record)) + "\n" for record in records)
    path = bench.write("many.csv", ",".join(table.inputs) + "\n" + rows * times)
    one, every, csv = bench.time_in_turns(
        command(bench, table, many), command(bench, table, many, None), command(bench, table, path)
    )
    theirs = f"JSON on one thread, {rate(count / one.seconds)}"
    agree("results on every core", every.output, one.output)
    yield Result(
        "JSON on every core", rate(count / every.seconds), theirs, one.seconds / every.seconds
    )
    found = [int(line.rstrip(",")) for line in csv.output.split("\n", DISTINCT + 1)[1:-1]]
    agree("results from CSV", found, results(one.output, DISTINCT))
    yield Result("CSV on one thread", rate(count / csv.seconds), theirs, one.seconds / csv.seconds)


def other_shapes(bench: Bench) -> Iterator[Result]:
    shapes = {
        "1,000 rules over 50 sparse columns": (tables.sound(1_000, columns=50), 20),
        "10,000 text keys": (tables.text_keys(10_000), 4),
        "1,000 rules that all overlap, `hit first`": (tables.overlapping(1_000), None),
    }
    for shape, (table, aim) in shapes.items():
        run = bench.time(check.command(bench, table))
        for code in ("ambiguous-rules", "missing-rule"):
            agree(code, check.findings(run, code), [])
        yield check.with_zen(bench, f"check {shape}", table, run, aim)
        yield with_zen(bench, f"batch {shape}", table, 250_000, None)
