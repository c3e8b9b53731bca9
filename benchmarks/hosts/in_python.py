"""Usage: in_python.py WORK RULES FILE… RUNS CLOCK. Prints the best time and results as JSON."""

import importlib
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import tl_tables

CONFIRMED = 200

*_, RUNS, CLOCK = sys.argv
now = time.process_time if CLOCK == "processor" else time.perf_counter


def best(*jobs: Callable[[], list[Any]]) -> list[dict[str, Any]]:
    """The jobs take turns, so that a slow spell of the machine hits all."""

    def timed(job: Callable[[], list[Any]]) -> dict[str, Any]:
        started = now()
        results = job()
        return {"seconds": now() - started, "results": results[:CONFIRMED]}

    rounds = [[timed(job) for job in jobs] for _ in range(int(RUNS))]
    return [min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds)]


def calls(rules: Path, lines: Path, model: Path) -> object:
    records = [json.loads(line) for line in lines.read_text().splitlines()]
    few = records[:1_000]
    table = tl_tables.load(rules)["Big"]
    decision = importlib.import_module("zen").ZenEngine().create_decision(model.read_text())
    ours, zen = best(
        lambda: [table(**record)["y"] for record in records],
        lambda: [decision.evaluate(record)["result"]["y"] for record in few],
    )
    ours["seconds"] /= len(records)
    zen["seconds"] /= len(few)
    return {"tl": ours, "zen": zen}


def arrow(rules: Path, lines: Path) -> object:
    data = importlib.import_module("pyarrow.json").read_json(lines)
    return best(lambda: tl_tables.load(rules)["Big"].arrow(data)["y"][:CONFIRMED].to_pylist())[0]


def check(rules: Path) -> object:
    return best(lambda: [finding.code for finding in tl_tables.check(rules)])[0]


WORK: dict[str, Callable[..., object]] = {"calls": calls, "arrow": arrow, "check": check}
print(json.dumps(WORK[sys.argv[1]](*map(Path, sys.argv[2:-2]))))
