"""The language server against `check`, through a protocol client."""

import re
import statistics
import time
from pathlib import Path

from lsprotocol import types as lsp

from taxidsl import load
from tests.apps.editor.client import Editor
from tests.benchmarks.processes import run

EDITS = 15


def rows(file):
    """The edits are made in the files that define the first node and the first flight. Nothing is saved."""
    scenario = load(file)
    check = statistics.median(run("taxidsl", "check", file, check=False).seconds for _ in range(5))
    node = next(span for (sort, _), span in scenario.places.items() if sort == "node")
    flight = scenario.places["flight", scenario.flights[0].id]
    editor = Editor(file.parent)
    times = {
        "findings, after moving a node": list(_moving(editor, node)),
        "findings, after changing a flight": list(_retiming(editor, flight)),
        "completion of a node, straight after a key": list(_completing(editor, flight)),
    }
    editor.quit()
    yield f"{file.name}: check takes {check:.2f} s"
    for name, seconds in times.items():
        median = statistics.median(seconds)
        yield f"  {name}: {median:.3f} s, or {median / check:.2f} of check; the slowest {max(seconds):.3f} s"


def _moving(editor, span):
    return _editing(editor, span, lambda n: re.sub(r"\(\s*(-?\d+)\S*", rf"(\g<1>.{n}", span.text, count=1))


def _retiming(editor, span):
    return _editing(editor, span, lambda n: re.sub(r"(\d+:\d\d)(:\d\d)?", rf"\1:{n:02}", span.text, count=1))


def _editing(editor, span, new_line):
    path = _opened(editor, span)
    for number in range(EDITS):
        began = time.perf_counter()
        _replace_line(editor, path, span.line - 1, new_line(number))
        editor.findings(path)
        yield time.perf_counter() - began


def _completing(editor, span):
    path = _opened(editor, span)
    for number in range(EDITS):
        line = f"tow T{number}: B738 from "
        began = time.perf_counter()
        _replace_line(editor, path, span.line - 1, line)
        params = lsp.CompletionParams(editor.document(path), lsp.Position(span.line - 1, len(line)))
        assert editor.ask("textDocument/completion", params).items
        yield time.perf_counter() - began
        editor.findings(path)


def _opened(editor, span):
    editor.write(path := Path(span.file).resolve())
    editor.findings(path)
    return path


def _replace_line(editor, path, number, line):
    editor.type(path, lsp.Range(lsp.Position(number, 0), lsp.Position(number + 1, 0)), f"{line}\n")
