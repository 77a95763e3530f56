"""`taxidsl live`: lines in, lines out, and the journal."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from taxidsl.apps.cli import app
from tests.support import CASES

ALONE = str(CASES / "alone.tx")
ADD = {"type": "add", "time": "10:01", "flight": "A", "kind": "arrival", "aircraft": "73H"}
ADD |= {"from": "R", "to": "S1", "start": "10:20", "id": "one"}
SLOT = {"type": "change", "time": "10:02", "flight": "D1", "slot": "10:12"}


def live(*lines, options=("--clock", "simulated"), file=ALONE):
    text = b"".join(
        (line if isinstance(line, bytes) else json.dumps(line).encode()) + b"\n" for line in lines
    )
    result = CliRunner().invoke(app, ["live", file, *map(str, options)], input=text)
    return result, [json.loads(line) for line in result.stdout.splitlines()]


def kinds(lines):
    return [(line["type"], line.get("flight")) for line in lines]


def test_events_come_in_and_only_changed_clearances_go_out(tmp_path):
    result, lines = live(ADD, SLOT, options=("--clock", "simulated", "-o", tmp_path / "flown.json"))
    assert result.exit_code == 0
    assert [flight for kind, flight in kinds(lines) if kind == "clearance"] == ["D1", "A", "D1"]
    assert lines[-1] == {"type": "end", "flights": 2, "late": 0, "verified": True}
    assert CliRunner().invoke(app, ["verify", ALONE, str(tmp_path / "flown.json")]).exit_code == 0


@pytest.mark.parametrize(
    "bad",
    [
        b"{",
        b"[1]",
        b"\xff\xfe",
        b"[" * 50_000,
        b"x" * 200_000,
        {"type": "teleport"},
        {"type": "tick"},
        {"type": "stop", "flight": "D1", "seconds": float("nan")},
        {"type": "stop", "flight": "D1", "seconds": 1e10},
        {"type": "cancel", "flight": "D1", "time": 1e10},
        {"type": "cancel", "flight": "D1", "colour": "red"},
    ],
    ids=lambda bad: str(bad)[:40],
)
def test_a_bad_line_gets_an_error_line_and_the_run_goes_on(bad):
    result, lines = live(bad, SLOT)
    assert result.exit_code == 0
    assert [(line["type"], line["line"]) for line in lines if "line" in line] == [
        ("error", 1),
        ("accepted", 2),
    ]


def test_the_wall_clock_ticks_every_advance_until_the_last_flight_is_in():
    result, lines = live(options=("--now", "10:09", "--speed", "200"))
    assert result.exit_code == 0
    assert kinds(lines)[:2] == [("ready", None), ("clearance", "D1")]
    assert all(line["time"] % 15 == 0 for line in lines if line["type"] == "tick")


def test_a_killed_run_loses_no_accepted_event(tmp_path):
    options = ["--clock", "simulated", "--journal", str(tmp_path / "day.journal")]
    command = [sys.executable, "-m", "taxidsl", "live", ALONE, *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for fields in (ADD, SLOT):
            print(json.dumps(fields), file=process.stdin, flush=True)
            assert any(json.loads(line)["type"] == "accepted" for line in process.stdout)
        assert "another run" in live(options=options)[0].stderr
        process.kill()
    with (tmp_path / "day.journal").open("a") as journal:
        journal.write('{"now": 36')
    result, lines = live(ADD, options=options)
    assert result.exit_code == 0
    assert lines[0] == {"type": "ready", "time": 36_120, "recovered": 2}
    assert {line["flight"]: line["visits"][-1]["arrive"] for line in lines[1:3]}["D1"] == 36_720
    assert lines[3] == {"type": "accepted", "line": 1, "id": "one", "repeated": True}
    assert lines[-1]["flights"] == 2


def test_a_journal_of_format_1_opens(tmp_path):
    journal = shutil.copy(Path(__file__).with_name("format-1.journal"), tmp_path)
    _, lines = live(options=("--clock", "simulated", "--journal", journal))
    assert (lines[0]["recovered"], lines[-1]["flights"]) == (2, 2)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: "my notes", ":1:1: error[bad-journal]: this is not a journal"),
        (lambda text: text.replace('"journal": 1', '"journal": 2'), "has format 2"),
        (lambda text: text.replace('"scenario": "', '"scenario": "0'), "another airport"),
        (lambda text: text.replace('"now"', '"then"', 1), ":2:1: error[bad-journal]: this line is damaged"),
    ],
)
def test_a_journal_that_does_not_fit_is_refused_and_left_as_it_is(spoil, message, tmp_path):
    journal, text = tmp_path / "day.journal", spoil(Path(__file__).with_name("format-1.journal").read_text())
    journal.write_text(text)
    result, _ = live(options=("--clock", "simulated", "--journal", journal))
    assert (result.exit_code, journal.read_text()) == (1, text)
    assert message in result.stderr
