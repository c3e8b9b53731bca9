"""Calls a table."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, overload

from . import _native
from ._errors import RunError

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._rules import Rules

#: How many records are held in Rust at once.
_RECORDS_AT_ONCE = 65_536


class Variable(NamedTuple):
    name: str
    #: As TL writes it: `int`, `text?`, `{date}`.
    type: str
    #: As written, such as `0..120`.
    domain: str | None


class Table(_native.Callable):
    """`table(age=61)` gives a dict of the outputs, or raises `RunError`.

    A call releases the interpreter's lock, and threads may share a table. It can be pickled.
    """

    name: str
    _arguments: tuple[Rules, str, bool, int | None, str | None]

    def __new__(
        cls, rules: Rules, name: str, lists_rules: bool, max_steps: int | None, now: str | None
    ) -> Self:
        """Use `rules[name]` or `Rules.table`."""
        table = super().__new__(cls, rules._program, name, lists_rules, max_steps, now)
        table.name = name
        table._arguments = (rules, name, lists_rules, max_steps, now)
        return table

    @property
    def inputs(self) -> list[Variable]:
        return [Variable(*variable) for variable in self._signature()[0]]

    @property
    def outputs(self) -> list[Variable]:
        """The fields of a result."""
        return [Variable(*variable) for variable in self._signature()[1]]

    @overload
    def many(
        self, records: Iterable[object], *, errors: Literal["raise"] = ..., jobs: int | None = ...
    ) -> list[dict[str, Any]]: ...
    @overload
    def many(
        self, records: Iterable[object], *, errors: Literal["return"], jobs: int | None = ...
    ) -> list[dict[str, Any] | RunError]: ...
    def many(
        self, records: Iterable[object], *, errors: str = "raise", jobs: int | None = None
    ) -> Sequence[dict[str, Any] | RunError]:
        """A result for each record: a mapping, a dataclass or a named tuple.

        Fields that are no input are ignored. The first record that fails raises its `RunError`;
        with `errors="return"`, each error stands in the list instead. `jobs` is the number of
        threads; by default, one a core.
        """
        if errors not in ("raise", "return"):
            raise ValueError(f'`errors` must be "raise" or "return", not {errors!r}')
        if _is_arrow(records):
            raise TypeError("`many` takes records; give a data frame to `arrow`")
        if isinstance(records, (Mapping, str)):
            raise TypeError("`many` takes a list of records; for one, write `table(**record)`")
        results: list[dict[str, Any] | RunError] = []
        waiting = iter(records)
        while some := list(islice(waiting, _RECORDS_AT_ONCE)):
            answers = self._many(some, len(results), jobs)
            if errors == "raise":
                for answer in answers:
                    if isinstance(answer, RunError):
                        raise answer
            results += answers
        return results

    def arrow(
        self,
        data: Any,
        *,
        keep: bool | Sequence[str] = False,
        scale: int | None = None,
        jobs: int | None = None,
    ) -> Any:
        """Runs on each row of an Arrow table, or of a pandas or Polars frame, and gives the like.

        The result has the columns to `keep` (`True` keeps all), the outputs, `tl_error` and
        `tl_message`. A row that fails has null outputs, and its code and message there. Decimals
        are exact, unless `scale` fixes their digits after the point.
        """
        if not _is_arrow(data):
            kind = type(data).__name__
            raise TypeError(f"`arrow` takes an Arrow table or a data frame, not a `{kind}`")
        if scale is not None and not 0 <= scale <= 38:
            raise ValueError(f"`scale` must be from 0 to 38, not {scale}")
        kept: list[str] | None
        if isinstance(keep, bool):
            kept = None if keep else []
        else:
            kept = [keep] if isinstance(keep, str) else list(keep)
        if _is_frame_of("pandas", data):
            return self._pandas(data, kept, scale, jobs)
        batches = self._arrow(data.__arrow_c_stream__(), kept, scale, jobs)
        if _is_frame_of("polars", data):
            return sys.modules["polars"].DataFrame(batches)
        return importlib.import_module("pyarrow").table(batches)

    def _pandas(
        self, frame: Any, kept: list[str] | None, scale: int | None, jobs: int | None
    ) -> Any:
        """Arrow sees only the columns that are needed, since it cannot hold every other."""
        pandas, pyarrow = sys.modules["pandas"], importlib.import_module("pyarrow")
        wanted = [variable.name for variable in self.inputs]
        names = [str(name) for name in frame.columns]
        columns = [
            _arrow_column(pyarrow, name, frame.iloc[:, index])
            if any(input == name or input.startswith(f"{name}.") for input in wanted)
            else pyarrow.nulls(len(frame))
            for index, name in enumerate(names)
        ]
        stream = pyarrow.table(columns, names=names).__arrow_c_stream__()
        results = pyarrow.table(self._arrow(stream, kept, scale, jobs))
        copied = frame if kept is None else frame[kept]
        results = results.select(range(len(copied.columns), results.num_columns))
        # NumPy's ints cannot be null, so one failed row would turn a column into floats.
        results = results.to_pandas(types_mapper=pandas.ArrowDtype).set_axis(frame.index)
        return pandas.concat([copied, results], axis="columns")

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, self._arguments

    def __repr__(self) -> str:
        inputs, outputs = (
            ", ".join(f"{name}: {type}" for name, type, _ in side) for side in self._signature()
        )
        return f"<Table {self.name}({inputs}) -> ({outputs})>"


def _is_arrow(data: object) -> bool:
    return hasattr(data, "__arrow_c_stream__") or _is_frame_of("pandas", data)


def _is_frame_of(library: str, data: object) -> bool:
    return library in sys.modules and isinstance(data, sys.modules[library].DataFrame)


def _arrow_column(pyarrow: Any, name: str, series: object) -> object:
    try:
        return pyarrow.array(series, from_pandas=True)
    except (pyarrow.ArrowException, OverflowError) as error:
        raise TypeError(
            f"the column `{name}` has no one type ({error}); `many` takes mixed values"
        ) from error
