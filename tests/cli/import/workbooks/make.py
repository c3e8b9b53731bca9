#!/usr/bin/env python3
"""Writes the files beside it: one workbook, as LibreOffice saves it in each format.

It needs openpyxl and LibreOffice. The tests read the saved files, and need neither.
"""

import datetime
import subprocess
import tempfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Border, Font, Side

FOLDER = Path(__file__).resolve().parent


def workbook() -> Workbook:
    book = Workbook()
    rates = book.active
    rates.title = "Rates"
    day, opens = datetime.date(2026, 1, 31), datetime.time(9)
    power = CellRichText("< 10", TextBlock(InlineFont(vertAlign="superscript"), "3"))
    rates.append(["Rates"])
    rates.append(["F", "postcode", "weight", "member", "cut", "until", "opens", "fee"])
    rates.append([1, 600001, 5, True, 15, day, opens, "=2+2.9"])
    rates.append([2, None, power, False, 20, day, opens, 6])
    rates.append([3, 1000001, "> 5", "-", 0, day, opens, 7])
    rates.append([4, "-", "-", "-", 0, day, opens, 8])
    rates.merge_cells("B3:B4")
    rates["C3"].number_format = '"<= "0'
    rates["C5"].font = Font(strike=True)
    rates["D2"].border = Border(right=Side(style="double"))
    for row in range(3, 7):
        rates[f"B{row}"].number_format = r"000\-0000"
        rates[f"E{row}"].number_format = '0"%"'
    broken = book.create_sheet("Broken")
    broken.append(["n", "out"])
    broken.append([1, "=1/0"])
    return book


with tempfile.TemporaryDirectory() as scratch:
    source = Path(scratch, "book.xlsx")
    workbook().save(source)
    profile = f"-env:UserInstallation={Path(scratch).as_uri()}/profile"
    for kind in ("xlsx", "xls", "ods"):
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir"]
        subprocess.run([*command, str(FOLDER), str(source)], check=True)
