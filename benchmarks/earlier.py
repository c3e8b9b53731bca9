"""Today's `tl` against an earlier one, which `--earlier` names."""

import dataclasses
import json
from collections.abc import Iterator
from pathlib import Path

import batch
import editor
import tables
import workspace
from bench import Bench, Command, Result, agree, duration

RECORDS = 500_000
# What the search for failures may add to the time of a check.
ALLOWANCE = 1.2


def row(work: str, ours: float, theirs: float, aim: float) -> Result:
    return Result(work, duration(ours), f"earlier: {duration(theirs)}", ours / theirs, at_most=aim)


def measure(bench: Bench) -> Iterator[Result]:
    binaries = (bench.tools.tl, bench.tools.earlier)

    def both(*arguments: str | Path) -> list[Command]:
        return [[binary, *arguments] for binary in binaries]

    for size in (100, 10_000):
        table, _ = tables.faulty(size)
        path = bench.write("big.tl", table.as_tl())
        ours, theirs = bench.time_in_turns(*both("check", "--format", "json", path))
        agree("overlaps", *(run.output.count("ambiguous-rules") for run in (ours, theirs)))
        yield row(f"`check`, {size:,} rules with faults", ours.seconds, theirs.seconds, ALLOWANCE)

    large = editor.in_a_range("big.tl", tables.sound(10_000).as_tl())
    for work, subject in (("500 tables", editor.many_tables()), ("10,000 rules", large)):
        # They take turns, so that a slow spell of the machine hits both.
        once = dataclasses.replace(bench, runs=1)
        rounds = [
            [editor.timed(once, server, subject)[1] for server in both("lsp")]
            for _ in range(bench.runs)
        ]
        now, before = (min(times) for times in zip(*rounds, strict=True))
        yield row(f"a keystroke, {work}", now, before, ALLOWANCE)

    table = tables.sound(1_000)
    model = bench.write("big.dmn", workspace.model(table).text)
    ours, theirs = bench.time_in_turns(*both("check", model))
    agree("what the checks say", ours.messages, theirs.messages)
    yield row("`check`, 1,000 plain rules in DMN", ours.seconds, theirs.seconds, 1)

    lines = table.as_json_lines(table.records(batch.DISTINCT)) * (RECORDS // batch.DISTINCT)
    records = bench.write("many.jsonl", lines)
    ours, theirs = bench.time_in_turns(*both("batch", model, "Big", records, "--jobs", "1"))
    agree("results", ours.output, theirs.output)
    agree("the first result", list(json.loads(ours.output.partition("\n")[0])), ["Big"])
    yield row(f"`batch` on them, {RECORDS:,} records", ours.seconds, theirs.seconds, 1)
