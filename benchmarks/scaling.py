"""Shapes of programs whose cost could grow faster than their size, and refusals of too much."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import tables
from bench import Bench, Command, Result, Run, agree, duration, figure

GROWTH = 15


@dataclass(frozen=True)
class Shape:
    """`write` makes the files for a size, and gives the arguments of `tl`."""

    work: str
    size: int
    write: Callable[[Bench, int], Command]
    # What the output or the messages must hold.
    expected: str


def small_table(name: str, inputs: str, first: str, second: str, above: str = "") -> str:
    grid = f"| | A | B |\n|-|-|-|\n| x | {first} | {second} |\n|-|-|-|\n| y = | 1 | 2 |\n"
    return f"table {name}({inputs}) -> (y: int)\n{above}{grid}end\n"


def library_users(bench: Bench, size: int) -> Command:
    library = (small_table(f"T{n}", "x: int", f"< {n}", f">= {n}") for n in range(size))
    bench.write(f"library{size}.tl", "".join(library))
    text = 'use "library{0}.tl"\ntable U(x: int) -> (y: int)\n  y = T{1}(x)\nend\n'
    return ["check", *(bench.write(f"u{size}-{n}.tl", text.format(size, n)) for n in range(size))]


def eval_lines(bench: Bench, size: int) -> Command:
    text = "".join(f"var v{n}: int = {n}\neval v{n} + 1\n" for n in range(size))
    return ["run", bench.write(f"evals{size}.tl", text)]


def priority_values(bench: Bench, size: int) -> Command:
    def text(tag: str, content: str) -> str:
        return f"<{tag}><text>{content}</text></{tag}>"

    values = text("outputValues", ",".join(f'"v{n}"' for n in range(size)))
    cells = (text("inputEntry", str(n)) + text("outputEntry", f'"v{n}"') for n in range(size))
    model = (
        '<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" name="m" namespace="m">'
        '<decision id="D" name="D"><decisionTable hitPolicy="PRIORITY">'
        '<input><inputExpression typeRef="integer"><text>x</text></inputExpression></input>'
        f'<output name="y" typeRef="string">{values}</output>'
        + "".join(f"<rule>{rule}</rule>\n" for rule in cells)
        + "</decisionTable></decision></definitions>"
    )
    return ["check", bench.write(f"priority{size}.dmn", model)]


def layered_decisions(bench: Bench, size: int) -> Command:
    """Layers of two DMN decisions, each of which requires both of the layer below."""

    def decision(name: str, required: list[str], text: str) -> str:
        arrows = "".join(
            f'<informationRequirement><requiredDecision href="#{it}"/></informationRequirement>'
            for it in required
        )
        logic = f"<literalExpression><text>{text}</text></literalExpression>"
        return f'<decision id="{name}" name="{name}">{arrows}{logic}</decision>\n'

    layers = size // 2
    decisions = [decision(f"{side}1", [], "x * 1") for side in "AB"] + [
        decision(f"{side}{n + 1}", [f"A{n}", f"B{n}"], f"max(A{n}, B{n}) + 1")
        for n in range(1, layers)
        for side in "AB"
    ]
    model = f"<definitions>{''.join(decisions)}</definitions>"
    return ["run", bench.write(f"layers{size}.dmn", model), f"A{layers}(1) = {layers}"]


def faulty_with_globals(bench: Bench, size: int) -> Command:
    items = (
        f"var v{n}: int = {n}\n" + small_table(f"T{n}", "x: int", f"<= v{n}", f">= v{n}")
        for n in range(size)
    )
    return ["check", bench.write(f"globals{size}.tl", "".join(items))]


def with_enumeration(*arguments: str) -> Callable[[Bench, int], Command]:
    def write(bench: Bench, size: int) -> Command:
        values = ", ".join(f'"v{n}"' for n in range(size))
        users = (small_table(f"T{n}", "x: Code", f'"v{n}"', f'not("v{n}")') for n in range(size))
        path = bench.write(f"codes{size}.tl", f"type Code = text in {{{values}}}\n" + "".join(users))
        return [path if argument == "FILE" else argument for argument in arguments]

    return write


def with_chain(*arguments: str) -> Callable[[Bench, int], Command]:
    def write(bench: Bench, size: int) -> Command:
        links = (
            small_table(f"T{n}", "a: int", "1", "not(1)", f"  var x: int = T{n - 1}(a)\n")
            for n in range(1, size)
        )
        text = small_table("T0", "x: int", "< 0", ">= 0") + "".join(links)
        path = bench.write(f"chain{size}.tl", text)
        return [path if argument == "FILE" else argument for argument in arguments]

    return write


SHAPES = (
    Shape("files that share a library of as many tables", 100, library_users, "no findings"),
    Shape("`eval` lines and variables", 500, eval_lines, "500"),
    Shape("PRIORITY values", 1_000, priority_values, "missing-rule"),
    Shape("DMN decisions in layers, `run`", 48, layered_decisions, "true"),
    Shape("faulty tables with global variables", 500, faulty_with_globals, "ambiguous-rules"),
    Shape("tables on one enumeration, `check`", 200, with_enumeration("check", "FILE"), "Checked"),
    Shape("the same, `diff`", 200, with_enumeration("diff", "FILE", "FILE"), "alike"),
    Shape("the same, `compile`", 200, with_enumeration("compile", "FILE", "--to=python"), "def T0"),
    Shape("tables in a chain of calls, `check`", 100, with_chain("check", "FILE"), "no findings"),
    Shape("the same, `diff`", 100, with_chain("diff", "FILE", "FILE"), "alike"),
)


def said(run: Run, expected: str) -> Run:
    agree(f"whether it says `{expected}`", expected in run.output + run.messages, True)
    return run


def growth(bench: Bench) -> Iterator[Result]:
    """The ratio is the worst of time, memory and output."""
    for shape in SHAPES:
        sizes = (shape.size, 10 * shape.size)
        commands: list[Command] = [[bench.tools.tl, *shape.write(bench, size)] for size in sizes]
        runs = [said(run, shape.expected) for run in bench.time_in_turns(*commands)]
        costs = [
            (run.seconds, bench.peak_megabytes(command), 1 + len(run.output))
            for run, command in zip(runs, commands, strict=True)
        ]
        less, more = (f"{duration(seconds)}, {figure(size)} MB" for seconds, size, _ in costs)
        ratio = max(after / before for before, after in zip(*costs, strict=True))
        yield Result(f"{sizes[1]:,} {shape.work}", more, f"a tenth: {less}", ratio, at_most=GROWTH)


def refusals(bench: Bench) -> Iterator[Result]:
    phrases = "".join(
        f"λ[w{n} A\n  result((w{n - 1} A) + (w{n - 1} A))\n]\n" for n in range(1, 40)
    )
    rules = "".join(f"| R{n} | {n} || 1 |\n" for n in range(1_000_000))
    texts = {
        "40 phrases that each use the last twice": f"λ[w0 A\n  result(A)\n]\n{phrases}eval w39 1\n",
        "a grid of a million rules": (
            f"table T(x: int) -> (y: int)\n| rule | x || y = |\n|-|-||-|\n{rules}end\n"
        ),
    }
    usual = bench.time([bench.tools.tl, "check", bench.write("t.tl", tables.sound(10_000).as_tl())])
    for work, text in texts.items():
        command: Command = [bench.tools.tl, "check", bench.write("refused.tl", text)]
        run = said(bench.time(command), "limit-exceeded")
        ours = f"{duration(run.seconds)}, {figure(bench.peak_megabytes(command))} MB"
        against = f"checking 10,000 rules: {duration(usual.seconds)}"
        yield Result(f"refusing {work}", ours, against, run.seconds / usual.seconds, at_most=1)
