import os
import subprocess
import sys

import pytest

from taxidsl import loads
from taxidsl.domain import limits
from taxidsl.domain.events import Cancellation, Closing
from taxidsl.prepare import load, read_study
from tests.language.samples import EVERYTHING, FIELD, codes, findings
from tests.support import read

DAY = """
departure OLD: B738 from B12 to 24 ready 6:00
event 5:00: OLD cancelled
event 5:00: closure A to 5:30
scenario late { event 5:00: OLD ready 7:00 }
"""


@pytest.fixture
def write(tmp_path):
    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("newline", "space"), [("\r\n", " "), ("\r", " "), ("\n", "\xa0")])
def test_files_as_people_save_them(write, encoding, newline, space):
    text = EVERYTHING.replace("Gate #14", "Tür – 14")
    saved = text.replace("\n", newline).replace(" ", space).encode(encoding)
    assert load(write("a.tx", saved)) == loads(text)


def test_a_code_page_of_another_script(write):
    name = "Международный аэропорт Шереметьево"
    scenario, (found,) = read(write("a.tx", f'# {name}\nairport "{name}"'.encode("cp1251")))
    assert scenario.airport.name == name
    assert (found.code, found.level, found.span.line) == ("guessed-encoding", "warning", 2)


def test_accents_match_however_they_are_composed():
    assert codes("node é at (0 m, 0 m)\nnode b at (1 m, 0 m)\ntaxiway: e\u0301 -> b") == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_damaged_file_names_the_line(write, encoding):
    (found,) = read(write("a.tx", "# één\n# two\n".encode(encoding) + b"\xe9"))[1]
    assert (found.code, found.span.line) == ("not-text", 3)


def test_a_missing_file_and_an_empty_one(write, tmp_path):
    assert [found.code for found in read(tmp_path / "none.tx")[1]] == ["missing-file"]
    assert load(write("Small field.tx", "")).airport.name == "Small field"


def test_includes_are_relative_and_count_once(write):
    write("field.tx", FIELD)
    write("parts/more.tx", 'include "../field.tx"')
    main = write("main.tx", 'include "parts\\more.tx"\ninclude "./field.tx"\ninclude field.tx')
    assert len(load(main).airport.segments) == 3


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_or_a_device_is_not_included(tmp_path):
    os.mkfifo(tmp_path / "pipe.tx")
    assert codes('include "pipe.tx"\ninclude "/dev/null"', tmp_path / "a.tx") == ["unreadable-file"] * 2


def test_a_flights_file_replaces_the_flights_and_their_events(write):
    own = "aircraft Own { engines: 2 x 8CM051, takeoff_mass: 9 t, landing_mass: 8 t }\n"
    flights = write("new.tx", own + "tow NEW: Own from B12 to B14 ready 9:00\nevent 8:00: NEW cancelled")
    study, found = read_study(write("main.tx", FIELD + DAY + 'flights from "gone.csv"'), flights)
    assert found == []
    assert [flight.id for flight in study["baseline"].flights] == ["NEW"]
    assert study["late"].events == (Closing(18000, "A", 18000, 19800), Cancellation(28800, "NEW"))


def test_a_flights_file_may_be_one_that_the_airport_includes(write):
    write("field.tx", FIELD)
    day = write("day.tx", 'include "field.tx"' + DAY)
    main = write("main.tx", 'include "day.tx"')
    assert load(main, day).flights == load(main).flights
    assert set(load(main, day).events) == set(load(main).events)


def test_a_schedule_with_its_mapping(write, capsys):
    write("day.csv", "No;Way;Gate;Off;State\nKL1;D;Gate 1;06:05;\nKL2;D;Gate 1;07:05;CNX\n")
    mapping = """flights from "day.csv" {
      day_starts: 4:00, number_repeats: on
      columns { id: No, kind: Way, stand: Gate, time: [Off] }
      defaults { aircraft: 73H }  defaults departure { runway: 24 }
      offsets departure { time: -5 min }
      map stand { "Gate 1": B12 }
      keep State { is_not: [CNX, DIV] }
    }"""
    main = write("main.tx", FIELD + mapping)
    (flight,) = load(main).flights
    assert (flight.id, flight.origin, flight.destination, flight.time) == ("KL1", "B12", "24", 21600)
    assert "skipped-rows" in capsys.readouterr().err
    other = write("other.csv", "No;Way;Gate;Off;State\nKL3;D;B41;08:05;\n")
    (found,) = read(main, other)[1]
    assert (found.code, found.span.file, found.span.line) == ("unknown-node", str(other), 2)
    assert findings(FIELD + mapping + "\nallow skipped-rows", main) == []


@pytest.mark.parametrize(
    ("block", "code"),
    [
        ("columns { flight: No }", "unknown-key"),
        ("columns { id: a }  columns { id: b }", "repeated-key"),
        ("columns arival { id: a }", "bad-value"),
        ("columns { time: [] }", "bad-value"),
        ("map { a: b }", "wrong-type"),
        ("offsets { time: 5 }", "missing-unit"),
    ],
)
def test_a_wrong_mapping(block, code):
    assert codes(f'flights from "day.csv" {{ {block} }}\nevent 5:00: KL1 cancelled') == [code]


@pytest.mark.parametrize(
    ("limit", "statement"),
    [
        ("NODES", "node n{0} at ({0} m, 5 m)"),
        ("SEGMENTS", "taxiway: B12 -> B14"),
        ("FLIGHTS", "tow T{0}: B738 from B12 to B14 ready 6:00"),
        ("SCENARIOS", "scenario s{0} {{}}"),
        ("FINDINGS", "oops"),
        ("FILES", 'include "{0}.tx"'),
    ],
)
def test_a_count_past_its_limit_is_refused(write, monkeypatch, limit, statement):
    for n in range(30):
        write(f"{n}.tx", "")
    monkeypatch.setattr(limits, limit, 20)
    scenario, found = read(write("a.tx", FIELD + "\n".join(statement.format(n) for n in range(30))))
    assert (scenario, found[-1].code) == (None, "too-large")


def test_deep_includes_and_large_files_are_refused(write):
    chain = [write(f"{n}.tx", f'include "{n + 1}.tx"') for n in range(limits.INCLUDE_DEPTH + 2)]
    half = b"#" * (limits.FILE_BYTES // 2 + 1)
    write("half.tx", half)
    for path in (chain[0], write("large.tx", half * 2), write("sum.tx", b'include "half.tx"\n' + half)):
        assert [found.code for found in read(path)[1]] == ["too-large"]


def test_loading_imports_nothing_heavy():
    script = "import sys, taxidsl.prepare as l; l.load('a.tx', text=''); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"numpy", "pandas", "linopy", "highspy", "openpyxl"} & set(loaded.stdout.split())
