"""`taxidsl plan` and the Python API, as users call them."""

import json
import os
import pty
import signal
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import taxidsl
from taxidsl.apps.cli import app
from taxidsl.planner.conflicts.traffic import Traffic
from tests.support import CASES, ROOT

DEMO = ROOT / "airports" / "demo.tx"


def call(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_the_summary_has_each_total_beside_its_unimpeded_value(tmp_path):
    result = call("plan", CASES / "crossing.tx", "-o", tmp_path / "plan.json")
    assert result.exit_code == 0
    assert ["Fuel", "(kg)", "76.521", "72.500", "+5.55", "%"] in [
        line.split() for line in result.stdout.splitlines()
    ]
    assert call("verify", CASES / "crossing.tx", tmp_path / "plan.json").exit_code == 0


def test_from_and_to_keep_a_half_open_period(tmp_path):
    written = json.loads(call("plan", DEMO, "--from", "8:04", "--to", "8:05", "-o", "-").stdout)
    assert [flight["id"] for flight in written["flights"]] == ["DM102", "DM103"]


def test_a_period_without_flights_gives_an_empty_plan():
    result = call("plan", DEMO, "--from", "20:00", "-o", "-")
    assert (result.exit_code, json.loads(result.stdout)["flights"]) == (0, [])


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.tx"], 1, "missing.tx"),
        ([DEMO, "-o", "no/such/folder/plan.json"], 1, "there is no folder"),
        ([DEMO, "-o", DEMO], 2, "would be overwritten"),
        ([DEMO, "--from", "8"], 2, "not a time"),
        ([DEMO, "--from", "9:00", "--to", "8:00"], 2, "later than"),
        ([DEMO, "--search", "best"], 2, "sequential"),
        ([DEMO, "--write-model", "model.txt"], 2, ".lp or .mps"),
    ],
)
def test_a_wrong_call_gets_a_message_and_its_status(arguments, status, message):
    result = call("plan", *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_a_plan_that_breaks_a_rule_is_never_handed_out(tmp_path, monkeypatch):
    monkeypatch.setattr(Traffic, "is_clear", lambda *_: True)
    result = call("plan", CASES / "crossing.tx", "-o", tmp_path / "plan.json")
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "A1 and A2" in result.stderr
    with pytest.raises(RuntimeError, match="A1 and A2"):
        taxidsl.plan(taxidsl.load(CASES / "crossing.tx"))


def test_a_terminal_shows_progress_and_ctrl_c_leaves_the_old_plan(tmp_path):
    output = tmp_path / "plan.json"
    output.write_text("old")
    command = [
        sys.executable,
        "-m",
        "taxidsl",
        "plan",
        ROOT / "airports" / "schiphol.tx",
        "--from",
        "8:00",
    ]
    terminal, device = pty.openpty()
    with subprocess.Popen(
        [*command, "-o", output], stderr=device, env=os.environ | {"TERM": "xterm"}
    ) as process:
        shown = b""
        while b"Planning 0" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.json", "old")]


def test_the_api_gives_pandas_and_xarray(tmp_path):
    scenario = taxidsl.load(DEMO)
    result = taxidsl.plan(scenario, end="8:10")
    fuel = result.totals["fuel_kg"]
    assert result.to_pandas()["fuel_kg"].sum() == pytest.approx(fuel)
    assert result.to_xarray()["emissions"].sel(substance="fuel").sum() == pytest.approx(fuel)
    result.write(tmp_path / "plan.json")
    assert taxidsl.read_plan(tmp_path / "plan.json").flights == result.flights
    assert taxidsl.verify(scenario, result).ok


def test_the_version_is_the_projects():
    assert f'version = "{call("--version").stdout.split()[1]}"' in (ROOT / "pyproject.toml").read_text()


def test_the_public_names_are_these():
    names = [
        "InputError",
        "Planner",
        "Result",
        "compile",
        "event",
        "load",
        "loads",
        "plan",
        "read_plan",
        "simulate",
        "verify",
    ]
    assert taxidsl.__all__ == names
    assert all(callable(getattr(taxidsl, name)) for name in names)
