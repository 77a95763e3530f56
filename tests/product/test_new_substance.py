"""A substance takes a row of the table and the engines' data, and then shows everywhere."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from tests.support import ROOT

STORED = ROOT / "tests" / "product" / "format-1"
MODES = ("Idle", "App", "C/O", "T/O")
DATABANK = {
    "Fuel Flow {} (kg/sec)": 0.2,
    "NOx EI {} (g/kg)": 4,
    "CO EI {} (g/kg)": 20,
    "HC EI {} (g/kg)": 2,
    "CH4 EI {} (g/kg)": 0.5,
}
AIRPORT = """
airport "Methane"
include "engines.tx"
aircraft B738 { engines: 2 x 1AB001 }
stand S at (0 m, 0 m)
node R at (1000 m, 0 m)
taxiway A: S <-> R
departure D1: B738 from S to R ready 10:00
departure D2: E190 from S to R ready 11:00
objective { CH4: 1 }
typical { CH4: 20 g }
scenario "wet" { constants { H2O: 12 kg/kg } }
"""
# The table has to grow before anything else is imported, and so in a process of its own.
PROGRAM = """
import json, sys
from pathlib import Path
from taxidsl.domain import substances

substances.TABLE += (
    substances.ByThrust(name="CH4", usual=(0, 50, "g/kg"), otherwise=1e-4, databank="CH4 EI {} (g/kg)"),
    substances.ByFuel(name="H2O", usual=(1, 2, "kg/kg"), ratio=1.23, unit="kg", typeset="H\\u2082O"),
)
from taxidsl.apps.study import cluster, job
from tests.verification.plans import invoke

cluster.outcomes = lambda jobs, *_: ((each, job.perform(each)) for each in jobs)
results = {}

def run(name, *arguments):
    result = invoke(*arguments)
    results[name] = result.exit_code, result.output

def verify_changed(name, change):
    plan = json.loads(Path("plan.json").read_text())
    change(plan["flights"][0]["emissions"])
    Path("changed.json").write_text(json.dumps(plan))
    run(name, "verify", "field.tx", "changed.json")

run("import", "import", "engines", "databank.csv", "-o", "engines.tx")
run("check", "check", "field.tx")
run("plan", "plan", "field.tx", "-o", "plan.json")
run("verify", "verify", "field.tx", "plan.json")
run("export", "export", "field.tx", "plan.json", "flights", "-o", "flights.csv")
run("report", "report", "field.tx", "plan.json", "-o", "report.html")
run("compare", "compare", "field.tx", "--csv", "compare.csv")
run("stored", "verify", *sys.argv[1:])
verify_changed("wrong", lambda masses: masses.update(CH4_g=1.0))
verify_changed("total alone", lambda masses: masses.pop("CH4_g"))
print(json.dumps(results))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("substance")


@pytest.fixture(scope="module")
def results(folder):
    """Each command's exit status and output."""
    row = {heading.format(mode): figure for heading, figure in DATABANK.items() for mode in MODES}
    pd.DataFrame([{"UID No": "1AB001", "Rated Thrust (kN)": 110} | row]).to_csv(folder / "databank.csv")
    (folder / "field.tx").write_text(AIRPORT)
    stored = STORED / "field.tx", STORED / "study" / "36e9d7f3ff93a228" / "plan.json"
    program = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{PROGRAM}"
    call = [sys.executable, "-c", program, *stored]
    done = subprocess.run(call, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_it_is_planned_from_the_engines_data_or_else_from_the_table(results, folder):
    assert results["plan"][0] == 0, results
    own, built_in = (each["emissions"] for each in json.loads((folder / "plan.json").read_text())["flights"])
    assert own["fuel_kg"] > 10
    assert own["CH4_g"] == pytest.approx(0.5 * own["fuel_kg"])
    assert built_in["CH4_g"] == pytest.approx(0.1 * built_in["fuel_kg"])
    assert own["H2O_kg"] == pytest.approx(1.23 * own["fuel_kg"])


def test_it_is_verified(results):
    assert (results["verify"][0], results["wrong"][0], results["total alone"][0]) == (0, 1, 1)
    assert "CH4_g is" in results["wrong"][1]
    assert "CH4_g, and the totals say" in results["total alone"][1]


def test_a_stored_plan_without_it_still_verifies(results):
    assert results["stored"][0] == 0


def test_it_is_in_the_summary_the_export_and_the_report(results, folder):
    totals = json.loads((folder / "plan.json").read_text())["totals"]
    assert ["CH4", "(g)", f"{totals['CH4_g']:.1f}"] in [r.split()[:3] for r in results["plan"][1].split("\n")]
    assert pd.read_csv(folder / "flights.csv")["H2O_kg"].sum() == pytest.approx(totals["H2O_kg"])
    assert '{"key": "H2O_kg", "name": "H\\u2082O", "unit": "kg"}' in (folder / "report.html").read_text()


def test_it_is_compared_checked_and_written(results, folder):
    assert "CH4" in results["compare"][1]
    wet = pd.read_csv(folder / "compare.csv").iloc[1]
    assert wet["H2O_kg"] == pytest.approx(12 * wet["fuel_kg"])
    assert "constants.H2O is 12 kg/kg, where 1 to 2 kg/kg is usual" in results["check"][1]
    written = (folder / wet["plan"]).with_name("scenario.tx").read_text()
    for entry in "CH4: 0.5 g/kg", "objective { CH4: 1 }", "typical { CH4: 20 g }", "H2O: 12 kg/kg":
        assert entry in written
