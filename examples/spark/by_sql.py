"""Prices orders in Spark, as one SQL query. The executors need nothing but Spark.

Run it with `spark-submit by_sql.py`, where `tl` is on the path.
"""

import subprocess
from pathlib import Path

from pyspark.sql import SparkSession

RULES = Path(__file__).resolve().parent.parent / "prices.tl"

flags = ["--to", "sql", "--dialect", "spark", "--only", "Quote", "--from", "orders"]
query = subprocess.check_output(["tl", "compile", str(RULES), *flags], text=True)

session = SparkSession.builder.appName("Quotes").getOrCreate()
orders = session.createDataFrame(
    [
        (1, "plain", 100, False, 0, True),
        (2, "card", 1000, False, 3, False),
        (3, "silk", 10, False, 3, False),
    ],
    "id int, paper string, copies bigint, stapled boolean, days bigint, charity boolean",
)
orders.createOrReplaceTempView("orders")

for row in session.sql(query).orderBy("id").collect():
    print(row.id, row.tl_error or f"{row.total:.2f}")
session.stop()
