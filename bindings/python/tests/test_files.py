import dataclasses
import json
import pickle
import shutil
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

import tl_tables
from support import EXAMPLES, RULES, rules, tl
from tl_tables import LoadError, RunError


class Files(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder, ignore_errors=True)

    def test_findings_are_those_of_the_command(self) -> None:
        printed = tl("check", RULES, "--format", "json").stdout
        expected = json.loads(printed, parse_float=Decimal)["findings"]
        self.assertIn("ambiguous-rules", [finding["code"] for finding in expected])
        for found in (tl_tables.check(RULES), rules.check()):
            self.assertEqual(len(found), len(expected))
            for finding, fields in zip(found, expected):
                own = dataclasses.asdict(finding)
                for name in fields.keys() - {"related"}:
                    self.assertEqual(own[name], fields[name])

    def test_a_model_is_checked_and_run(self) -> None:
        model = (EXAMPLES / "rental.dmn").read_text()
        rental = tl_tables.loads(model, "rental.dmn")
        self.assertEqual(rental["Risk"](Age=20, Claims=0), {"Risk": "high"})
        self.assertNotIn("ambiguous-rules", [finding.code for finding in rental.check()])
        faulty = tl_tables.loads(model.replace("&lt; 25", "&lt;= 25"), "rental.dmn")
        overlaps = [finding for finding in faulty.check() if finding.code == "ambiguous-rules"]
        self.assertEqual(overlaps[0].witness and overlaps[0].witness["Age"], 25)

    def test_options_say_how_to_read_a_sheet(self) -> None:
        sheet = "age,fee,days\n< 18,1,2\n>= 18,3,4\n"
        fees = tl_tables.loads(sheet, "fees.csv", outputs=["fee", "days"])
        self.assertEqual(fees[fees.tables[0]](age=18), {"fee": 3, "days": 4})
        with self.assertRaisesRegex(ValueError, "unique"):
            tl_tables.loads(sheet, "fees.csv", hit="second")

    def test_a_broken_file_is_refused_with_its_findings(self) -> None:
        with self.assertRaisesRegex(LoadError, r"rules.tl:2:6: error\[undefined-name\]") as caught:
            tl_tables.loads("table T() -> (a: int)\n a = b\nend")
        self.assertEqual(caught.exception.findings[0].line, 2)
        for read in (tl_tables.load, tl_tables.check):
            with self.assertRaisesRegex(LoadError, "none.tl"):
                read(self.folder / "none.tl")
        for name in ("a.dmn", "a.xlsx", "a.tl"):
            with self.subTest(name), self.assertRaises(LoadError):
                tl_tables.loads(b"PK\x03\x04\xff\x00<", name)

    def test_a_pickle_needs_none_of_the_files(self) -> None:
        shutil.copy(EXAMPLES / "prices.tl", self.folder)
        (self.folder / "link.tl").symlink_to("prices.tl")
        main = self.folder / "main.tl"
        main.write_text(
            'use "link.tl"\ntable Cost(n: int) -> (cost: decimal)\n'
            '  cost = SheetPrice("plain", n)\nend\n'
        )
        pickled = pickle.dumps(tl_tables.load(main).table("Cost", rules=True))
        shutil.rmtree(self.folder)
        expected = {"cost": Decimal("0.10"), "rules": ["SheetPrice.PlainFew"]}
        self.assertEqual(pickle.loads(pickled)(n=1), expected)

    def test_errors_can_be_pickled(self) -> None:
        [error] = rules["Ticket"].many([{"age": 65, "member": False}], errors="return")
        copy = pickle.loads(pickle.dumps(error))
        self.assertEqual((type(copy), vars(copy)), (RunError, vars(error)))
        refusal = LoadError("broken", rules.check())
        self.assertEqual(pickle.loads(pickle.dumps(refusal)).findings, refusal.findings)

    def test_the_command_has_its_exit_status(self) -> None:
        self.assertEqual(tl("check", EXAMPLES / "faulty" / "tickets.tl").returncode, 1)
        self.assertEqual(tl("run", RULES, "-2 * 3").stdout, "-6\n")
        self.assertEqual(tl("nonsense").returncode, 2)
