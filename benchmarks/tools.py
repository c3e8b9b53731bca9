"""The programs that are measured. Each is found or built when a group first needs it."""

import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path

from bench import BenchError

ROOT = Path(__file__).resolve().parent.parent


class Tools:
    def __init__(
        self,
        tl: Path | None,
        zen: Path | None,
        dsntk: Path | None,
        python: Path | None,
        npm: Path | None,
        earlier: Path | None,
    ) -> None:
        self._python, self._npm, self._earlier = python, npm, earlier
        self._tl, self._zen, self._dsntk = tl, zen, dsntk

    @cached_property
    def tl(self) -> Path:
        return (self._tl or build(ROOT, ROOT / "target") / "tl").resolve()

    @cached_property
    def earlier(self) -> Path:
        if self._earlier is None:
            raise BenchError("name a release build of an earlier `tl` with --earlier")
        return self._earlier.resolve()

    @cached_property
    def zen(self) -> Path:
        package = ROOT / "benchmarks" / "zen"
        return (self._zen or build(package, ROOT / "target" / "zen") / "zen-driver").resolve()

    @cached_property
    def dsntk(self) -> Path:
        package, target = ROOT / "benchmarks" / "dsntk", ROOT / "target" / "dsntk"
        return (self._dsntk or build(package, target) / "dsntk-driver").resolve()

    @cached_property
    def python(self) -> Path:
        return self._python or install_wheel('zen-engine==2.1.3 "${data_packages[@]}"')

    @cached_property
    def python_with_spark(self) -> Path:
        return self._python or install_wheel('"${spark_packages[@]}"')

    @cached_property
    def npm_package(self) -> Path:
        if self._npm is None:
            shell("scripts/package-npm")
        return (self._npm or ROOT / "target" / "npm" / "package").resolve()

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


def install_wheel(packages: str) -> Path:
    """A Python that has a release build of the wheel, and these packages."""
    sources = "source scripts/common.sh; source scripts/python-wheel.sh"
    shell(f"{sources}; install_wheel target/bench-python release {packages}")
    return ROOT / "target" / "bench-python" / "bin" / "python"


def shell(command: str) -> None:
    print(f"Running {command}", file=sys.stderr)
    if subprocess.run(["bash", "-c", command], cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        raise BenchError(f"`{command}` failed")


def find(name: str, installation: str) -> Path:
    path = shutil.which(name)
    if path is None:
        raise BenchError(f"{name} is missing; install it with `{installation}`")
    return Path(path)
