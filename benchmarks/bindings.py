"""The Python wheel, the npm package, and Spark. The programs of hosts/ time their own work."""

import gzip
import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import batch
import check
import tables
from bench import Bench, BenchError, Command, Result, agree, duration, figure
from tables import Table

HOSTS = Path(__file__).resolve().parent / "hosts"
SIZES = (100, 1_000)
RECORDS = 2_000_000


def measured(bench: Bench, command: Command) -> Any:
    clock = "processor" if bench.by_cpu_time else "wall"
    done = subprocess.run(
        [*command, str(bench.runs), clock], capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise BenchError(f"{command[1]} failed: {done.stderr[-500:]}")
    return json.loads(done.stdout.splitlines()[-1])


def in_python(bench: Bench, work: str, table: Table, *files: Path) -> Any:
    rules = bench.write("big.tl", table.as_tl())
    return measured(bench, [bench.tools.python, HOSTS / "in_python.py", work, rules, *files])


def python(bench: Bench) -> Iterator[Result]:
    for size in SIZES:
        table = tables.sound(size)
        records = table.records(batch.DISTINCT)
        lines = table.as_json_lines(records)
        expected = [table.decide(record) for record in records[: batch.CONFIRMED]]

        few, model = bench.write("few.jsonl", lines), bench.write("big.json", table.as_jdm())
        calls = in_python(bench, "calls", table, few, model)
        for side in calls.values():
            agree("results of calls", side["results"], expected)
        ours, zen = calls["tl"]["seconds"], calls["zen"]["seconds"]
        theirs = f"zen-engine {figure(zen * 1e6)} µs"
        yield Result(f"a call, {size:,} rules", f"{figure(ours * 1e6)} µs", theirs, zen / ours, 20)

        many = bench.write("many.jsonl", lines * (RECORDS // batch.DISTINCT))
        command = bench.time(batch.command(bench, table, many, None))
        arrow = in_python(bench, "arrow", table, many)
        agree("results of Arrow", arrow["results"], expected)
        agree("results of `tl batch`", batch.results(command.output, batch.CONFIRMED), expected)
        yield Result(
            f"an Arrow table, {size:,} rules",
            batch.rate(RECORDS / arrow["seconds"]),
            f"`tl batch` {batch.rate(RECORDS / command.seconds)}",
            command.seconds / arrow["seconds"],
            at_least=1,
        )


def webassembly(bench: Bench) -> Iterator[Result]:
    """Both sides are timed in a process that has started, and has checked the table before."""
    package = bench.tools.npm_package
    for size in (*SIZES, 10_000):
        table, overlaps = tables.faulty(size)
        native = in_python(bench, "check", table)
        path = check.command(bench, table)[-1]
        ours = measured(bench, ["node", HOSTS / "in_node.mjs", package / "dist/node.js", path])
        agree("findings", ours["results"], native["results"])
        agree("overlaps", ours["results"].count("ambiguous-rules"), len(overlaps))
        yield Result(
            f"check {size:,} rules",
            f"{duration(ours['seconds'])}; the first, {duration(ours['first'])}",
            f"native {duration(native['seconds'])}",
            ours["seconds"] / native["seconds"],
            at_most=3,
        )
    module = (package / "dist/tl.wasm").read_bytes()
    megabytes = len(gzip.compress(module)) / 1e6
    unpacked = f"{figure(len(module) / 1e6)} MB unpacked"
    yield Result("the module, by gzip, in MB", figure(megabytes), unpacked, megabytes, at_most=3)


def spark(bench: Bench) -> Iterator[Result]:
    """The wheel's helper on one core, by the wall clock. Spark repeats the records, and sums."""
    for size in SIZES:
        table = tables.sound(size)
        records = table.records(1_000)
        rules = bench.write("big.tl", table.as_tl())
        lines = bench.write("few.jsonl", table.as_json_lines(records))
        runs = measured(bench, [bench.tools.python_with_spark, HOSTS / "in_spark.py", rules, lines])
        total = sum(map(table.decide, records))
        for run in runs:
            agree("the sum of the results", run["sum"], total * run["rows"] // len(records))
        few, many = runs
        yield Result(
            f"{size:,} rules, {many['rows']:,} rows",
            batch.rate(many["rows"] / many["seconds"]),
            f"a tenth of the rows, {duration(few['seconds'])}",
            many["seconds"] / few["seconds"],
            at_most=11,
        )
