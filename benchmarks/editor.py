"""The language server: a keystroke against opening the file, and its memory over many edits."""

import random
import statistics
from collections.abc import Iterator
from dataclasses import dataclass

import tables
from bench import Bench, Command, Result, agree, duration, figure
from client import Client, Json, serving

KEYSTROKES = 20


@dataclass(frozen=True)
class Subject:
    """A file without findings, and a place in it where typing `key` makes one."""

    name: str
    text: str
    line: int
    character: int
    key: str

    def strike(self, client: Client, number: int) -> None:
        """Types the key, or on every second stroke deletes it."""
        is_typed = number % 2
        end = self.character + is_typed
        client.replace(self.line, self.character, end, "" if is_typed else self.key)


def in_a_range(name: str, text: str) -> Subject:
    """A digit before a range's upper end, near the middle, makes the rule overlap a neighbour."""
    lines = text.split("\n")
    for number in range(len(lines) // 2, len(lines)):
        at = lines[number].find("..")
        if (
            lines[number].startswith("| R")
            and at >= 0
            and lines[number][at + 2 : at + 5] != "999"
        ):
            return Subject(name, text, number, at + 2, "9")
    raise AssertionError("some range ends inside the domain")


def many_tables() -> Subject:
    """Each table takes 20 lines."""
    texts = (tables.sound(15, 4, seed).as_tl(f"T{seed}") + "\n" for seed in range(500))
    return in_a_range("many.tl", "".join(texts))


def toml() -> Subject:
    section = "".join(f"key{key} = [{key}, 999]\n" for key in range(18))
    text = "".join(f"[table{number}]\n{section}\n" for number in range(500))
    return Subject("many.toml", text, 5001, 0, "=")


def timed(bench: Bench, command: Command, subject: Subject) -> tuple[float, float]:
    """The median times to open the file and of a keystroke, each until its list comes."""
    opens, strokes = [], []
    for _ in range(bench.runs):
        with serving(bench, command) as client:
            started = client.now()
            client.open(bench.write(subject.name, subject.text), subject.text)
            agree("findings on opening", has_faults(client), False)
            opens.append(client.now() - started)
            for number in range(KEYSTROKES):
                started = client.now()
                subject.strike(client, number)
                agree("findings after a keystroke", has_faults(client), number % 2 == 0)
                strokes.append(client.now() - started)
    return statistics.median(opens), statistics.median(strokes)


def has_faults(client: Client) -> bool:
    return any(diagnostic["severity"] <= 2 for diagnostic in client.diagnostics())


def keystrokes(bench: Bench) -> Iterator[Result]:
    def row(
        work: str, ours: float, peer: str, theirs: float, aim: float | None
    ) -> Result:
        against = f"{peer}: {duration(theirs)}"
        return Result(work, duration(ours), against, theirs / ours, at_least=aim)

    server: Command = [bench.tools.tl, "lsp"]
    opening, stroke = timed(bench, server, many_tables())
    work = "a keystroke, 500 tables in 10,000 lines"
    yield row(work, stroke, "opening the file", opening, 10)
    peer_opening, peer = timed(bench, [bench.tools.tombi, "lsp", "--offline"], toml())
    yield row(work, stroke, "a keystroke in tombi, 10,000 lines of TOML", peer, 10)
    yield row(work, stroke, "opening those lines in tombi", peer_opening, None)

    big = in_a_range("big.tl", tables.sound(10_000).as_tl())
    opening, stroke = timed(bench, server, big)
    yield row(
        "a keystroke, one table of 10,000 rules", stroke, "opening the file", opening, 10
    )
    for method in ("hover", "completion"):
        work = f"{method} right after that keystroke"
        yield row(
            work, meanwhile(bench, big, method), "opening the file", opening, None
        )


def meanwhile(bench: Bench, subject: Subject, method: str) -> float:
    """The median time from a keystroke to the answer to a request sent with it."""
    times = []
    # Nothing is offered in the middle of a range, so the request is for the start of its cell.
    cell = subject.text.split("\n")[subject.line].rindex("[", 0, subject.character)
    with serving(bench, [bench.tools.tl, "lsp"]) as client:
        client.open(bench.folder / subject.name, subject.text)
        for number in range(KEYSTROKES):
            client.diagnostics()
            started = client.now()
            subject.strike(client, number)
            answers = client.answers(f"textDocument/{method}", subject.line, cell)
            times.append(client.now() - started)
            agree(f"an answer to {method}", answers, True)
    return statistics.median(times)


def memory(bench: Bench) -> Iterator[Result]:
    """Each edit gives some rule a result that it never had, so no version comes twice."""
    subject, chance, sizes = many_tables(), random.Random(1), {}
    lines = subject.text.split("\n")
    rules = [number for number, line in enumerate(lines) if line.startswith("| R")]
    with serving(bench, [bench.tools.tl, "lsp"]) as client:
        client.open(bench.folder / subject.name, subject.text)
        client.diagnostics()
        for edit in range(1, 10_001):
            number = chance.choice(rules)
            start = lines[number].rindex("|", 0, -1) + 2
            client.replace(number, start, len(lines[number]), f"{edit + 100} |")
            lines[number] = f"{lines[number][:start]}{edit + 100} |"
            agree("findings after an edit", has_faults(client), False)
            sizes[edit] = client.megabytes()
    half, whole = sizes[5_000], sizes[10_000]
    against = f"after 5,000: {figure(half)} MB"
    work = "the server's memory after 10,000 edits"
    yield Result(work, f"{figure(whole)} MB", against, whole / half, at_most=1.1)


def memory_in_use(bench: Bench) -> Iterator[Result]:
    """After each keystroke in one large table come the requests that VS Code sends."""
    big = in_a_range("big.tl", tables.sound(10_000).as_tl())
    at: Json = {"line": big.line, "character": big.character}
    in_view = {"start": {"line": big.line - 30, "character": 0}, "end": at}
    requests: dict[str, Json] = {
        "documentSymbol": {},
        "foldingRange": {},
        "codeLens": {},
        "documentLink": {},
        "semanticTokens/full": {},
        "inlayHint": {"range": in_view},
        "documentHighlight": {"position": at},
        "codeAction": {"range": {"start": at, "end": at}, "context": {"diagnostics": []}},
    }
    with serving(bench, [bench.tools.tl, "lsp"]) as client:
        client.open(bench.write(big.name, big.text), big.text)
        client.diagnostics()
        opened, most = client.megabytes(), 0.0
        for number in range(3 * KEYSTROKES):
            big.strike(client, number)
            client.ask_all(requests)
            agree("findings after a keystroke", has_faults(client), number % 2 == 0)
            most = max(most, client.megabytes())
    work = "the server's memory under an editor's requests, one table of 10,000 rules"
    against = f"just after opening: {figure(opened)} MB"
    yield Result(work, f"{figure(most)} MB", against, most / opened, at_most=3)
