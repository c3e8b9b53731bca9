"""Every kind of value through the helper. scripts/test-spark gives this to `spark-submit`."""

import unittest
from datetime import date, datetime
from decimal import Decimal

from pyspark.sql import SparkSession
from support import rules
from tl_tables import InputError, spark

session = SparkSession.builder.getOrCreate()


class Types(unittest.TestCase):
    def test_the_calendar(self) -> None:
        stamp = datetime.fromisoformat("2026-03-29T01:59:30")
        schema = "`on` date, at string, stamp timestamp_ntz, seen timestamp"
        frame = session.createDataFrame([(date(2024, 2, 28), "07:00:00", stamp, stamp)], schema)
        [row] = spark.apply(rules["Calendar"], frame).collect()
        later = datetime.fromisoformat("2026-03-29T02:00:30")
        self.assertEqual(tuple(row)[3:], (stamp, date(2024, 2, 29), "07:01:00", later, None, None))

    def test_nested_values(self) -> None:
        schema = "lines array<struct<item: string, count: int>>"
        frame = session.createDataFrame([([("a", 2)],), (None,)], schema)
        good, bad = spark.apply(rules["Lines"], frame).collect()
        self.assertEqual((good.same, good.pair), ([("a", 2, None)], (2, "in all")))
        self.assertEqual((bad.same, bad.tl_error), (None, "bad-input"))

    def test_decimals_and_a_name_that_is_taken(self) -> None:
        frame = session.createDataFrame([(2, 3, "x")], "amount int, parts int, share string")
        [row] = spark.apply(rules["Share"], frame).collect()
        self.assertEqual((row.share, row.share_), ("x", Decimal("0.666666666666666667")))

    def test_a_missing_column_starts_no_job(self) -> None:
        with self.assertRaisesRegex(InputError, "`age` is missing"):
            spark.apply(rules["Ticket"], session.range(1))


unittest.main()
