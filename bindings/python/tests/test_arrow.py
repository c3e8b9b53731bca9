import unittest
from datetime import date, datetime, time
from decimal import Decimal

import pandas
import polars
import pyarrow
import tl_tables
from support import EXAMPLES, rules
from tl_tables import InputError, RunError

RIDERS = {"id": ["a", "b", "c", "d"], "age": [3, 17, None, 30], "member": [True] * 4}
PRICES = [Decimal("4.00"), None, None, Decimal("9.00")]
ERRORS = [None, "no-rule", "bad-input", None]


class Arrow(unittest.TestCase):
    def test_a_row_that_fails_has_null_outputs_and_its_code(self) -> None:
        results = rules["Ticket"].arrow(pyarrow.table(RIDERS), keep=["id"])
        self.assertEqual(results.column_names, ["id", "price", "band", "tl_error", "tl_message"])
        self.assertEqual(results["price"].type, pyarrow.decimal128(38, 2))
        self.assertEqual(results["price"].to_pylist(), PRICES)
        self.assertEqual(results["tl_error"].to_pylist(), ERRORS)

    def test_pandas_keeps_its_index_and_its_other_columns(self) -> None:
        frame = pandas.DataFrame(RIDERS | {"odd": [1, "b", object(), None]}, index=[7, 7, 5, 1])
        results = rules["Ticket"].arrow(frame, keep=True)
        pandas.testing.assert_frame_equal(results[frame.columns], frame)
        self.assertEqual(pyarrow.array(results["price"]).to_pylist(), PRICES)
        self.assertEqual(pyarrow.array(results["tl_error"]).to_pylist(), ERRORS)

    def test_polars(self) -> None:
        results = rules["Ticket"].arrow(polars.DataFrame(RIDERS), keep=True)
        self.assertEqual(results["id"].to_list(), RIDERS["id"])
        self.assertEqual(results["price"].to_list(), PRICES)
        self.assertEqual(results["tl_error"].to_list(), ERRORS)

    def test_every_kind_of_text_column(self) -> None:
        price = tl_tables.load(EXAMPLES / "prices.tl")["SheetPrice"]
        for kind in (polars.String, polars.Categorical, polars.Enum(["card", "plain"])):
            paper = polars.Series(["plain", None, "card"], dtype=kind)
            results = price.arrow(polars.DataFrame({"paper": paper, "copies": [1, 1, 1]}))
            self.assertEqual(results["price"].to_list(), [Decimal("0.10"), None, Decimal("0.35")])

    def test_many_sliced_rows_agree_with_records(self) -> None:
        ages = pyarrow.chunked_array([range(-5, 125)] * 3 + [[n % 130 for n in range(40_000)]])
        data = pyarrow.table({"age": ages, "member": [n % 3 == 0 for n in range(len(ages))]})[3:]
        found = rules["Ticket"].arrow(data).to_pylist()
        expected = rules["Ticket"].many(data.to_pylist(), errors="return")
        self.assertEqual(
            [row["tl_error"] or row["price"] for row in found],
            [it.code if isinstance(it, RunError) else it["price"] for it in expected],
        )

    def test_decimals_are_exact_unless_a_scale_is_given(self) -> None:
        amounts = [Decimal(1), Decimal("-1e15"), Decimal("0.125")]
        data = {"amount": pyarrow.array(amounts, pyarrow.decimal128(38, 18)), "parts": [3, 1, 1]}
        exact = rules["Share"].arrow(pyarrow.table(data))["share"].to_pylist()
        self.assertEqual(exact, [rules["Share"](1, 3)["share"], *amounts[1:]])
        rounded = rules["Share"].arrow(pyarrow.table(data), scale=2)["share"].to_pylist()
        self.assertEqual(rounded, [Decimal("0.33"), amounts[1], Decimal("0.13")])
        errors = rules["Share"].arrow(pyarrow.table(data), scale=30)["tl_error"].to_pylist()
        self.assertEqual(errors, [None, "overflow", None])

    def test_the_calendar_and_nested_values(self) -> None:
        stamp = datetime.fromisoformat("1969-12-31T23:00:00")
        calendar = {"on": date(1, 1, 1), "at": time(23, 59), "stamp": stamp}
        lines = {"lines": [{"item": "a", "count": 2}, {"item": "b", "count": 1}]}
        [found] = rules["Calendar"].arrow(pyarrow.Table.from_pylist([calendar])).to_pylist()
        self.assertEqual(found, found | rules["Calendar"](**calendar))
        found, failed = rules["Lines"].arrow(pyarrow.Table.from_pylist([lines, {}])).to_pylist()
        self.assertEqual(found["same"], rules["Lines"](**lines)["same"])
        self.assertEqual((found["pair"], failed["pair"]), ({"_1": 3, "_2": "in all"}, None))

    def test_a_table_without_rows_has_the_columns(self) -> None:
        results = rules["Ticket"].arrow(pyarrow.table(RIDERS)[:0])
        self.assertEqual((results.num_rows, results.column_names[0]), (0, "price"))

    def test_a_missing_column_is_an_exception(self) -> None:
        with self.assertRaisesRegex(InputError, "`Age` is no input; did you mean `age`"):
            rules["Ticket"].arrow(pandas.DataFrame({"Age": [1], "member": [True]}))
        with self.assertRaisesRegex(ValueError, "nobody"):
            rules["Ticket"].arrow(pyarrow.table(RIDERS), keep=["nobody"])
        with self.assertRaises((TypeError, ValueError)):
            rules["Ticket"].arrow(pyarrow.chunked_array([[1]]))
