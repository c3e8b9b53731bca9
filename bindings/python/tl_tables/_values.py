"""Conversions that are too rare to need Rust."""

import dataclasses
import datetime
import enum
import json
import sys
from decimal import Decimal
from typing import Any


def plain(value: Any) -> object:
    """The built-in value that another kind of object stands for; or else the object itself."""
    pandas, numpy = sys.modules.get("pandas"), sys.modules.get("numpy")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    if numpy and isinstance(value, numpy.datetime64):
        return value.astype("datetime64[us]").item()
    if numpy and isinstance(value, numpy.floating):
        # `item` would widen a float32, and its 0.1 would become 0.10000000149.
        return float(str(value))
    if numpy and isinstance(value, (numpy.generic, numpy.ndarray)):
        return value.tolist()
    if isinstance(value, datetime.datetime):
        return datetime.datetime.combine(value.date(), value.timetz())
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    if isinstance(value, enum.Enum):
        return value.value
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {member.name: getattr(value, member.name) for member in dataclasses.fields(value)}
    if isinstance(value, tuple):
        names = getattr(value, "_fields", None) or getattr(value, "__fields__", None)
        return dict(zip(names, value)) if names else list(value)
    return value


def from_json(text: str) -> object:
    """A value of the type `any`, where every number is a decimal."""
    return json.loads(text, parse_int=Decimal, parse_float=Decimal)
