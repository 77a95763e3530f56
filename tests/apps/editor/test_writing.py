import pytest
from lsprotocol import types as lsp

from taxidsl.apps.editor import block_kinds, meanings
from taxidsl.language.syntax.errors import FORMS
from tests.apps.editor.conftest import AIRPORT, FLIGHTS, LAYOUT

FLIGHT = "departure D: B738 from S1 to 09 "


@pytest.mark.parametrize(
    ("text", "some", "none"),
    [
        ("|", "node departure planning", "S1"),
        ("dep|", "departure", "node"),
        ("departure |", "", "KL1 node"),
        ("departure D: |", "B738 73H AT76", "S1 node"),
        ("departure D: B738 |", "from", "to B738"),
        ("departure D: B738 from |", "S1 a", "09 B738"),
        ("departure D: B738 from S1 to |", "09 27 27.E", "S1"),
        ("arrival D: B738 from |", "09 west", "S1"),
        (FLIGHT + "|", "ready slot using after", "at node from"),
        (FLIGHT + "ready 6:00 |", "slot", "ready s"),
        (FLIGHT + "using |", "all_engines tow", "S1"),
        (FLIGHT + "after |", "KL1", "S1"),
        ("taxiway X: a <-> |", "b S1", "09"),
        ("taxiway X: a->|", "b", ""),
        ("closure |", "A 09/27", "a"),
        ("closure A |", "from to", "node"),
        ("event 6:00: |", "KL1 closure", "A"),
        ("event 6:00: KL1 |", "cancelled at", "using"),
        ("allow unused-node, |", "dead-end", "syntax"),
        ("separation { |", "time distance", "node window"),
        ("separation {\n  time: 30 s\n  dis|\n}", "distance", "time"),
        ("separation { time: 30 |", "s min", "m"),
        ("separation { distance: 30f|", "ft", "s"),
        ("node x at (5 |", "m N", "s E"),
        ("planning { search: |", "local exact", "on"),
        ("planning { holding: |", "on off", "local"),
        ("mode hold { |", "thrust", "engines"),
        ("mode mine { tug { |", "fuel NOx", "engines"),
        ("aircraft X { engines: 2 x |", "8CM051", "B738"),
        ("engine E { at 7 |", "%", "m"),
        ("runway 18/36 {\n  nodes: [a,\n    |", "b", "from"),
        ("runway 18/36 {\n  end 18 { |", "entries exits", "nodes"),
        ("group g { wake: [|", "heavy", "S1"),
        ("pier P { stands: [|", "S1", "a"),
        ("configuration c { landing: [|", "09 27", ""),
        ('flights from "d.csv" {\n  columns { |', "id stand", "zone"),
        ("rule r: |", "all small NOx at_most", "A"),
        ("rule r: all |", "avoid use keep stop_at have_priority", "A"),
        ("rule r: all avoid |", "A turn", "a"),
        ("rule r: all avoid A |", "from or_pay", "node"),
        ("rule r: all keep below 8 |", "kt", "s"),
        ("rule r: all keep 2 |", "min", "kt"),
        ("rule r: all keep 2 min behind |", "arrivals", "below"),
        ("rule r: all use |", "runway full_length", "behind"),
        ("rule r: all stop at [a, |", "b", "A"),
        ("scenario s {\n  remove |", "taxiway flight", "A"),
        ("scenario s {\n  remove taxiway |", "A", "a"),
        ("scenario s { objective { |", "fuel", "node"),
        ("scenario s {\n  objective { fuel: 1 }\n  |\n}", "remove", "fuel"),
        ("scenario s {\n  objective { fuel: 1 }\n}\n|", "node", "fuel"),
        ('include "|', "layout.tx days/", "airport.tx"),
        ("# departure D: |", "", "B738 node"),
    ],
)
def test_completion_knows_the_place(editor, airport, text, some, none):
    found = editor.at("completion", lsp.CompletionParams, airport, AIRPORT + text)
    offered = {item.label.replace(" ", "_") for item in found.items}
    assert set(some.split()) <= offered
    assert offered.isdisjoint(none.split())


@pytest.mark.parametrize(
    ("typed", "label", "written"),
    [("Ga|", "Gate 2", '"Gate 2"'), ('"Ga|"', "Gate 2", '"Gate 2"'), ("27.|", "27.E", "27.E")],
)
def test_completion_writes_the_whole_name(editor, airport, typed, label, written):
    start = AIRPORT + 'tow "🛫": B738 from '
    found = editor.at("completion", lsp.CompletionParams, airport, start + typed)
    [item] = [item for item in found.items if item.label == label]
    assert editor.applied(editor.texts[airport], [item.text_edit]) == start + written


def test_stands_come_before_other_nodes(editor, monday):
    found = editor.at("completion", lsp.CompletionParams, monday, "departure D: B738 from |")
    assert [item.detail for item in sorted(found.items, key=lambda item: item.sort_text)][1:3] == [
        "stand",
        "node",
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "separation { dist|ance: 50 m }",
            "The least distance between two aircraft. 0 m turns it off.\nDefault: 46 m",
        ),
        ("mode hold { |thrust: 4 % }", "Default: 3 %"),
        ("wake { medium_after_|super: 4 min }", "Default: 3 min"),
        ("planning { se|arch: exact }", "Default: local\nOne of: sequential"),
        ("taxiway X: west <|-> b", "Segment from west to b: 361 m, two-way"),
        ("taxiway X: west <-> |b", "Joined to Gate 2 (100 m), a (200 m), c (1,800 m), west (361 m)"),
        ("closure |A to 1:00", "Taxiway A: 2,000 m in 2 segments"),
        ("group g { aircraft: 7|3H }", "B738, Boeing 737-800\nEngines: 2 x 8CM051"),
        ("event 1:00: K|L2 cancelled", "Least taxi time: 55 s"),
        ("configuration c { landing: [|27] }", "Runway 09/27: 2,400 m"),
        ("rule r: sm|all avoid E", "group small { wake: medium }"),
        ("tu|gs pool { count: 1 }", "A pool of tugs"),
        ("scenario s {\n  aircraft B7|38 { wingspan: 30 m }\n}", "Wingspan: 30 m"),
    ],
)
def test_hover(editor, airport, text, said):
    assert said in editor.at("hover", lsp.HoverParams, airport, AIRPORT + text).contents.value


def test_every_statement_and_key_has_a_meaning():
    assert set(meanings.STATEMENTS) == set(FORMS)
    waiting = list(block_kinds.STATEMENTS.values())
    for block in waiting:
        waiting += block.nested.values()
        assert [key for key in (*block.keys, *block.nested) if not meanings.meaning_of(block, key)] == []


def test_formatting_keeps_line_ends_and_leaves_broken_text(editor, airport):
    params = lsp.DocumentFormattingParams(editor.document(airport), lsp.FormattingOptions(2, True))
    editor.write(airport, text := "wake{minimum:1min}\r\n\r\n\r\n#🛫")
    edits = editor.ask("textDocument/formatting", params)
    assert editor.applied(text, edits) == "wake { minimum: 1 min }\r\n\r\n#🛫\r\n"
    editor.write(airport, "wake{minimum")
    assert not editor.ask("textDocument/formatting", params)


def test_the_outline(editor, airport):
    editor.write(
        airport, f"{LAYOUT}{FLIGHTS}node broken\nscenario s {{\n  remove taxiway A\n  wake {{ }}\n}}\n"
    )
    found = editor.ask("textDocument/documentSymbol", lsp.DocumentSymbolParams(editor.document(airport)))
    assert [each.name for each in found][-8:] == ["Gate 2 – b", "A", "W", "E", "09/27", "KL1", "KL2", "s"]
    assert [editor.under(airport, each.range) for each in found[-1].children] == [
        "remove taxiway A",
        "wake { }",
    ]
