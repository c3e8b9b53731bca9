"""Runs a table on each partition of a Spark DataFrame.

Use it for a program that `tl compile --to sql` refuses, such as one with a loop. Every executor
needs this package and pyarrow; the rules travel with the job.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Iterator
from typing import Any

from ._table import Table

__all__ = ["apply"]


def apply(table: Table, frame: Any, *, scale: int = 18) -> Any:
    """The frame's columns, then the table's outputs, then `tl_error` and `tl_message`.

    A row that fails has null outputs, and never fails the job. A decimal output is a
    `DECIMAL(38, scale)`. A missing column is an `InputError` here, before any job starts.
    """
    types = importlib.import_module("pyspark.sql.pandas.types")

    def run(data: Any) -> Any:
        # Spark gives each task one core.
        return _without_times(table.arrow(data, keep=True, scale=scale, jobs=1))

    def run_on_partition(batches: Iterable[Any]) -> Iterator[Any]:
        for batch in batches:
            yield from run(batch).to_batches()

    results = run(frame.limit(0).toArrow())
    added = results.select(range(len(frame.columns), results.num_columns)).schema
    fields = [*frame.schema, *types.from_arrow_schema(added, prefer_timestamp_ntz=True)]
    return frame.mapInArrow(run_on_partition, type(frame.schema)(fields))


def _without_times(results: Any) -> Any:
    """Spark has no type for a time of day unless it is switched on, so a time is `07:30:00`."""
    pyarrow = importlib.import_module("pyarrow")

    def replacing_times(kind: Any, replacement: Any) -> Any:
        if pyarrow.types.is_time(kind):
            return replacement
        if pyarrow.types.is_list(kind):
            return pyarrow.list_(in_field(kind.value_field, replacement))
        if pyarrow.types.is_struct(kind):
            return pyarrow.struct([in_field(field, replacement) for field in kind])
        return kind

    def in_field(field: Any, replacement: Any) -> Any:
        return field.with_type(replacing_times(field.type, replacement))

    for replacement in (pyarrow.time32("s"), pyarrow.string()):
        schema = pyarrow.schema([in_field(field, replacement) for field in results.schema])
        if schema != results.schema:
            results = results.cast(schema)
    return results
