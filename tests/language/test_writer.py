from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from taxidsl import loads
from taxidsl.domain.airport import Airport, Node, Segment
from taxidsl.domain.events import Cancellation, Position
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.language.formatter import formatted
from taxidsl.language.writer import write, write_engines, write_flights
from taxidsl.prepare import load, read_study
from tests.language.samples import EVERYTHING, FIELD, roughly
from tests.support import CASES, reference


@pytest.mark.parametrize("name", ["baseline", "fuel 200"])
def test_everything_comes_back(name):
    scenario = read_study("all.tx", text=EVERYTHING)[0][name]
    text = write(scenario, "A header")
    assert roughly(loads(text)) == roughly(scenario)
    assert formatted(text) == text


@pytest.mark.parametrize("text", ["", "objective {}", "mode tow { engines: 100 % }", "mode m {}"])
def test_bare_blocks_come_back(text):
    assert loads(write(loads(text))) == loads(text)


def test_own_engines_under_built_in_names_come_back():
    scenario = load(CASES / "head_on.tx")
    assert roughly(loads(write(scenario))) == roughly(scenario)
    assert "B739" not in write(scenario)


def test_the_benchmark_comes_back():
    scenario = load(reference("schiphol/schiphol.tx"))
    assert roughly(loads(write(scenario))) == roughly(scenario)


def test_segments_are_chained_into_lines_of_a_readable_length():
    assert "taxiway A: geo <-> a1 <-> a2 -> 24.S7\n" in write(loads(EVERYTHING))
    nodes = {f"n{i}": Node(f"n{i}", i, 0) for i in range(60)}
    airport = Airport("Long", nodes, tuple(Segment(f"n{i}", f"n{i + 1}", "A") for i in range(59)))
    text = write(Scenario(airport, {}))
    assert 3 < text.count("taxiway") < 8
    assert max(map(len, text.splitlines())) <= 110
    assert loads(text).airport == airport


def test_flights_and_engines_alone():
    flights = (Flight("closure", "tow", "B738", "B12", "B14", 60.25),)
    events = (Cancellation(30, "closure"),)
    scenario = loads(FIELD + write_flights(flights, ["One", "Two"], events))
    assert (scenario.flights, scenario.events) == (flights, events)
    engine = replace(scenario.aircraft["A320"].engine, name="My engine")
    text = write_engines([engine], notes={"My engine": "a note\nnode x at (0 m, 0 m)"})
    own = loads(text + 'aircraft B738 { engines: 2 x "My engine" }')
    assert (own.aircraft["B738"].engine, own.airport.nodes) == (engine, {})


def test_an_event_without_syntax_is_refused():
    with pytest.raises(ValueError, match="Position"):
        write_flights([], events=[Position(0, "D1", "a1")])


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.text(st.characters() | st.sampled_from('"\\\n\r#{}->: \u2028\u202e\x85\x1a\ufeff')))
@example('x" at (0 m, 0 m)\ninclude "other.tx')
@example("y" * 500)
@example("\ud800")
def test_outside_text_never_becomes_a_statement(text):
    nodes = {text: Node(text, 0, 0), "other": Node("other", 9, 0)}
    written = write(Scenario(Airport(text, nodes, (Segment(text, "other", text),)), {}), text)
    airport = loads(written.encode().decode()).airport
    assert (len(airport.nodes), len(airport.segments)) == (2, 1)
    assert not set(written) & set("\r\u2028\u202e\x85\x1a")
    if text.isascii() and text.isprintable() and text.strip() and len(text) < 200:
        assert airport.name == text
