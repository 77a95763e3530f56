"""Each code has a file in `snapshots`. To renew them, run with UPDATE_SNAPSHOTS=1, and read the diff."""

import os
from pathlib import Path

import pytest

from taxidsl import loads
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.language.diagnostics.codes import CODES
from taxidsl.language.diagnostics.render import render
from tests.language.samples import FIELD, codes, findings
from tests.support import read

SNAPSHOTS = Path(__file__).parent / "snapshots"
DIVIDER = "-" * 20 + "\n"


@pytest.mark.parametrize("code", CODES)
def test_snapshot(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("field.tx").write_text(FIELD)
    Path("ring.tx").write_text('include "demo.tx"')
    Path("picture.tx").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    Path("folder").mkdir()
    snapshot = SNAPSHOTS / f"{code}.txt"
    text, _, expected = snapshot.read_text(encoding="utf-8").partition(DIVIDER)
    found = findings(text.replace("{ESC}", "\x1b") + 'include "field.tx"\n')
    if os.environ.get("UPDATE_SNAPSHOTS"):
        expected = render(found) + "\n"
        snapshot.write_text(text + DIVIDER + expected, encoding="utf-8")
    assert render(found) + "\n" == expected
    assert {finding.code for finding in found} == {code}


def test_one_run_reports_every_mistake_once():
    text = FIELD + (
        "node x at (0 m 5 m)\n"
        "taxiway X: x <-> a1\n"
        "separation { time: 30 m }\n"
        "engine E { rated_thrust 5 kN }\n"
        "aircraft Jet { engines: 2 x E, takeoff_mass: 9 t, landing_mass: 8 t, aliases: [J] }\n"
        "arrival A1: J from 24 to x at 5:00\n"
        "departure D1: B738 from B21 to 24 ready 6:00 slot 5:00 after A1\n"
        "event 5:00: D1 cancelled\n"
        "closure X from 1:00 to 2:00\n"
    )
    with pytest.raises(InputError) as error:
        loads(text)
    assert [(found.span.line, found.code) for found in error.value.diagnostics] == [
        (8, "syntax"),
        (10, "wrong-dimension"),
        (11, "syntax"),
        (14, "unknown-node"),
        (14, "slot-before-ready"),
    ]


def test_read_gives_what_could_be_resolved():
    flights = "departure D1: B738 from B12 to 24 ready 6:00\ndeparture D2: B738 from Z to 24 ready 6:00"
    scenario, found = read("demo.tx", text=FIELD + flights)
    assert [flight.id for flight in scenario.flights] == ["D1"]
    assert len(found) == 1


@pytest.mark.parametrize("hole", ["taxiway: a1 <-> nowhere", "taxiway a1 <-> B12", 'include "gone.tx"'])
def test_read_gives_no_scenario_for_a_layout_with_a_hole(hole):
    scenario, found = read("demo.tx", text=FIELD + hole)
    assert scenario is None
    assert len(found) == 1


@pytest.mark.parametrize(
    "text",
    [
        "planning { advance: 0 s }",
        "planning { advance: -1 s }",
        "planning { advance: 2 min }",
        "planning { routes: 0 }",
        "planning { routes: 1e9 }",
        "planning { slot_tolerance: -1 s }",
        "mode breakaway { full_after: 0 s }",
        "mode hold { thrust: 101 % }",
        "mode turn { at_most: 200 deg }",
        "mode taxi { friction: -0.1 }",
        "mode m { engines: 1.5 }",
        "mode m { max_speed: 0 kt }",
        "objective { fuel: -1 }",
        "objective { fuel: nan }",
        "typical { fuel: 1e-300 kg }",
        "separation { time: inf s }",
        "aircraft B738 { max_speed: 1 m/s }",
        "aircraft B738 { min_speed: 0 m/s }",
        "aircraft B738 { acceleration: 0 g0 }",
        "aircraft B738 { turn_rate: 0 deg/s }",
        "aircraft B738 { takeoff_mass: -5 t }",
        "aircraft B738 { engines: 0 x 8CM051 }",
        "node x at (1e30 m, 0 m)",
        "node x at (1e308 km, 0 m)",
        "taxiway: B12 -> B14 { max_speed: 0 kt }",
        "disturbances { share: 120 % }",
    ],
)
def test_impossible_values(text):
    assert codes(FIELD + text) == ["bad-value"]


def test_tows_cannot_follow_each_other_in_a_ring():
    tows = (
        "tow T1: B738 from B12 to B14 ready 6:00 after T2\ntow T2: B738 from B14 to B12 ready 7:00 after T1"
    )
    assert codes(FIELD + tows) == ["bad-after"]


@pytest.mark.parametrize(
    ("event", "code"),
    [
        ("D1 at 7:00", "bad-flight"),
        ("D1 ready 7:00 ready 7:05", "repeated-key"),
        ("D1 ready 7:00 slot 6:50", "slot-before-ready"),
        ("D1 from nowhere", "unknown-node"),
        ("D1 to B12", "same-ends"),
        ("D1 stops for 0 s", "bad-value"),
        ("closure A from 3:00 to 4:00", "bad-closure"),
        ("closure Z to 6:00", "unknown-taxiway"),
    ],
)
def test_wrong_events(event, code):
    assert codes(f"{FIELD}departure D1: B738 from B12 to 24 ready 6:00\nevent 5:00: {event}") == [code]


def test_like_warnings_are_grouped_and_errors_never():
    def many(level):
        return [
            Diagnostic("odd", f"number {n}", Span("a.tx", n, 1, 1, "x"), level=level) for n in range(1, 301)
        ]

    warnings = render(many("warning"))
    assert len(warnings.splitlines()) < 20
    assert "and 293 more" in warnings
    assert render(many("error")).count("error[odd]") == 300


def test_render_neutralises_controls_and_cuts_long_lines():
    span = Span("a\x1b]0;x\x07.tx", 1, 5001, 2, "x" * 5000 + "\x1b\u202e" + "y" * 5000)
    text = render([Diagnostic("odd", "two\nlines\x9b", span, "\r")])
    assert all(line.isprintable() and len(line) < 200 for line in text.split("\n"))
    source, marks = text.split("\n")[2:4]
    assert source[marks.index("^") :].startswith("<U+001B><U+202E>y")


def test_the_mark_lines_up_under_tabs_and_wide_letters():
    source, marks = render(findings("\tnode 東京 at (0 s, 0 m)")).split("\n")[2:4]
    assert marks.index("^") == source.index("0 s") + 2
