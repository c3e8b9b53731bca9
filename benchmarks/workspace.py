"""The workspace: a keystroke in a DMN file, and many files that use one."""

from collections.abc import Iterator

import tables
from bench import Bench, Command, Result, agree, duration
from editor import Subject, timed


def model(table: tables.Table) -> Subject:
    """One rule a line. A digit before a range's upper end makes it overlap a neighbour."""

    def element(tag: str, text: str) -> str:
        return f"<{tag}><text>{text}</text></{tag}>"

    def rule(number: int, cells: list[str]) -> str:
        tests = "".join(element("inputEntry", f"[{cell}]" if cell else "-") for cell in cells)
        return f"<rule>{tests}{element('outputEntry', str(number))}</rule>"

    values = element("inputValues", f"[{tables.VALUES[0]}..{tables.VALUES[-1]}]")
    inputs = (
        f'<input><inputExpression typeRef="integer"><text>{name}</text></inputExpression>'
        f"{values}</input>"
        for name in table.inputs
    )
    lines = [
        '<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" name="m" namespace="m">',
        '<decision id="Big" name="Big"><decisionTable>',
        *inputs,
        '<output name="y" typeRef="integer"/>',
        *(rule(number, table.cells(it)) for number, it in enumerate(table.rules, 1)),
        "</decisionTable></decision></definitions>",
    ]
    for number in range(len(lines) // 2, len(lines)):
        at = lines[number].find("..") + 2
        if not lines[number].startswith("999", at):
            return Subject("big.dmn", "\n".join(lines), number, at, "9")
    raise AssertionError("some range ends inside the domain")


def keystroke(bench: Bench) -> Result:
    subject = model(tables.sound(500))
    _, stroke = timed(bench, [bench.tools.tl, "lsp"], subject)
    check = bench.time([bench.tools.tl, "check", bench.write(subject.name, subject.text)]).seconds
    work, against = "a keystroke, a DMN file of 500 rules", f"`tl check` of it: {duration(check)}"
    return Result(work, duration(stroke), against, stroke / check, at_most=1)


def users(bench: Bench, shape: str, library: str) -> Result:
    bench.write("library.tl", library)
    text = 'use "library.tl"\ntable U{0}(x: int in 0..999) -> (y: int)\n  y = T0(x, x, x, {0})\nend\n'
    files = [bench.write(f"user{number}.tl", text.format(number)) for number in range(100)]
    check: Command = [bench.tools.tl, "check"]
    one, hundred = bench.time_in_turns([*check, files[0]], [*check, *files])
    agree("the hundred files", hundred.messages.strip(), "Checked 100 files: no findings.")
    work, against = f"`check`, 100 files that use {shape}", f"one: {duration(one.seconds)}"
    return Result(work, duration(hundred.seconds), against, hundred.seconds / one.seconds, at_most=2)


def measure(bench: Bench) -> Iterator[Result]:
    yield keystroke(bench)
    yield users(bench, "a table of 10,000 rules", tables.sound(10_000, 4).as_tl("T0"))
    many = (tables.sound(15, 4, seed).as_tl(f"T{seed}") for seed in range(1000))
    yield users(bench, "1,000 tables", "".join(many))
