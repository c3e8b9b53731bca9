"""Findings and exceptions."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class _Placed:
    file: str
    #: Counted from 1. In a workbook, the row.
    line: int
    column: int
    end_line: int
    end_column: int
    #: Only in a workbook.
    sheet: str | None = None
    cell: str | None = None
    message: str

    @property
    def place(self) -> str:
        """`fare.tl:4:19`, or `fare.xlsx:Prices!B2`."""
        if self.cell is not None:
            return f"{self.file}:{self.sheet}!{self.cell}"
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True, kw_only=True)
class Related(_Placed):
    """A further place that a finding is about, such as the other of two rules."""


@dataclass(frozen=True, kw_only=True)
class Finding(_Placed):
    """What `tl check --format json` gives, field for field."""

    severity: Literal["error", "warning", "hint"]
    code: str
    help: str | None = None
    table: str | None = None
    entry: str | None = None
    rules: list[str] = field(default_factory=list)
    #: False if no run has confirmed it.
    certain: bool | None = None
    #: Inputs that show the fault.
    witness: dict[str, Any] | None = None
    #: The call that shows it, as TL text.
    replay: str | None = None
    missing_cells: list[str] | None = None
    rules_before: int | None = None
    rules_after: int | None = None
    related: list[Related] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.place}: {self.severity}[{self.code}]: {self.message}"


_FINDING_FIELDS = frozenset(member.name for member in fields(Finding))


def finding_from_json(text: str, witness: dict[str, Any] | None) -> Finding:
    given = {name: value for name, value in json.loads(text).items() if name in _FINDING_FIELDS}
    given["related"] = [Related(**place) for place in given.get("related", [])]
    given["witness"] = witness
    return Finding(**given)


class Error(Exception):
    """The base of this package's exceptions."""


class LoadError(Error):
    """A file cannot be read, or has errors, which are its `findings`."""

    def __init__(self, message: str, findings: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = list(findings)


class RunError(Error):
    """A call has no result. `code` is the one that `tl run` gives, such as `no-rule`."""

    def __init__(
        self,
        code: str,
        message: str,
        *,
        table: str | None = None,
        entry: str | None = None,
        rules: Sequence[str] = (),
        values: Mapping[str, Any] | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        index: int | None = None,
    ) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        #: The table in which the run failed, which may be one that the first called.
        self.table = table
        self.entry = entry
        #: The rules that held together, or the rule whose cell failed.
        self.rules = list(rules)
        #: The variables that the table's conditions read.
        self.values = dict(values or {})
        self.file = file
        self.line = line
        self.column = column
        #: Of the record, if there were many. Counted from 0.
        self.index = index

    def __str__(self) -> str:
        record = "" if self.index is None else f"record {self.index}: "
        return f"{record}{self.code}: {self.message}"


class InputError(RunError, TypeError):
    """An input is missing, unknown or of the wrong type, so nothing ran."""
