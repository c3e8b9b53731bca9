"""The programs that are measured. Each is found or built when a group first needs it."""

import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path

from bench import BenchError

ROOT = Path(__file__).resolve().parent.parent


class Tools:
    def __init__(self, tl: Path | None, zen: Path | None, dsntk: Path | None) -> None:
        self._tl, self._zen, self._dsntk = tl, zen, dsntk

    @cached_property
    def tl(self) -> Path:
        return (self._tl or build(ROOT, ROOT / "target") / "tl").resolve()

    @cached_property
    def zen(self) -> Path:
        package = ROOT / "benchmarks" / "zen"
        return (self._zen or build(package, ROOT / "target" / "zen") / "zen-driver").resolve()

    @cached_property
    def dsntk(self) -> Path:
        package, target = ROOT / "benchmarks" / "dsntk", ROOT / "target" / "dsntk"
        return (self._dsntk or build(package, target) / "dsntk-driver").resolve()

    @cached_property
    def lua(self) -> Path:
        return find("lua5.4", "apt-get install lua5.4")

    @cached_property
    def tombi(self) -> Path:
        return find("tombi", "pip install tombi")

    @cached_property
    def gnu_time(self) -> Path:
        return find("time", "apt-get install time")


def build(package: Path, target: Path) -> Path:
    """The folder of a package's release binaries."""
    print(f"Building {package}", file=sys.stderr)
    command = ["cargo", "build", "--release", "--locked", "--quiet", "--target-dir", str(target)]
    if subprocess.run(command, cwd=package, check=False).returncode != 0:
        raise BenchError(f"{package} does not build")
    return target / "release"


def find(name: str, installation: str) -> Path:
    path = shutil.which(name)
    if path is None:
        raise BenchError(f"{name} is missing; install it with `{installation}`")
    return Path(path)
