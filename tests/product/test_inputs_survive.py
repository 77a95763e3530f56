"""No command writes its result over a file that it reads, even one that only the airport names."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from taxidsl import load
from taxidsl.apps.cli import app
from tests.support import ROOT

SCHEDULE = "id,kind,aircraft,from,to,time\nX1,tow,B738,{},{},12:00\n"


@pytest.mark.parametrize(
    "call",
    [
        "plan main.tx -o demo.tx",
        "plan main.tx -o parts.tx",
        "plan main.tx -o day.csv",
        "live main.tx --clock simulated -o day.csv",
        "compare main.tx --csv day.csv",
        "compare main.tx -o demo.tx",
        "report main.tx -o day.csv",
        "traffic main.tx -o main.tx --force",
    ],
)
def test_an_input_is_refused_as_the_output(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nodes = load(shutil.copy(ROOT / "airports" / "demo.tx", "demo.tx")).airport.nodes
    Path("day.csv").write_text(SCHEDULE.format(*(name for name, node in nodes.items() if node.is_stand)))
    Path("parts.tx").write_text('include "demo.tx"\nflights from "day.csv"\n')
    Path("main.tx").write_text('include "parts.tx"\nscenario "fuel" { objective { fuel: 2 } }\n')
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = CliRunner().invoke(app, call.split())
    assert result.exit_code == 2
    assert "Invalid value" in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
