"""Runs a table that SQL cannot express, since it calls itself, on each partition.

Run it with `spark-submit by_partition.py`. The driver and the executors need tl-tables and pyarrow.
"""

from decimal import Decimal

import tl_tables
from pyspark.sql import SparkSession
from tl_tables import spark

RULES = """
// How long a loan takes to pay off, at 1% a month.
table Months(owed: decimal, payment: decimal in > 0) -> (months: int)
| rule  | owed | payment      || months =                                             |
|-------|------|--------------||------------------------------------------------------|
| Paid  | <= 0 |              || 0                                                    |
| Owing | > 0  | > owed / 100 || 1 + Months(round(owed * 1.01 - payment, 2), payment) |
end
"""

session = SparkSession.builder.appName("Loans").getOrCreate()
loans = session.createDataFrame(
    [
        (1, Decimal(1000), Decimal(100)),
        (2, Decimal("250.50"), Decimal(300)),
        (3, Decimal(1000), Decimal(5)),
    ],
    "id int, owed decimal(12, 2), payment decimal(12, 2)",
)

months = tl_tables.loads(RULES)["Months"]
for row in spark.apply(months, loans.repartition(2)).orderBy("id").collect():
    print(row.id, row.tl_error or row.months)
session.stop()
