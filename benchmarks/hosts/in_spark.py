"""Usage: in_spark.py RULES RUNS CLOCK. Prints the times of two sizes, both ways, as JSON."""

import json
import os
import subprocess
import sys
import time
from typing import Any

import tl_tables
from pyspark.sql import SparkSession
from tl_tables import spark

ROWS = (500_000, 5_000_000)

rules, runs, _ = sys.argv[1:]
table = tl_tables.load(rules)["Big"]
flags = ["--to", "sql", "--dialect", "spark", "--only", "Big", "--from", "rows"]
command = [sys.executable, "-m", "tl_tables", "compile", rules, *flags]
query = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
session = builder.config("spark.driver.host", "127.0.0.1").getOrCreate()


def timed(way: str, count: int) -> tuple[float, int]:
    columns = [f"pmod(xxhash64(id, {n}), 1000) AS {it.name}" for n, it in enumerate(table.inputs)]
    rows = session.range(count).selectExpr(*columns)
    rows.createOrReplaceTempView("rows")
    started = time.perf_counter()
    results = session.sql(query) if way == "SQL" else spark.apply(table, rows)
    total = results.selectExpr("sum(y)").first()[0]
    return time.perf_counter() - started, total


def measured(way: str) -> dict[str, Any]:
    timed(way, ROWS[0])
    best = [min(timed(way, count) for _ in range(int(runs))) for count in ROWS]
    return {"rows": ROWS, "seconds": [it[0] for it in best], "results": [it[1] for it in best]}


print(json.dumps({way: measured(way) for way in ("SQL", "the helper")}))
session.stop()
