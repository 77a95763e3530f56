from pathlib import Path

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.uris import to_fs_path

import taxidsl
from tests.apps.editor.conftest import AIRPORT, FLIGHTS, LAYOUT


def places(editor, locations):
    paths = [(Path(to_fs_path(each.uri)), each.range) for each in locations]
    return sorted(f"{path.name}:{editor.under(path, where)}" for path, where in paths)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('tow T: B738 from S1 to "Ga|te 2" ready 9:00', 'layout.tx:"Gate 2"'),
        ("departure D: B738 from S1 to 2|7 ready 9:00", "layout.tx:09/27"),
        ("event 1:00: |KL2 cancelled", "monday.tx:KL2"),
        ("rule r: all avoid |W", "layout.tx:W"),
        ("scenario s { rule r: all avoid sweep [A, |W] }", "layout.tx:W"),
        ("group g { aircraft: B7|38 }", "aircraft.tx:B738"),
        ('include "lay|out.tx"', "layout.tx:"),
        ('flights from "d.csv"\nevent 1:00: |Q7 cancelled', "d.csv:Q7"),
    ],
)
def test_definition(editor, airport, text, expected):
    airport.with_name("d.csv").write_text("id,kind,aircraft,from,to,time\nQ7,D,B738,S1,09,12:00\n")
    assert places(editor, editor.at("definition", lsp.DefinitionParams, airport, AIRPORT + text)) == [
        expected
    ]


def test_references_tell_sorts_apart(editor, airport):
    text = AIRPORT + "group S1 { stands: |S1 }\nrule r: S1 stop at S1 for 1 min\n"
    found = editor.at("references", lsp.ReferenceParams, airport, text, context=lsp.ReferenceContext(False))
    assert places(editor, found) == ["airport.tx:S1"] * 2 + ["layout.tx:S1"] + ["monday.tx:S1"] * 2


def test_a_rename_reaches_every_airport_that_shares_the_file(editor, airport, monday):
    other = airport.with_name("other.tx")
    other.write_text(
        'include "layout.tx"\ntow T: B738 from S1 to a ready 9:00\narea x { nodes: [S1, a] }\n'
        "pier P { stands: S1, airlines: KL }\nevent 8:00: T from S1\n"
        "scenario s {\n  remove taxiway: S1 <-> a\n"
        "  taxiway: S1 <-> b\n}\n"
    )
    stranger = airport.with_name("stranger.tx")
    stranger.write_text(LAYOUT + FLIGHTS)
    edit = editor.at(
        "rename", lsp.RenameParams, monday, FLIGHTS.replace("to S1", "to S|1"), new_name="Pier é"
    )
    for uri, edits in edit.changes.items():
        path = Path(to_fs_path(uri))
        path.write_text(editor.applied(path.read_text(encoding="utf-8"), edits), encoding="utf-8")
        assert "S1" not in path.read_text(encoding="utf-8")
    assert len(edit.changes) == 3
    assert taxidsl.load(airport).flights[0].destination == taxidsl.load(other).flights[0].origin == "Pier é"


@pytest.mark.parametrize(
    ("text", "new", "why"),
    [
        ("area x { nodes: |a }", "b", "the name b is taken"),
        ("area x { nodes: |a }", "27", "the name 27 is taken"),
        ("area x { nodes: |a }", " ", "a name has 1 to 200 characters"),
        ("area x { nodes: |a }\ntaxiway X a <-> b", "z", "mend the mistake at"),
        ("aircraft B7|38 { wingspan: 30 m }", "z", "B738 is built in"),
        ("closure 0|9 to 1:00", "z", "a runway cannot be renamed"),
        ("area x { nodes: |q }", "z", "no .tx file defines q"),
    ],
)
def test_a_rename_that_would_change_the_meaning_is_refused(editor, airport, text, new, why):
    with pytest.raises(JsonRpcException, match=why):
        editor.at("rename", lsp.RenameParams, airport, AIRPORT + text, new_name=new)
