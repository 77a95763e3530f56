"""Files that version 0.1.0 wrote from `format-1/field.tx`. They are never to be written anew."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

import taxidsl
from taxidsl.apps.study import cluster, job
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.language.resolve import fleet
from tests.support import ROOT
from tests.verification.plans import invoke

STORED = ROOT / "tests" / "product" / "format-1"
RUNS = json.loads((STORED / "study" / "study.json").read_text())["runs"]
PLAN = f"study/{RUNS['baseline']}/plan.json"


@pytest.fixture(autouse=True)
def copied(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def assert_holds(new, old):
    """A later version may add keys to an object, and may change nothing."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert new == pytest.approx(old)


@pytest.mark.parametrize("key", RUNS.values())
def test_a_kept_run_verifies(key):
    assert invoke("verify", f"study/{key}/scenario.tx", f"study/{key}/plan.json").exit_code == 0


@pytest.fixture
def first_fleet(monkeypatch):
    """The built-in types are part of a version, and so of a kept run's key."""
    with monkeypatch.context() as patch:
        patch.setattr(fleet, "shipped", lambda folder: STORED)
        fleet.built_in.cache_clear()
        yield fleet.built_in()
    fleet.built_in.cache_clear()


@pytest.fixture
def new():
    return taxidsl.loads("")


def test_the_first_types_keep_their_figures(new, first_fleet):
    old = taxidsl.loads("")
    for code, aircraft in old.aircraft.items():
        was, now = (performance_of(each, Flight("", "departure", code, "", "", 0)) for each in (old, new))
        assert replace(now, aircraft=aircraft) == was
        assert (now.aircraft.wingspan, now.aircraft.wake_class) == (aircraft.wingspan, aircraft.wake_class)


def test_a_study_gives_the_same_table_without_planning(monkeypatch, first_fleet):
    monkeypatch.delattr(cluster, "outcomes")
    monkeypatch.setattr(job, "version", lambda package: "0.1.0")  # a new version plans afresh
    assert invoke("compare", "field.tx", "--keep", "study", "--csv", "new.csv").exit_code == 0
    old = pd.read_csv("compare.csv").drop(columns="plan")
    pd.testing.assert_frame_equal(pd.read_csv("new.csv")[old.columns], old)


def test_the_findings_of_check():
    new = json.loads(invoke("check", "field.tx", "--format", "json").stdout)
    new["findings"] = [finding for finding in new["findings"] if finding["level"] != "note"]
    assert_holds(new, json.loads(Path("check.json").read_text()))


@pytest.mark.parametrize("table", ["flights", "visits", "segments"])
def test_parquet_keeps_its_columns_types_and_figures(table):
    assert invoke("export", "field.tx", PLAN, table, "-o", "new.parquet").exit_code == 0
    new, old = pd.read_parquet("new.parquet"), pd.read_parquet(f"{table}.parquet")
    pd.testing.assert_frame_equal(new[old.columns], old)
    assert new.attrs == old.attrs == {"format": 1}
    assert stored_types("new.parquet") >= stored_types(f"{table}.parquet")


def stored_types(path):
    """As a reader other than pandas finds them."""
    return {
        (column.name, column.physical_type, str(column.logical_type))
        for column in pq.ParquetFile(path).schema
    }


def test_parquet_is_written_without_pyarrow():
    without = "import sys; sys.modules['pyarrow'] = None; from taxidsl.apps.cli import main; main()"
    export = ["export", "field.tx", str(PLAN), "flights", "-o", "new.parquet"]
    subprocess.run([sys.executable, "-c", without, *export], check=True)
    old = pd.read_parquet("flights.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet("new.parquet")[old.columns], old)


@pytest.mark.parametrize("table", ["tracks", "segments"])
def test_geojson_keeps_its_properties_and_lines(table):
    assert invoke("export", "field.tx", PLAN, table, "-o", "new.geojson").exit_code == 0
    assert_holds(*(json.loads(Path(f"{name}.geojson").read_text()) for name in ("new", table)))
