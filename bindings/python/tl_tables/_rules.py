"""Loads and checks files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any, TypedDict

from . import _native
from ._errors import Finding
from ._table import Table

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ReadOptions(TypedDict, total=False):
    """How to read a spreadsheet or a model. Each is the flag of `tl check` that has its name."""

    outputs: Sequence[str]
    hit: str
    layout: str
    sheet: str
    range: str
    decimal: str
    date_order: str
    dialect: str


class Rules:
    """A file without errors, as it was when it was loaded. `rules["Fare"]` is one of its tables.

    Threads may share it. Its pickle holds the file and all those that it uses.
    """

    def __init__(
        self,
        path: str,
        options: Sequence[tuple[str, str]],
        snapshot: _native._Snapshot | None = None,
    ) -> None:
        """Use `load` or `loads`."""
        self.path = path
        self._options = options
        self._program = _native.Program(path, options, snapshot)
        self._tables: dict[str, Table] = {}

    @property
    def tables(self) -> list[str]:
        """The names of its tables, in the file's order."""
        return self._program.tables()

    def check(self) -> list[Finding]:
        """What `tl check` finds: overlaps, gaps and the rest."""
        return self._program.check()

    def table(
        self,
        name: str,
        *,
        rules: bool = False,
        max_steps: int | None = _native.DEFAULT_STEPS,
        now: date | str | None = None,
    ) -> Table:
        """The table of this name, or `TABLE@LABEL`. Raises `KeyError` if there is none.

        With `rules`, each result lists the rules that were chosen. A call ends in
        `limit-exceeded` after `max_steps` loop rounds, jumps and calls; `None` is no limit.
        `now` is what a DMN model's `now()` gives; by default, the time of each call, in UTC.
        """
        moment = now.isoformat() if isinstance(now, date) else now
        return Table(self, name, rules, max_steps, moment)

    def __getitem__(self, name: str) -> Table:
        if name not in self._tables:
            self._tables[name] = self.table(name)
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rules, (self.path, self._options, self._program.snapshot())

    def __repr__(self) -> str:
        return f"<Rules {self.path!r}: {', '.join(self.tables)}>"


def load(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Rules:
    """Reads a file of any format, with the files that it uses and its `tl.toml`.

    Raises `LoadError` if it cannot be read or has errors. Overlaps and gaps are no errors: ask
    `Rules.check` for them.
    """
    return _warn(Rules(os.fspath(path), _flags(options)))


def loads(
    source: str | bytes,
    name: str = "rules.tl",
    *,
    files: Mapping[str, str | bytes] | None = None,
    **options: Unpack[ReadOptions],
) -> Rules:
    """As `load`, but reads no disk. `name` tells the format, and `files` are those beside it."""
    given = {**(files or {}), name: source}
    contents = [(path, _bytes(path, content)) for path, content in given.items()]
    return _warn(Rules(name, _flags(options), ("/", contents, [])))


def check(*paths: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> list[Finding]:
    """What `tl check` finds in these files and folders, errors too; by default, in `.`.

    Raises `LoadError` if one of them cannot be read.
    """
    return _native.check([os.fspath(path) for path in paths] or ["."], _flags(options))


def _flags(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [
        (key.replace("_", "-"), value)
        for key, values in options.items()
        if values is not None
        for value in (values if isinstance(values, (list, tuple)) else [values])
    ]


def _bytes(path: str, content: object) -> bytes:
    if isinstance(content, str):
        return content.encode()
    if isinstance(content, (bytes, bytearray, memoryview)):
        return bytes(content)
    raise TypeError(f"`{path}` must be given as str or bytes, not {type(content).__name__}")


def _warn(rules: Rules) -> Rules:
    """Says what an import left out, as `tl run` does."""
    for finding in rules._program.warnings():
        warnings.warn(str(finding), stacklevel=3)
    return rules
