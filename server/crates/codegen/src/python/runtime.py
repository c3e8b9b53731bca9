"""What compiled modules call. Each takes only the definitions that it needs, without this head."""

from __future__ import annotations

import bisect
import builtins as _builtins
import datetime
import decimal
import functools
import re
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NoReturn

from error import TLError

_MOST_CALLS = _MOST_ELEMENTS = 0

def _start() -> None:
    """Each compiled module defines its own."""


def _fail(code: str, message: str) -> NoReturn:
    raise TLError(code, message)


class _Stop(Exception):
    """Ends a run, whose value is then None."""


def _stop() -> NoReturn:
    raise _Stop


def _allow_deep_calls() -> None:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), min(_MOST_CALLS + 10_000, 2**31 - 1)))


def _run(routine: Callable[..., Any], *arguments: Any) -> Any:
    try:
        _start()
        return routine(*arguments)
    except _Stop:
        return None
    except RecursionError:
        message = "the calls nest too deep"
    except MemoryError:
        message = "the values take too much memory"
    _fail("limit-exceeded", message)


def _check_entry(entry: str | None, labels: tuple[str, ...]) -> None:
    if entry is not None and entry not in labels:
        _fail("bad-input", f"the entry must be None or one of {list(labels)}, not {entry!r}")


class _Grid:
    """Chooses among the rules that are left in the running."""

    def __init__(
        self,
        table: str,
        hit: str,
        rules: list[str],
        entries: list[tuple[str, int | None]],
        alike: Sequence[int] = (),
    ) -> None:
        self.table, self.hit, self.rules = table, hit, rules
        self.entries, self.alike = entries, alike

    def choose(self, running: int, entry: int) -> int:
        first = running & -running
        if running and (running == first or self.hit == "first"):
            return first.bit_length() - 1
        label, otherwise = self.entries[entry]
        place = f"at entry `{label}` of `{self.table}`"
        held = [rule for rule, bit in enumerate(f"{running:b}"[::-1]) if bit == "1"]
        if not held:
            return _fail("no-rule", f"no rule holds {place}") if otherwise is None else otherwise
        if self.hit == "any" and len({self.alike[rule] for rule in held}) == 1:
            return held[0]
        names = tuple(self.rules[rule] for rule in held)
        raise TLError("ambiguous-rules", f"rules {', '.join(names)} hold together {place}", names)


def _row(cuts: list[Any], spans: list[tuple[int, int, int, int]]) -> Callable[[Any], int]:
    """The mask of the rules that a value lets stay, for a long row of constants.

    The cuts part the values into pieces: 0 is None, 1 lies below the first cut, 2 is that cut,
    and so on. A span is a first and a last piece, and a 64-bit word of their mask with its number.
    """

    @functools.lru_cache(maxsize=4096)
    def mask(piece: int) -> int:
        rules = 0
        for first, last, word, bits in spans:
            if first <= piece <= last:
                rules |= bits << 64 * word
        return rules

    def narrow(value: Any) -> int:
        if value is None:
            return mask(0)
        return mask(1 + bisect.bisect_left(cuts, value) + bisect.bisect_right(cuts, value))

    return narrow


def _order(left: Any, right: Any) -> float:
    """Below, at or above 0. With None it is NaN, which fails every comparison."""
    return float("nan") if left is None or right is None else (left > right) - (left < right)


def _int(number: int) -> int:
    if -0x8000_0000_0000_0000 <= number <= 0x7FFF_FFFF_FFFF_FFFF:
        return number
    _fail("overflow", "the result does not fit in an `int`")


def _divisor(number: Any) -> Any:
    return number or _fail("division-by-zero", "division by zero")


def _int_quotient(left: int, right: int) -> int:
    size: int = abs(left) // abs(_divisor(right))
    return _int(size if (left < 0) == (right < 0) else -size)


def _int_modulo(left: int, right: int) -> int:
    remainder: int = left % _divisor(right)
    return remainder


def _int_power(base: int, exponent: int) -> int:
    if exponent < 0:
        _fail("bad-input", "an `int` has no negative power")
    # Past 64 only the exponent's parity can matter.
    return _int(base ** min(exponent, 64 + exponent % 2))


_EXACT = decimal.Context(prec=200, rounding=decimal.ROUND_HALF_EVEN, traps=[])


def _places(number: Decimal) -> int:
    return max(0, -int(number.as_tuple().exponent))


def _rounded(number: Decimal, places: int, rounding: str | None = None) -> Decimal:
    return number.quantize(Decimal((0, (1,), -places)), rounding, _EXACT)


def _decimal(number: Decimal) -> Decimal:
    """The nearest of TL's decimals, which have 96 bits and at most 28 places."""
    if number.is_finite() and (not number or number.adjusted() < 29):
        for places in range(min(_places(number), 28), -1, -1):
            rounded = _rounded(number, places)
            if rounded.scaleb(places, _EXACT).copy_abs() < 2**96:
                return rounded or rounded.copy_abs()
    _fail("overflow", "the result does not fit in a `decimal`")


def _negated(number: Decimal) -> Decimal:
    return number.copy_negate() if number else number


def _sum(left: Decimal, right: Decimal) -> Decimal:
    if left and right:
        return _decimal(_EXACT.add(left, right))
    return left or right


def _less(left: Decimal, right: Decimal) -> Decimal:
    return _sum(left, _negated(right))


def _product(left: Decimal, right: Decimal) -> Decimal:
    return _decimal(_EXACT.multiply(left, right)) or Decimal(0)


def _quotient(left: Decimal, right: Decimal) -> Decimal:
    shortest = _decimal(_EXACT.divide(left, _divisor(right))).normalize(_EXACT)
    return _decimal(_rounded(shortest, max(_places(shortest), _places(left) - _places(right))))


def _modulo(left: Decimal, right: Decimal) -> Decimal:
    size, limit = left.copy_abs(), _divisor(right).copy_abs()
    if size in (0, limit):
        return Decimal(0)
    remainder = left if size < limit else _decimal(_EXACT.remainder(left, right))
    return _sum(remainder, right) if remainder and (remainder < 0) != (right < 0) else remainder


def _whole_power(base: Decimal, exponent: int) -> Decimal:
    power = Decimal(1)
    while exponent:
        if exponent % 2:
            power = _product(power, base)
        exponent //= 2
        if exponent:
            base = _product(base, base)
    return power


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    size = exponent.copy_abs()
    fraction = _EXACT.subtract(size, int(size))
    if fraction and base < 0:
        _fail("bad-input", f"{base} ^ {exponent} is not a real number")
    if exponent < 0 and base.copy_abs() < 1:
        return _power(_quotient(Decimal(1), base), size)
    try:
        power = _whole_power(base, int(size))
        if fraction:
            power = _product(power, _decimal(_EXACT.power(base, fraction)))
            power = _decimal(power.normalize(_EXACT))
    except TLError:
        if exponent >= 0:
            raise
        return Decimal(0)
    return power if exponent >= 0 else _quotient(Decimal(1), power)


def _abs(number: Any) -> Any:
    return _int(abs(number)) if isinstance(number, int) else number.copy_abs()


def _floor(number: Decimal) -> int:
    return _int(int(_rounded(number, 0, decimal.ROUND_FLOOR)))


def _ceil(number: Decimal) -> int:
    return _int(int(_rounded(number, 0, decimal.ROUND_CEILING)))


def _round(number: Decimal, places: int, rounding: str = decimal.ROUND_HALF_UP) -> Decimal:
    if places >= _places(number):
        return number
    return _decimal(_rounded(number, max(places, -30), rounding))


def _date(text: str) -> datetime.date:
    try:
        if re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
            return datetime.date.fromisoformat(text)
    except ValueError:
        pass
    _fail("bad-input", f"{text!r} is not a date such as 2026-01-31")


def _time(text: str) -> datetime.time:
    if re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.0+)?)?", text):
        return datetime.time.fromisoformat(text[:8])
    _fail("bad-input", f"{text!r} is not a time such as 07:30:00")


def _datetime(text: str) -> datetime.datetime:
    date, time, *_ = *re.split("[T ]", text, maxsplit=1), "00:00"
    return datetime.datetime.combine(_date(date), _time(time))


def _later(day: Any, days: Any) -> datetime.date:
    if isinstance(day, int):
        day, days = days, day
    if not 1 <= day.toordinal() + days <= datetime.date.max.toordinal():
        _fail("overflow", "the date lies outside the years 1 to 9999")
    return datetime.date.fromordinal(day.toordinal() + days)


def _earlier(day: datetime.date, days: int) -> datetime.date:
    return _later(day, -days)


def _days_between(day: datetime.date, earlier: datetime.date) -> int:
    return (day - earlier).days


def _copy(value: Any) -> Any:
    if not isinstance(value, (list, tuple)):
        return value
    return type(value)(map(_copy, value))


def _check_size(count: int) -> None:
    if count > _MOST_ELEMENTS:
        raise MemoryError


def _offset(position: int, count: int) -> int:
    if 1 <= position <= count:
        return position - 1
    _fail("index-out-of-range", f"the index {position} is not in 1..{count}")


def _subscript(index: int, low: int, high: int) -> int:
    if low <= index <= high:
        return _int(index - low + 1)
    _fail("index-out-of-range", f"the index {index} is not in {low}..{high}")


def _element(whole: Sequence[Any], position: int) -> Any:
    return whole[_offset(position, len(whole))]


def _element_or_end(whole: Sequence[Any], position: int) -> Any:
    """An end is a kind of value that TL has not, so it equals only the same end."""
    if position in (0, len(whole) + 1):
        return b"last" if position else b"first"
    return _element(whole, position)


def _edited(whole: Any, path: Sequence[int], edit: Callable[[list[Any]], object]) -> Any:
    """The whole after `edit` of its part at `path`. Lists change in place."""
    parts = whole if isinstance(whole, list) else list(whole)
    if path:
        offset = _offset(path[0], len(parts))
        parts[offset] = _edited(parts[offset], path[1:], edit)
    else:
        edit(parts)
    if parts is whole:
        return whole
    return "".join(parts) if isinstance(whole, str) else tuple(parts)


def _stored(whole: Any, *arguments: Any) -> Any:
    *path, position, value = arguments

    def store(parts: list[Any]) -> None:
        parts[_offset(position, len(parts))] = value

    return _edited(whole, path, store)


def _inserted(whole: Any, *arguments: Any) -> Any:
    """Without a position, the value goes last."""
    *path, position, value = arguments

    def insert(parts: list[Any]) -> None:
        count = len(parts) + 1
        _check_size(count)
        parts.insert(_offset(count if position is None else position, count), value)

    return _edited(whole, path, insert)


def _deleted(whole: Any, *path: int) -> Any:
    return _edited(whole, path[:-1], lambda parts: parts.pop(_offset(path[-1], len(parts))))


def _union(left: Any, right: Any) -> Any:
    _check_size(len(left) + len(right))
    return left + right


def _those(left: Any, right: Any, occurring: bool) -> Any:
    try:
        others = right if isinstance(right, str) else {*right}
        kept = [element for element in left if (element in others) == occurring]
    except TypeError:  # Lists have no hash.
        kept = [element for element in left if (element in right) == occurring]
    return "".join(kept) if isinstance(left, str) else kept


def _intersection(left: Any, right: Any) -> Any:
    return _those(left, right, occurring=True)


def _difference(left: Any, right: Any) -> Any:
    return _those(left, right, occurring=False)


def _subset(left: Any, right: Any) -> bool:
    return not _difference(left, right)


def _tail(whole: Any) -> Any:
    return whole[1:]


def _repeated(element: Any, count: int) -> list[Any]:
    _check_size(count)
    return [_copy(element) for _ in range(count)]


def _repeated_char(char: str, count: int) -> str:
    _check_size(count)
    return char * count


@functools.cache
def _fields(kind: str) -> list[tuple[str, str]]:
    """The name and the type of each part of a tuple, from its type as TL writes it.

    Only the parts of a record have names.
    """
    fields, name, part, depth = [], "", "", 0
    for mark in re.findall("`[^`]*`|[^ ]", kind[1:-1].rstrip(",") + ","):
        depth += (mark in "({") - (mark in ")}")
        if mark == ":" and depth == 0:
            name, part = part.strip("`"), ""
        elif mark == "," and depth == 0:
            fields.append((name, part))
            part = ""
        else:
            part += mark
    return fields


def _parts(kind: str) -> list[str]:
    return [part for _, part in _fields(kind)]


def _exported(value: Any, kind: str) -> Any:
    """The value with each record in it as a `dict`."""
    kind = kind.rstrip("?")
    if value is None or kind[0] not in "({":
        return value
    if kind[0] == "{":
        return [_exported(element, kind[1:-1]) for element in value]
    parts, fields = tuple(map(_exported, value, _parts(kind))), _fields(kind)
    return {name: parts[at] for at, (name, _) in enumerate(fields)} if fields[0][0] else parts


def _in_order(record: Any, kind: str) -> list[Any]:
    """The values of a mapping, in the order of a record's fields. An optional one may be absent."""
    fields = _builtins.dict(_fields(kind))
    for name in record:
        if name not in fields:
            _fail("bad-input", f"the type `{kind}` has no field {name!r}")
    for name, part in fields.items():
        if name not in record and not part.endswith("?"):
            _fail("bad-input", f"the field {name!r} is missing from {record!r}")
    return [record.get(name) for name in fields]


def _as(value: Any, kind: str) -> Any:
    """A copy of the value as one of a type, which is written as in TL."""
    if kind.endswith("?"):
        return None if value is None else _as(value, kind[:-1])
    if kind == "int" and isinstance(value, int) and -(2**63) <= value < 2**63:
        return int(value)
    if kind == "decimal" and isinstance(value, (int, float, Decimal)):
        number = Decimal(str(value) if isinstance(value, float) else value)
        if number.is_finite() and number.copy_abs() <= 2**96 - 1:
            return _decimal(number)
    if kind == "date" and isinstance(value, str):
        return _date(value)
    if kind == "date" and type(value) is datetime.date:
        return value
    if kind in ("time", "datetime") and isinstance(value, str):
        return _time(value) if kind == "time" else _datetime(value)
    if kind == "datetime" and type(value) is datetime.date:
        return datetime.datetime.combine(value, datetime.time())
    # A zone or a fraction of a second would be lost, so those are refused as their texts are.
    if kind == "time" and isinstance(value, datetime.time):
        return _time(value.isoformat())
    if kind == "datetime" and isinstance(value, datetime.datetime):
        return _datetime(value.isoformat())
    if kind[0] == "(" and isinstance(value, _builtins.dict):
        value = _in_order(value, kind)
    if kind == "text" and isinstance(value, (str, list)):
        return value if isinstance(value, str) else "".join(_as(c, "char") for c in value)
    if kind == "char" and isinstance(value, str) and len(value) == 1:
        return value
    if (kind == "bool" and isinstance(value, bool)) or kind in ("null", "unknown"):
        return value
    if kind[0] == "{" and (isinstance(value, (list, tuple)) or kind == "{char?}" or value == ""):
        return [_as(element, kind[1:-1]) for element in value]
    if kind[0] == "(" and isinstance(value, (list, tuple)) and len(value) == len(_parts(kind)):
        return tuple(map(_as, value, _parts(kind)))
    _fail("bad-input", f"{value!r} is not of the type `{kind}`")
