"""The plans, the journal and the study that each release stored. They are never to be written anew."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from taxidsl.apps.study import cluster, job
from taxidsl.language.resolve import fleet
from taxidsl.outputs.formats.plan_file import dumps, loads
from tests.support import ROOT
from tests.verification.plans import invoke

STORED = ROOT / "tests" / "product" / "releases"


@pytest.fixture(autouse=True, params=sorted(path.name for path in STORED.iterdir()))
def release(request, tmp_path, monkeypatch):
    shutil.copytree(STORED / request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return request.param


def test_nothing_in_a_plan_is_lost_in_reading_it():
    paths = [Path("plan.json"), Path("live.json"), *Path("study").glob("*/plan.json")]
    for path in paths:
        stored = json.loads(path.read_text())
        assert json.loads(dumps(loads(path.read_text()))) == {"rules": "paper"} | stored


@pytest.mark.parametrize("name", ["plan.json", "live.json"])
def test_a_plan_verifies(name):
    assert invoke("verify", "field.tx", name).exit_code == 0


def test_a_journal_gives_its_events_again():
    stored = Path("day.journal").read_text()
    result = invoke("live", "field.tx", "--clock", "simulated", "--journal", "day.journal", "-o", "new.json")
    assert json.loads(result.stdout.splitlines()[0])["recovered"] == 6
    new, old = (loads(Path(name).read_text()) for name in ("new.json", "live.json"))
    assert new.events == old.events
    assert [each.event for each in new.refused] == [each.event for each in old.refused]
    assert Path("day.journal").read_text() == stored


@pytest.fixture
def its_fleet(release, monkeypatch):
    """The built-in types are part of a kept run's key, and the first release had fewer."""
    with monkeypatch.context() as patch:
        if release == "0.1.0":
            patch.setattr(fleet, "shipped", lambda folder: STORED.with_name("format-1"))
        fleet.built_in.cache_clear()
        yield
    fleet.built_in.cache_clear()


def test_a_study_gives_the_same_table_without_planning(release, its_fleet, monkeypatch):
    monkeypatch.delattr(cluster, "outcomes")
    monkeypatch.setattr(job, "version", lambda package: release)  # a new version plans afresh
    result = invoke("compare", "field.tx", "--keep", "study", "--csv", "new.csv")
    assert result.exit_code == 3  # two flights are late
    old = pd.read_csv("compare.csv").drop(columns="plan")
    pd.testing.assert_frame_equal(pd.read_csv("new.csv")[old.columns], old)
