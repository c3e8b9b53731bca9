"""Runs queries on a database that it starts and stops: `database.py duckdb|postgres|spark`.

Standard input has a JSON list of jobs. Each has `columns` (names and types), `rows` (texts or
null), and a `query` over the relation `the rows`. Standard output gets, for each job, the rows of
its result as objects in which every scalar is a text, or else the database's error.
"""

import datetime
import decimal
import importlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypedDict


class Job(TypedDict):
    columns: list[tuple[str, str]]
    rows: list[list[str | None]]
    query: str


Rows = list[dict[str, Any]]
Run = Callable[[Job], Rows]


def selection(job: Job, quote: str, cell: Callable[[int], str]) -> str:
    """The job's columns, from a list of texts."""
    return ", ".join(
        f"CAST({cell(index)} AS {kind}) AS {quote}{name.replace(quote, 2 * quote)}{quote}"
        for index, (name, kind) in enumerate(job["columns"])
    )


@contextmanager
def duckdb() -> Iterator[Run]:
    with importlib.import_module("duckdb").connect(config={"threads": 1}) as connection:

        def run(job: Job) -> Rows:
            columns = selection(job, '"', lambda index: f"cells[{index + 1}]")
            rows = "(SELECT unnest(CAST(? AS TEXT[][])) AS cells)"
            create = f'CREATE OR REPLACE TABLE "the rows" AS SELECT {columns} FROM {rows}'
            connection.execute(create, [job["rows"]])
            result = connection.execute(job["query"])
            names = [column[0] for column in result.description]
            return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

        yield run


@contextmanager
def postgres() -> Iterator[Run]:
    """A cluster of its own, reached only by a socket in its folder."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    programs = (programs or Path(shutil.which("initdb") or "initdb")).parent
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def call(program: str, *arguments: str, text: str = "") -> str:
            command = [str(programs / program), *arguments]
            environment = {"PGCLIENTENCODING": "UTF8", "PGOPTIONS": "-c datestyle=German"}
            done = subprocess.run(
                command,
                input=text,
                capture_output=True,
                encoding="utf-8",
                user=user,
                cwd=folder,
                env=environment,
                check=False,
            )
            if done.returncode != 0:
                raise RuntimeError(done.stderr)
            return done.stdout

        def run(job: Job) -> Rows:
            columns = selection(job, '"', lambda index: f"cells ->> {index}")
            rows = f"json_array_elements($rows${json.dumps(job['rows'])}$rows$) AS cells"
            script = (
                f'CREATE TEMPORARY TABLE "the rows" AS SELECT {columns} FROM {rows};'
                f"SELECT json_agg(result) FROM ({job['query']}) AS result"
            )
            flags = ["-XqAt", "-v", "ON_ERROR_STOP=1", "-h", folder, "-U", "tl", "postgres"]
            return list(json.loads(call("psql", *flags, text=script), parse_float=decimal.Decimal))

        # A collation in which "a" is less than "B", unlike in TL.
        locale = ["--locale=C", "--locale-provider=icu", "--icu-locale=en"]
        call("initdb", "-D", "data", "-U", "tl", "-E", "UTF8", "--no-sync", *locale)
        options = f"-c listen_addresses='' -k {folder} -c fsync=off -c jit=off"
        call("pg_ctl", "-D", "data", "-l", "log", "-o", options, "start")
        try:
            yield run
        finally:
            call("pg_ctl", "-D", "data", "-m", "immediate", "stop")


@contextmanager
def spark() -> Iterator[Run]:
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    builder = importlib.import_module("pyspark.sql").SparkSession.builder.master("local[1]")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "1",
        # As the manual asks for a long chain of tables.
        "spark.sql.analyzer.maxIterations": "10000",
    }
    with builder.config(map=settings).getOrCreate() as session:

        def run(job: Job) -> Rows:
            columns = selection(job, "`", lambda index: f"cells[{index}]")
            text = json.dumps(job["rows"]).encode().hex()
            lists = f"from_json(CAST(X'{text}' AS STRING), 'ARRAY<ARRAY<STRING>>')"
            rows = session.sql(f"SELECT {columns} FROM (SELECT explode({lists}) AS cells)")
            rows.createOrReplaceTempView("`the rows`")
            return [row.asDict() for row in session.sql(job["query"]).collect()]

        yield run


def as_text(value: object) -> object:
    match value:
        case None | str():
            return value
        case bool():
            return str(value).lower()
        case list():
            return [as_text(element) for element in value]
        case decimal.Decimal():
            return f"{value:f}"
        case datetime.date() | datetime.time():
            return value.isoformat()
        case _:
            return str(value)


def answer(run: Run, job: Job) -> object:
    try:
        return [{name: as_text(value) for name, value in row.items()} for row in run(job)]
    except Exception as error:  # noqa: BLE001 - each database has its own kinds
        return str(error)[:2000]


if __name__ == "__main__":
    jobs = json.load(sys.stdin)
    with {"duckdb": duckdb, "postgres": postgres, "spark": spark}[sys.argv[1]]() as runner:
        json.dump([answer(runner, job) for job in jobs], sys.stdout)
