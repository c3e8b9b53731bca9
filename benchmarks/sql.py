"""`tl compile --to sql`: rows a second in DuckDB and Spark, and the size of the query."""

import importlib
import os
import time
from collections.abc import Callable, Iterator
from typing import Any

import batch
import tables
from bench import Bench, BenchError, Result, agree, duration, figure
from tables import Table

# Runs a statement, and gives its rows.
Execute = Callable[[str], list[Any]]

# So many different records are repeated to make a relation.
DISTINCT = 1_000


def module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise BenchError(f"{name} is missing; run this with the Python of `scripts/setup`") from error


def query(bench: Bench, source: str, dialect: str, table: str = "Big") -> str:
    flags = ["--to", "sql", "--dialect", dialect, "--only", table, "--from", "many"]
    return bench.time([bench.tools.tl, "compile", bench.write("big.tl", source), *flags]).output


def seconds(bench: Bench, execute: Execute, dialect: str, table: Table, count: int) -> float:
    """The time includes planning the query, and repeating the records."""
    records = table.records(DISTINCT)
    values = ", ".join(f"({', '.join(map(repr, record))})" for record in records)
    few = f"(VALUES {values}) AS few({', '.join(table.inputs)})"
    repeated = f"SELECT few.* FROM range({count // DISTINCT}) CROSS JOIN {few}"
    execute(f"CREATE OR REPLACE TEMPORARY VIEW many AS {repeated}")
    total = f"SELECT sum(y), count(tl_error) FROM ({query(bench, table.as_tl(), dialect)})"
    expected = sum(map(table.decide, records)) * (count // DISTINCT)
    times = []
    for _ in range(min(bench.runs, 3)):
        started = time.perf_counter()
        found = tuple(execute(total)[0])
        times.append(time.perf_counter() - started)
        agree("the sum of the results, and the errors", found, (expected, 0))
    return min(times)


def rates(bench: Bench, execute: Execute, dialect: str, count: int) -> Iterator[Result]:
    shapes = {
        "100 rules": (tables.sound(100), count),
        "1,000 rules": (tables.sound(1_000), count // 10),
        "10,000 text keys": (tables.text_keys(10_000), count),
    }
    for shape, (table, rows) in shapes.items():
        few, many = (seconds(bench, execute, dialect, table, n) for n in (rows // 10, rows))
        ours, theirs = batch.rate(rows / many), f"a tenth of the rows, {duration(few)}"
        yield Result(f"{shape}, {rows:,} rows", ours, theirs, many / few, at_most=11)


def chain(length: int) -> str:
    """Each table calls the one before from two rules."""
    source = "table T0(a: int) -> (y: int)\n y = a\nend\n"
    for n in range(1, length + 1):
        source += f"table T{n}(a: int) -> (y: int)\n| | Even | Odd |\n|--\n| a mod 2 | 0 | 1 |\n"
        source += f"|--\n| y = | T{n - 1}(a / 2) | 1 + T{n - 1}(a + 3) |\nend\n"
    return source


def on_duckdb(bench: Bench) -> Iterator[Result]:
    with module("duckdb").connect(config={"threads": 1}) as connection:
        yield from rates(bench, lambda sql: connection.execute(sql).fetchall(), "duckdb", 5_000_000)
    short, long = (len(query(bench, chain(n), "duckdb", f"T{n}")) / 1000 for n in (20, 200))
    ours, theirs = f"{figure(long)} kB", f"a chain of 20, {figure(short)} kB"
    yield Result("the query for a chain of 200 tables", ours, theirs, long / short, at_most=15)


def on_spark(bench: Bench) -> Iterator[Result]:
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    builder = module("pyspark.sql").SparkSession.builder.master("local[1]").config(map=settings)
    with builder.getOrCreate() as session:
        yield from rates(bench, lambda sql: session.sql(sql).collect(), "spark", 2_000_000)
