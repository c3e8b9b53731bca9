"""As much of a language client as it takes to time a server."""

import json
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from bench import Bench, BenchError, Command

Json = dict[str, Any]


class Client:
    """A server with one document."""

    def __init__(
        self, bench: Bench, server: int, streams: tuple[IO[bytes], IO[bytes]]
    ) -> None:
        self._bench, self._server = bench, server
        self._input, self._output = streams
        self._uri, self._version, self._last_id = "", 0, 0
        self._received: list[Json] = []
        # Kept for a server that takes each change as the whole text.
        self._lines: list[str] = []
        self._takes_ranges = True

    def initialize(self) -> None:
        # Without a folder, the server does not check the other benchmarks' files meanwhile.
        params: Json = {"rootUri": None, "capabilities": {}}
        sync = self._request("initialize", params)["result"]["capabilities"][
            "textDocumentSync"
        ]
        self._takes_ranges = sync["change"] == 2
        self.send(method="initialized", params={})

    def now(self) -> float:
        # Linux numbers the processor-time clock of another process so.
        clock = (
            (~self._server << 3) | 2
            if self._bench.by_cpu_time
            else time.CLOCK_MONOTONIC
        )
        return time.clock_gettime(clock)

    def megabytes(self) -> float:
        status = Path(f"/proc/{self._server}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) * 1024 / 1e6

    def send(self, **message: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._input.flush()

    def _request(self, method: str, params: Json) -> Json:
        self._last_id += 1
        self.send(id=self._last_id, method=method, params=params)
        return self._take(lambda it: it.get("id") == self._last_id)

    def answers(self, method: str, line: int, character: int) -> bool:
        """Whether a request at this position has an answer that is not empty."""
        position = {"line": line, "character": character}
        params = {"textDocument": {"uri": self._uri}, "position": position}
        return bool(self._request(method, params)["result"])

    def ask_all(self, requests: dict[str, Json]) -> None:
        """Sends these requests about the document together, and waits for every answer."""
        waiting = set()
        for method, params in requests.items():
            self._last_id += 1
            waiting.add(self._last_id)
            params = {"textDocument": {"uri": self._uri}, **params}
            self.send(id=self._last_id, method=f"textDocument/{method}", params=params)
        while waiting:
            answer = self._take(lambda it: it.get("id") in waiting)
            waiting.remove(answer["id"])
            if "error" in answer:
                raise BenchError(f"a request failed: {answer['error']}")

    def open(self, path: Path, text: str) -> None:
        self._uri, self._version, self._lines = path.as_uri(), 1, text.split("\n")
        document = {
            "uri": self._uri,
            "languageId": path.suffix[1:],
            "version": 1,
            "text": text,
        }
        self.send(method="textDocument/didOpen", params={"textDocument": document})

    def replace(self, line: int, start: int, end: int, text: str) -> None:
        self._version += 1
        ends = [{"line": line, "character": character} for character in (start, end)]
        change: Json = {"range": {"start": ends[0], "end": ends[1]}, "text": text}
        if not self._takes_ranges:
            self._lines[line] = (
                self._lines[line][:start] + text + self._lines[line][end:]
            )
            change = {"text": "\n".join(self._lines)}
        document = {"uri": self._uri, "version": self._version}
        params = {"textDocument": document, "contentChanges": [change]}
        self.send(method="textDocument/didChange", params=params)

    def diagnostics(self) -> list[Json]:
        """Waits for those of the latest version."""

        def is_latest(message: Json) -> bool:
            is_list = message.get("method") == "textDocument/publishDiagnostics"
            return is_list and message["params"].get("version") in (None, self._version)

        return list(self._take(is_latest)["params"]["diagnostics"])

    def _take(self, is_wanted: Callable[[Json], bool]) -> Json:
        while not any(map(is_wanted, self._received)):
            message = self._read()
            if "id" in message and "method" in message:
                self.send(id=message["id"], result=None)
            else:
                self._received.append(message)
        return self._received.pop([*map(is_wanted, self._received)].index(True))

    def _read(self) -> Json:
        length = 0
        while header := self._output.readline().strip():
            if header.lower().startswith(b"content-length:"):
                length = int(header.split(b":")[1])
        if length == 0:
            raise BenchError("the server has ended")
        return dict(json.loads(self._output.read(length)))


@contextmanager
def serving(bench: Bench, command: Command) -> Iterator[Client]:
    pipe, silence = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=silence) as server:
        assert server.stdin and server.stdout
        try:
            client = Client(bench, server.pid, (server.stdin, server.stdout))
            client.initialize()
            yield client
        finally:
            server.kill()
