"""The part of the runtime that the built-in functions and the tests of texts call.

A generated function may be named `sorted` or `sum`, so those are reached through `_builtins`.
"""

from __future__ import annotations

import builtins as _builtins
import datetime
import decimal
import functools
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from error import TLError
from runtime import _check_size, _decimal, _fail, _int, _places, _round, _sum


def _tried(call: Callable[[], Any]) -> Any:
    try:
        return call()
    except TLError as error:
        if error.code not in ("no-rule", "ambiguous-rules", "out-of-domain", "division-by-zero"):
            raise
        return None


def _round_even(number: Decimal, places: int) -> Decimal:
    return _round(number, places, decimal.ROUND_HALF_EVEN)


def _round_down(number: Decimal, places: int) -> Decimal:
    return _round(number, places, decimal.ROUND_FLOOR)


def _round_up(number: Decimal, places: int) -> Decimal:
    return _round(number, places, decimal.ROUND_CEILING)


def _parse_decimal(text: str) -> Decimal:
    if re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?", text):
        number = Decimal(text)
        digits = text.lstrip("+-").replace(".", "").lstrip("0")
        if _places(number) <= 28 and len(digits) <= 29 and int(digits or 0) < 2**96:
            return _decimal(number)
    _fail("bad-input", f"{text!r} is not a number such as 4.90")


def _ints(low: int, high: int) -> list[int]:
    _check_size(high - low + 1)
    return list(range(low, high + 1))


def _int_total(numbers: list[int]) -> int:
    return functools.reduce(lambda total, number: _int(total + number), numbers, 0)


def _total(numbers: list[Decimal]) -> Decimal:
    return functools.reduce(_sum, numbers, Decimal(0))


def _not_empty(elements: Sequence[Any]) -> Sequence[Any]:
    return elements or _fail("index-out-of-range", "an empty set has no least or greatest element")


def _least(elements: Sequence[Any]) -> Any:
    return min(_not_empty(elements))


def _greatest(elements: Sequence[Any]) -> Any:
    return max(_not_empty(elements))


def _sort(elements: Sequence[Any]) -> Any:
    ordered = _builtins.sorted(elements)
    return "".join(ordered) if isinstance(elements, str) else ordered


def _starts_with(text: str | None, start: str) -> bool:
    return text is not None and text.startswith(start)


def _ends_with(text: str | None, end: str) -> bool:
    return text is not None and text.endswith(end)


def _contains(text: str | None, part: str) -> bool:
    return text is not None and part in text


def _matches(text: str | None, pattern: str) -> bool:
    try:
        return text is not None and re.search(pattern, text) is not None
    except re.error as error:
        _fail("bad-input", f"{pattern!r} is not a regular expression: {error}")


def _trim(text: str) -> str:
    """Without an argument, `strip` takes four control characters too."""
    wide = "\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000"
    return text.strip(" \t\n\v\f\r\x85\xa0\u1680\u2028\u2029" + wide)


def _substring(text: str, start: int, length: int) -> str:
    return text[max(start - 1, 0) : max(start + length - 1, 0)]


def _text(value: Any) -> str:
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _make_date(year: int, month: int, day: int) -> datetime.date:
    try:
        return datetime.date(year, month, day)
    except (ValueError, _builtins.OverflowError):
        _fail("bad-input", f"there is no day {year:04}-{month:02}-{day:02}")


def _make_time(hour: int, minute: int, second: int) -> datetime.time:
    try:
        return datetime.time(hour, minute, second)
    except (ValueError, _builtins.OverflowError):
        _fail("bad-input", f"there is no time {hour:02}:{minute:02}:{second:02}")


def _seconds(value: Any) -> int:
    """Of a time since midnight, and of a datetime since the day before the first."""
    days = value.toordinal() if isinstance(value, datetime.date) else 0
    return int(((days * 24 + value.hour) * 60 + value.minute) * 60 + value.second)


def _seconds_between(later: Any, earlier: Any) -> int:
    return _seconds(later) - _seconds(earlier)


def _add_seconds(time: datetime.time, seconds: int) -> datetime.time:
    seconds += _seconds(time)
    return datetime.time(seconds // 3600 % 24, seconds // 60 % 60, seconds % 60)


def _later_moment(moment: datetime.datetime, seconds: int) -> datetime.datetime:
    try:
        return moment + datetime.timedelta(seconds=seconds)
    except _builtins.OverflowError:
        _fail("overflow", "the datetime lies outside the years 1 to 9999")


def _earlier_moment(moment: datetime.datetime, seconds: int) -> datetime.datetime:
    return _later_moment(moment, -seconds)


def _add_months(date: datetime.date, months: int) -> datetime.date:
    months += date.year * 12 + date.month - 1
    year, month = months // 12, months % 12 + 1
    if not 1 <= year <= 9999:
        _fail("overflow", "the date lies outside the years 1 to 9999")
    first = datetime.date(year, month, 1)
    length = 31 if month == 12 else (first.replace(month=month + 1) - first).days
    return first.replace(day=min(date.day, length))


def _months_between(start: datetime.date, end: datetime.date) -> int:
    if end < start:
        return -_months_between(end, start)
    return (end.year - start.year) * 12 + end.month - start.month - (end.day < start.day)


def _years_between(start: datetime.date, end: datetime.date) -> int:
    return int(_months_between(start, end) / 12)
