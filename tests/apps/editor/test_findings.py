import json
import random
import subprocess
import sys
from pathlib import Path

import pytest
from lsprotocol import types as lsp
from typer.testing import CliRunner

from taxidsl.apps.cli import app
from tests.apps.editor.client import Editor
from tests.apps.editor.conftest import AIRPORT, FLIGHTS, LAYOUT
from tests.support import ROOT


def codes(found):
    return [each.code for each in found]


def test_the_findings_are_those_of_check(editor, airport):
    more = "node z at (9 m, 90 m)\ntow T: B737 from S1 to S9 ready 9:00\nscenario x { wake { minimum: 1 t } }"
    airport.write_text(AIRPORT + more)
    checked = json.loads(CliRunner().invoke(app, ["check", str(airport), "--format", "json"]).stdout)[
        "findings"
    ]
    editor.write(airport)
    found = [(f.code, f.range.start.line + 1, f.range.start.character + 1) for f in editor.findings(airport)]
    assert found == [(f["code"], f["line"], f["column"]) for f in checked]
    assert len(found) == 3


def test_a_flights_file_is_judged_within_its_airport(editor, monday):
    editor.write(monday)
    assert editor.findings(monday) == []
    editor.write(monday, FLIGHTS.replace("to S1", "to S11"))
    [found] = editor.findings(monday)
    assert (found.code, editor.under(monday, found.range)) == ("unknown-node", "S11")


def test_flights_that_nothing_includes_go_with_the_airport_beside_them(editor, airport):
    loose = airport.with_name("tuesday.tx")
    editor.write(loose, FLIGHTS.replace("B738 from 09", "B738 from 08"))
    assert [editor.under(loose, found.range) for found in editor.findings(loose)] == ["08"]


def test_an_unsaved_layout_shows_in_the_closed_files_that_use_it(editor, layout, monday):
    editor.write(layout, LAYOUT.replace("S1", "S5"))
    assert codes(editor.findings(monday, until=bool)) == ["unknown-node"] * 2
    editor.close(layout)
    assert editor.findings(monday, until=lambda found: not found) == []


def test_a_file_that_changes_on_disk_is_read_again(editor, layout, monday):
    editor.write(monday)
    editor.findings(monday)
    layout.write_text(LAYOUT.replace("S1", "S555"))
    change = lsp.FileEvent(layout.as_uri(), lsp.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([change]))
    assert codes(editor.findings(monday, until=bool)) == ["unknown-node"] * 2


def test_a_schedule_mended_on_disk_loses_its_error(editor, airport):
    day = airport.with_name("day.list")
    day.write_text("id,kind,aircraft,stand,runway,time\nX1,D,B738,S9,09,8:00\n")
    editor.write(airport, 'include "layout.tx"\nflights from "day.list"\n')
    assert codes(editor.findings(day, until=bool)) == ["unknown-node"]
    [watching] = editor.registrations
    assert watching.method == lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES
    assert watching.register_options["watchers"] == [{"globPattern": "**/*"}]
    day.write_text(day.read_text().replace("S9", "S1"))
    change = lsp.FileEvent(day.as_uri(), lsp.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([change]))
    assert editor.findings(day, until=lambda found: not found) == []


@pytest.mark.parametrize(("shuts_down", "status"), [(True, 0), (False, 1)])
def test_the_server_ends_quietly_with_the_protocols_status(shuts_down, status):
    messages = [{"id": 1, "method": "initialize", "params": {"capabilities": {}}}]
    messages += [{"id": 2, "method": "shutdown"}] * shuts_down + [{"method": "exit"}]
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    ended = subprocess.run(
        [sys.executable, "-m", "taxidsl", "lsp"], input=sent, capture_output=True, cwd=ROOT
    )
    assert (ended.returncode, ended.stderr) == (status, b"")


def test_a_document_without_a_file_is_checked(editor):
    item = lsp.TextDocumentItem("untitled:Untitled-1", "taxidsl", 1, "nod a at (0 m, 0 m)")
    editor.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    assert codes(editor.findings(Path(item.uri))) == ["unknown-statement"]
    editor.client.text_document_did_close(
        lsp.DidCloseTextDocumentParams(lsp.TextDocumentIdentifier(item.uri))
    )


def test_the_stands_of_a_long_schedule_are_assigned_after_a_pause(editor, airport):
    rows = (f"X{n},D,B738,{n * 2}:00" for n in range(101))
    day = airport.with_name("day.csv")
    day.write_text("\n".join(["id,kind,aircraft,time", *rows]))
    editor.write(airport, 'include "layout.tx"\nflights from "day.csv"\n')
    assert codes(editor.findings(day, until=bool)) == ["assigned"]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8"])
def test_positions_with_accents_and_emoji(server, airport, encoding):
    editor = server if encoding == "utf-16" else Editor(airport.parent, encoding)
    text = AIRPORT + '# \x0c\u2028\r\ntow "🛫 Zu\u0308rich\u200b é": B738 from S1\xa0to Gäte ready 9:00\r\n'
    editor.write(airport, text)
    [found] = editor.findings(airport)
    assert editor.under(airport, found.range) == "Gäte"
    editor.type(airport, found.range, '"Gate 2"')
    assert "unknown-node" not in codes(editor.findings(airport))
    editor.close()
    if editor is not server:
        editor.quit()


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("tow T: B738 from S1 to Gate2 ready 9:00", 'tow T: B738 from S1 to "Gate 2" ready 9:00'),
        ("tow T: A320neo from S1 to a ready 9:00", "tow T: A20N from S1 to a ready 9:00"),
        ("tow T: B738 from S1 to a redy 9:00", "tow T: B738 from S1 to a ready 9:00"),
        ("separaton { time: 30 s }", "separation { time: 30 s }"),
        ("separation { tme: 30 s }", "separation { time: 30 s }"),
        ("separation { time: 1 mins }", "separation { time: 1 min }"),
        ("planning { search: locl }", "planning { search: local }"),
        ("nodeq1 at (0 m, 9 m)", "node q1 at (0 m, 9 m)"),
        ("allow unused-nod", "allow unused-node"),
        ("rule r: smal avoid A", "rule r: small avoid A"),
        ("rule r: all avod A", "rule r: all avoid A"),
        (
            'flights from "d.csv" { columns { id: Flihgt } }',
            'flights from "d.csv" { columns { id: "Flight no" } }',
        ),
    ],
)
def test_each_suggestion_is_a_quick_fix(editor, airport, wrong, right):
    airport.with_name("d.csv").write_text("Flight no,kind,aircraft,from,to,time\nQ,D,B738,S1,09,12:00\n")
    editor.write(airport, AIRPORT + wrong)
    line = lsp.Range(lsp.Position(3, 0), lsp.Position(3, len(wrong)))
    params = lsp.CodeActionParams(editor.document(airport), line, lsp.CodeActionContext([]))
    [fix] = editor.ask("textDocument/codeAction", params)
    assert editor.applied(AIRPORT + wrong, fix.edit.changes[airport.as_uri()]) == AIRPORT + right


def test_broken_text_never_stops_the_server(editor, airport):
    whole, chance = (ROOT / "tests/language/everything.tx").read_text(encoding="utf-8"), random.Random(1)
    damage = ["", "{", "}", "[", '"', "\0", "\n", " sweep [", "🛫", ":", " -> ", 'include "airport.tx"\n']
    for _ in range(15):
        cut = chance.randrange(len(whole))
        text = f"{whole[:cut]}{chance.choice(damage)}|{whole[cut + chance.randrange(40) :]}"
        assert editor.at("completion", lsp.CompletionParams, airport, text) is not None
        editor.at("hover", lsp.HoverParams, airport, text)
        editor.at("definition", lsp.DefinitionParams, airport, text)
        assert editor.ask("textDocument/documentSymbol", lsp.DocumentSymbolParams(editor.document(airport)))
        assert all(found.code for found in editor.findings(airport))
    beyond = lsp.Position(10_000, 10_000)
    assert editor.ask("textDocument/hover", lsp.HoverParams(editor.document(airport), beyond)) is None
    editor.write(airport, AIRPORT)
    assert editor.findings(airport) == []
