#!/usr/bin/env python3
"""Runs TL and its peers side by side, checks that their answers agree, and prints the ratios.

The method and the latest figures are in docs/performance.md.
"""

import argparse
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import batch
import check
import earlier
import editor
import feel
import formats
import machine
import scaling
import sql
import workspace
from bench import Bench, BenchError, Result
from tools import Tools

import bindings

GROUPS: dict[str, Callable[[Bench], Iterator[Result]]] = {
    "check": check.against_zen,
    "growth": check.growth,
    "chains": check.chains,
    "wide": check.wide,
    "scaling": scaling.growth,
    "refusals": scaling.refusals,
    "batch": batch.against_zen,
    "stream": batch.streaming,
    "shapes": batch.other_shapes,
    "feel": feel.against_dsntk,
    "duckdb": sql.on_duckdb,
    "spark": sql.on_spark,
    "partitions": bindings.spark,
    "python": bindings.python,
    "wasm": bindings.webassembly,
    "editor": editor.keystrokes,
    "edits": editor.memory,
    "requests": editor.memory_in_use,
    "workspace": workspace.measure,
    "formats": formats.against_tl,
    "machine": machine.against_lua,
    "sets": machine.growth,
    "earlier": earlier.measure,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"some of: {' '.join(GROUPS)}")
    parser.add_argument("--tl", type=Path, help="the binary, instead of a fresh release build")
    parser.add_argument("--zen", type=Path, help="the built driver in benchmarks/zen")
    parser.add_argument("--dsntk", type=Path, help="the built driver in benchmarks/dsntk")
    parser.add_argument("--python", type=Path, help="a Python with the wheel and its peers")
    parser.add_argument("--npm", type=Path, help="the folder of the built npm package")
    parser.add_argument("--earlier", type=Path, help="an earlier `tl`, for the group `earlier`")
    parser.add_argument("--runs", type=int, default=5, help="the best of so many counts")
    parser.add_argument(
        "--cpu-time", action="store_true", help="time by the processor, for a busy machine"
    )
    arguments = parser.parse_args()
    for group in set(arguments.groups) - set(GROUPS):
        parser.error(f"there is no group {group!r}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    peers = (arguments.zen, arguments.dsntk, arguments.python, arguments.npm, arguments.earlier)
    tools = Tools(arguments.tl, *peers)
    usual = [group for group in GROUPS if group != "earlier" or arguments.earlier]
    clock = "processor" if arguments.cpu_time else "wall"
    print(f"{platform.machine()}, {os.cpu_count()} cores; {clock} time, best of {arguments.runs}")
    status = 0
    for group in arguments.groups or usual:
        print(f"\n### {group}\n\n{Result.HEADER}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(tools, Path(folder), arguments.runs, arguments.cpu_time)
            try:
                for result in GROUPS[group](bench):
                    print(result, flush=True)
            except BenchError as error:
                print(f"{group}: {error}", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
