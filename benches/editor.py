"""Times the language server on a generated system: from a change to its diagnostics, and each kind of request.

Each request directly follows a change, so its time includes loading the system again.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

Json = dict[str, Any]

LINES_PER_TASK = 10


def module(number: int, tasks: int, includes: list[str]) -> str:
    names = [f"{number}_{task}" for task in range(tasks)]

    def each(template: str) -> str:
        return "".join(template.replace("#", name) for name in names)

    return (
        (f"Include: {', '.join(includes)}\n" if includes else "")
        + "Interface:\n  /** @belief Work may start. */\n  ready(Level)\n"
        + f"Beliefs:\n  ready({number}).\n"
        + each("  cost#(a, 1).\n  cheap#(Item) :- cost#(Item, Cost), Cost < 5.\n")
        + "BeliefUpdates:\n"
        + each("  { cheap#(Item) } Finish#(Item) { done#(Item) }\n")
        + "Goals:\n"
        + each("  done#(a),\n").removesuffix(",\n")
        + "\nPG-rules:\n"
        + each("  done#(Item) <- ready(Level) and cheap#(Item) | {\n    work#(Item, Level)\n  }\n")
        + "PC-rules:\n"
        + each("  work#(Item, Level) <- Level >= 0 | {\n    print(Item); Finish#(Item)\n  }\n")
    )


class Editor:
    """A client with one open file."""

    def __init__(self, binary: str, path: Path) -> None:
        self.server = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.uri, self.text, self.version = path.as_uri(), path.read_text(), 0
        self.diagnosed = -1
        self.request("initialize", {"capabilities": {}})
        document = {"uri": self.uri, "languageId": "2apl", "version": 0, "text": self.text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})

    def send(self, message: Json) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Json:
        assert self.server.stdout
        length = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        message: Json = json.loads(self.server.stdout.read(length))
        if published := message.get("params"):
            self.diagnosed = published.get("version", self.diagnosed)
            if published["diagnostics"]:
                raise SystemExit(f"the generated system has a mistake: {published['diagnostics'][0]['message']}")
        return message

    def request(self, method: str, parameters: Json) -> None:
        self.send({"id": 1, "method": method, "params": parameters})
        while "id" not in (answer := self.receive()):
            pass
        if "error" in answer:
            raise SystemExit(f"{method}: {answer['error']['message']}")

    def change(self) -> None:
        self.version += 1
        document = {"uri": self.uri, "version": self.version}
        changes = [{"text": f"{self.text}// {self.version}\n"}]
        self.send({"method": "textDocument/didChange", "params": {"textDocument": document, "contentChanges": changes}})

    def diagnostics(self) -> None:
        while self.diagnosed != self.version:
            self.receive()


def report(name: str, editor: Editor, action: Callable[[], None], repeats: int) -> None:
    times = []
    for _ in range(repeats):
        # The server finishes with the previous change first, as it would between keystrokes.
        editor.diagnostics()
        start = time.perf_counter()
        editor.change()
        action()
        times.append((time.perf_counter() - start) * 1000)
    print(f"{name:22}{statistics.median(times):10.1f}{max(times):10.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--conatus", required=True, metavar="BINARY")
    parser.add_argument("--lines", type=int, default=5000)
    parser.add_argument("--modules", type=int, default=10)
    parser.add_argument("--repeats", type=int, default=15)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder, names = Path(temporary).resolve(), [f"part{number}" for number in range(arguments.modules)]
        tasks = max(1, arguments.lines // arguments.modules // LINES_PER_TASK)
        texts = [module(number, tasks, [] if number else names[1:]) for number in range(len(names))]
        for name, text in zip(names, texts, strict=True):
            (folder / f"{name}.2apl").write_text(text)
        (folder / "system.mas").write_text("main : part0\n")
        print(f"{sum(len(text.splitlines()) for text in texts)} lines in {len(names)} modules; times in ms")
        print(f"{'':22}{'median':>10}{'worst':>10}")

        editor = Editor(arguments.conatus, folder / f"{names[-1]}.2apl")
        report("diagnostics", editor, editor.diagnostics, arguments.repeats)
        line, text = next(it for it in enumerate(editor.text.splitlines()) if "<- ready" in it[1])
        position = {"line": line, "character": text.index("ready") + 1}
        common = {"textDocument": {"uri": editor.uri}, "position": position}
        requests: dict[str, Json] = {
            "definition": {},
            "implementation": {},
            "references": {"context": {"includeDeclaration": True}},
            "hover": {},
            "completion": {},
            "documentSymbol": {},
            "rename": {"newName": "prepared"},
            "semanticTokens/full": {},
            "formatting": {"options": {"tabSize": 2, "insertSpaces": True}},
            "codeAction": {"range": {"start": position, "end": position}, "context": {"diagnostics": []}},
        }
        for method, more in requests.items():
            report(method, editor, partial(editor.request, f"textDocument/{method}", common | more), arguments.repeats)
        editor.request("shutdown", {})
        editor.send({"method": "exit"})
        editor.server.wait()


if __name__ == "__main__":
    main()
