"""Usage: in_spark.py RULES RECORDS RUNS CLOCK. Prints the best times for two sizes as JSON."""

import json
import os
import sys
import time
from pathlib import Path

import tl_tables
from pyspark.sql import SparkSession
from tl_tables import spark

ROWS = (500_000, 5_000_000)

rules, lines, runs, _ = sys.argv[1:]
table = tl_tables.load(rules)["Big"]
records = [json.loads(line) for line in Path(lines).read_text().splitlines()]

os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
session = builder.config("spark.driver.host", "127.0.0.1").getOrCreate()
few = session.createDataFrame(records).cache()


def timed(rows: int) -> dict[str, float]:
    many = session.range(rows // len(records)).crossJoin(few.hint("broadcast")).drop("id")
    started = time.perf_counter()
    total = spark.apply(table, many).selectExpr("sum(y)").first()[0]
    return {"rows": rows, "seconds": time.perf_counter() - started, "sum": total}


def best(rows: int) -> dict[str, float]:
    return min((timed(rows) for _ in range(int(runs))), key=lambda run: run["seconds"])


# The first job starts Python's worker.
timed(ROWS[0])
print(json.dumps([best(rows) for rows in ROWS]))
session.stop()
