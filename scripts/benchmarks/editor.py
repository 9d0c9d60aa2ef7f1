"""Types in one file through the language server, and times each answer against a cold run."""

import json
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from .timing import Run

EDITS = 300
# Long enough for the server to check all files, as it does when the typing pauses.
PAUSE_SECONDS = 0.6


class Editor:
    def __init__(self, speclint: Path, root: Path) -> None:
        self.server = subprocess.Popen([speclint, "lsp"], cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.send("initialize", {"rootUri": root.as_uri(), "capabilities": {}}, id=0)

    def send(self, method: str, params: dict[str, Any], **more: int) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def findings(self, uri: str, version: int) -> list[dict[str, Any]]:
        assert self.server.stdout
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            params = json.loads(self.server.stdout.read(int(header.split(b":")[1]))).get("params", {})
            if (params.get("uri"), params.get("version")) == (uri, version):
                return params["diagnostics"]
        sys.exit("benchmark: the language server ended")

    def megabytes(self) -> float:
        command = ["ps", "-o", "rss=", "-p", str(self.server.pid)]
        return int(subprocess.run(command, check=True, capture_output=True).stdout) * 1024 / 1e6


def measure(speclint: Path, repository: Path, name: str) -> None:
    """Each edit gives the file's first string another `maxLength`, which is a break."""
    file = repository / name
    uri, text = file.as_uri(), file.read_text()
    string = re.search(r"^( +)type: string\n", text[text.index("\ncomponents:") :], re.MULTILINE)
    if not string:
        sys.exit(f"benchmark: {name} has no `type: string` among its components")
    start = {"line": text.count("\n", 0, text.index("\ncomponents:") + string.end()), "character": 0}

    cold = Run("check --base HEAD", repository, [speclint, "check", "--base", "HEAD"])
    editor = Editor(speclint, repository)
    editor.send("textDocument/didOpen", {"textDocument": {"uri": uri, "version": 0, "text": text}})
    before = editor.findings(uri, 0)
    seconds, memory = [], []
    for version in range(1, EDITS + 1):
        end = start if version == 1 else {"line": start["line"] + 1, "character": 0}
        change = {"range": {"start": start, "end": end}, "text": f"{string[1]}maxLength: {version}\n"}
        edit = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}
        began = time.perf_counter()
        editor.send("textDocument/didChange", edit)
        found = editor.findings(uri, version)
        seconds.append(time.perf_counter() - began)
        if len(found) <= len(before):
            sys.exit(f"benchmark: the edit of {name} breaks nothing; name another file")
        if version % 10 == 0:
            time.sleep(PAUSE_SECONDS)
            memory.append(editor.megabytes())
            cold.seconds.append(cold.once())
    editor.server.kill()
    editor.server.wait()

    edit_time = statistics.median(seconds)
    print(f"\nan edit of {name}: {edit_time * 1000:.1f} ms, {edit_time / cold.median():.2f}x a cold", end=" ")
    print(f"`{cold.name}` ({cold.median() * 1000:.1f} ms)")
    print(f"MB after 30, 150 and {EDITS} edits: {memory[2]:.0f}, {memory[14]:.0f}, {memory[-1]:.0f}")
