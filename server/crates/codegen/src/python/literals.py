"""The part of the runtime that `write` and `read` call."""

from __future__ import annotations

import json
import re
import sys
from decimal import Decimal
from typing import Any

from runtime import _as, _fail, _fields


def _label(name: str) -> str:
    """What stands before a part of a tuple: nothing, or in a record its name."""
    reserved = "not and or implies iff in mod true false null end goto return stop"
    is_plain = name.isidentifier() and name not in reserved.split()
    return name and (f"{name}: " if is_plain else f"`{name}`: ")


def _literal(value: Any, kind: str) -> str:
    kind = kind.rstrip("?")
    if value is None or kind in ("bool", "int", "text"):
        return json.dumps(value, ensure_ascii=False)
    if kind == "char":
        is_plain = value.isalnum() or ("!" <= value <= "~" and value != "|")
        return f"#{value}" if is_plain else _literal(value, "text") + "[1]"
    if kind[0] == "{":
        return "{" + ", ".join(_literal(element, kind[1:-1]) for element in value) + "}"
    if kind[0] == "(":
        fields = enumerate(_fields(kind))
        parts = [_label(name) + _literal(value[at], part) for at, (name, part) in fields]
        return "(" + ", ".join(parts) + (",)" if kind.endswith(",)") else ")")
    return f"{value:f}" if kind == "decimal" else f'{kind}("{value.isoformat()}")'


def _shown(value: Any, kind: str) -> str:
    return value if kind == "text?" and value is not None else _literal(value, kind)


def _write(*values: object) -> None:
    print(*values)


class _Input:
    """Standard input, taken a token at a time."""

    line, at = "", 0

    @classmethod
    def take(cls, pattern: str) -> str:
        """The next token if it fits the pattern, or else an empty text."""
        while True:
            while cls.at < len(cls.line) and cls.line[cls.at] in " \t\r\n\f\xa0\ufeff":
                cls.at += 1
            if cls.at < len(cls.line):
                break
            cls.line, cls.at = sys.stdin.readline(), 0
            if not cls.line:
                return ""
        token = re.compile(pattern, re.ASCII).match(cls.line, cls.at)
        cls.at = token.end() if token else cls.at
        return token.group() if token else ""

    @classmethod
    def expect(cls, pattern: str, kind: str) -> str:
        return cls.take(pattern) or _fail("bad-input", f"expected a literal of the type `{kind}`")


def _read_text(kind: str) -> str:
    token = _Input.expect(r"\x22(?:[^\x22\\\n]|\\.)*\x22|#(?:[^\s!-/:-@\[-^`{-~]+|\S)", kind)
    try:
        return token[1:] if token[0] == "#" else str(json.loads(token, strict=False))
    except ValueError:
        _fail("bad-input", f"{token} has a malformed escape")


def _read_literal(kind: str) -> Any:
    end = r"(?![^\s,;(){}\x22])"
    if kind.endswith("?"):
        return None if _Input.take("null" + end) else _read_literal(kind[:-1])
    if kind[0] == "(":
        parts: list[Any] = []
        for name, part in _fields(kind):
            _Input.expect("," if parts else "[(]", kind)
            if name:
                _Input.expect(re.escape(_label(name)[:-2]) + r"\s*:", kind)
            parts.append(_read_literal(part))
        _Input.take(",")
        return _Input.expect("[)]", kind) and tuple(parts)
    if (kind[0] == "{" or kind == "text") and _Input.take("[{]"):
        elements: list[Any] = []
        while not _Input.take("[}]"):
            if elements:
                _Input.expect(",", kind)
            elements.append(_read_literal("char" if kind == "text" else kind[1:-1]))
        return "".join(elements) if kind == "text" else elements
    if kind in ("text", "char"):
        text = _read_text(kind)
        _Input.at += 3 * (kind == "char" and _Input.line.startswith("[1]", _Input.at))
        return _as(text, kind)
    if kind in ("date", "time", "datetime"):
        token = _Input.expect(kind + r"\s*\(\s*\x22[\d:.T-]+\x22\s*\)|[\d:.T-]+" + end, kind)
        return _as(re.sub(r"[^\d:.T-]", "", token), kind)
    if kind == "bool":
        return _Input.expect("(true|false)" + end, kind) == "true"
    if kind == "int":
        return _as(int(_Input.expect(r"[-+]?\d{1,99}" + end, kind)), kind)
    pattern = r"[-+]?(\d+\.?\d{0,28}|\.\d{1,28})" + end if kind == "decimal" else "$^"
    return _as(Decimal(_Input.expect(pattern, kind)), kind)


def _read(kind: str) -> Any:
    while _Input.take("[,;]"):
        pass
    return _read_literal(kind)
