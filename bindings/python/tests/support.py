"""What the tests share. They run against the installed package."""

import subprocess
import sys
from pathlib import Path

import tl_tables

ROOT = Path(__file__).resolve().parents[3]
RULES = ROOT / "tests" / "bindings" / "rules.tl"
EXAMPLES = ROOT / "examples"

rules = tl_tables.load(RULES)


def tl(*arguments: str | Path, stdin: str = "") -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "tl_tables", *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
