import dataclasses
import json
import random
import unittest
from datetime import date, datetime, time, timezone
from decimal import Decimal
from typing import Any

import tl_tables
from support import EXAMPLES, RULES, rules, tl
from tl_tables import InputError, RunError


class Calls(unittest.TestCase):
    def test_results_have_their_names_and_exact_decimals(self) -> None:
        result = rules["Ticket"](age=30, member=False)
        self.assertEqual(repr(result), "{'price': Decimal('12.50'), 'band': 'adult'}")
        self.assertEqual(rules["Ticket"](30, member=False), result)
        long = Decimal("1234567890123456789.012345678")
        self.assertEqual(rules["Share"](amount=long, parts=1), {"share": long})

    def test_a_float_is_the_decimal_that_it_prints_as(self) -> None:
        self.assertEqual(rules["Share"](amount=0.1, parts=1.0), {"share": Decimal("0.1")})

    def test_the_calendar_comes_and_goes_as_datetime(self) -> None:
        result = rules["Calendar"](on=date(2024, 2, 28), at=time(7), stamp="2026-01-31T23:59:30")
        later = datetime.fromisoformat("2026-02-01T00:00:30")
        self.assertEqual(result, {"after": date(2024, 2, 29), "then": time(7, 1), "later": later})

    def test_records_sets_and_tuples(self) -> None:
        line = dataclasses.make_dataclass("line", ["item", "count"])
        result = rules["Lines"](lines=[{"item": "a", "count": 2}, line("b", 3)])
        same = [{"item": "a", "count": 2, "note": None}, {"item": "b", "count": 3, "note": None}]
        self.assertEqual(result, {"items": 5, "same": same, "pair": (5, "in all")})

    def test_any_holds_nested_values(self) -> None:
        value = {"a": [Decimal("0.1"), "b", None, True]}
        self.assertEqual(rules["Same"](x=value), {"y": value})

    def test_an_error_has_its_code_table_rules_and_values(self) -> None:
        with self.assertRaises(RunError) as caught:
            rules["Ticket"](age=65, member=False)
        error = caught.exception
        command = json.loads(tl("run", RULES, "Ticket(65, false)", "--format", "json").stdout)
        self.assertEqual(error.rules, ["Adult", "Senior"])
        fields = {name: getattr(error, name) for name in command["error"]}
        self.assertEqual(fields, command["error"])

    def test_bad_input_names_its_cause(self) -> None:
        circle: list[object] = []
        circle += [circle, circle]
        deep: list[object] = []
        for _ in range(1_000):
            deep = [deep]
        zoned = datetime(2026, 1, 1, tzinfo=timezone.utc)
        cases: list[tuple[str, dict[str, Any], str]] = [
            ("Ticket", {"age": 1}, "`member` is missing"),
            ("Ticket", {"age": "1", "member": True}, '`age` must be a whole number, but is "1"'),
            ("Ticket", {"age": True, "member": True}, "`age` must be a whole number"),
            ("Ticket", {"age": 2**63, "member": True}, "but is 9223372036854775808"),
            ("Ticket", {"age": 10**5000, "member": True}, "no decimal can hold"),
            ("Ticket", {"age": b"1", "member": True}, "of the type `bytes`"),
            ("Years", {"yaers": 1}, "did you mean `years`?"),
            ("Share", {"amount": float("nan"), "parts": 1}, "NaN"),
            ("Share", {"amount": Decimal("Infinity"), "parts": 1}, "Infinity"),
            ("Lines", {"lines": [{"item": "a"}]}, "`lines[1].count` is missing"),
            ("Same", {"x": circle}, "holds itself"),
            ("Same", {"x": deep}, "nested more than 64 deep"),
            ("Same", {"x": zoned}, "has a time zone"),
            ("Same", {"x": "\ud800"}, "surrogate"),
        ]
        for table, inputs, cause in cases:
            with self.subTest(cause), self.assertRaises(InputError) as caught:
                rules[table](**inputs)
            self.assertEqual(caught.exception.code, "bad-input")
            self.assertIn(cause, caught.exception.message)

    def test_an_unknown_table_names_the_known_ones(self) -> None:
        with self.assertRaisesRegex(KeyError, "its tables are `Ticket`"):
            rules["Tickets"]

    def test_the_chosen_rules_can_be_listed(self) -> None:
        result = rules.table("Ticket", rules=True)(age=3, member=True)
        self.assertEqual(result["rules"], ["Ticket.Child"])

    def test_the_clock_can_be_set(self) -> None:
        self.assertGreater(rules["Today"]()["today"].year, 2020)
        today = rules.table("Today", now=date(2001, 2, 3))
        self.assertEqual([today(), *today.many([{}])], [{"today": date(2001, 2, 3)}] * 2)

    def test_the_steps_are_bounded(self) -> None:
        with self.assertRaisesRegex(RunError, "limit-exceeded"):
            rules.table("Count", max_steps=100)(n=1_000)
        with self.assertRaisesRegex(RunError, "limit-exceeded"):
            rules["Count"](n=2**62)
        self.assertEqual(rules.table("Count", max_steps=None)(n=10_000_001)["total"], 10_000_001)


class ManyRecords(unittest.TestCase):
    def test_the_first_failure_is_raised_with_its_index(self) -> None:
        records = [{"age": age, "member": True, "id": object()} for age in (3, 17, 16)]
        with self.assertRaisesRegex(RunError, "^record 1: no-rule"):
            rules["Ticket"].many(records)

    def test_a_misspelt_optional_input_is_not_taken_for_null(self) -> None:
        results = rules["Years"].many([{"id": 1}, {"Years": 1}, 7], errors="return")
        self.assertEqual(results[0], {"next": 1})
        self.assertIn("did you mean `years`?", str(results[1]))
        self.assertIn("must be a mapping", str(results[2]))

    def test_they_agree_with_the_command(self) -> None:
        chance = random.Random(1)
        choices: dict[str, list[object]] = {
            "paper": ["plain", "glossy", "card", "card", "silk"],
            "copies": [1, 99, 100, 100.0, 500, 1000, 99_999, 0, 1.5, "1"],
            "stapled": [True, False, True, False, 1],
            "days": [0, 1, 2, 30, 31, None],
            "charity": [True, False],
        }
        records = [{key: chance.choice(it) for key, it in choices.items()} for _ in range(5_000)]
        lines = "".join(json.dumps(record) + "\n" for record in records)
        printed = tl("batch", EXAMPLES / "prices.tl", "Quote", stdin=lines).stdout.splitlines()
        answers = [json.loads(line, parse_float=Decimal) for line in printed]
        expected = [it["error"]["code"] if "error" in it else it for it in answers]
        quote = tl_tables.load(EXAMPLES / "prices.tl")["Quote"]
        results = quote.many(records, errors="return")
        self.assertEqual([it.code if isinstance(it, RunError) else it for it in results], expected)
        self.assertLess({"bad-input", "out-of-domain"}, set(map(str, expected)))
