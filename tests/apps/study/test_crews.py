"""`compare --runs`, with the workers' part done in this process."""

from pathlib import Path
from statistics import fmean

import pytest

import taxidsl
from tests.apps.study.test_compare import add, call, compare, table


def test_a_file_without_crews_is_flown_by_the_default_ones_only_if_asked(airport, workers):
    assert "±" not in compare(airport).stdout
    assert "runs" not in table()["baseline"]

    result = compare(airport, "--runs", 2, "-o", "page.html")
    row = table()["slow"]
    days = [
        taxidsl.simulate(taxidsl.load(airport, scenario="slow"), seed=seed, end="8:03") for seed in (0, 1)
    ]
    assert float(row["fuel_kg"]) == pytest.approx(fmean(day.totals["fuel_kg"] for day in days))
    assert float(row["fuel_kg_low"]) < float(row["fuel_kg"]) < float(row["fuel_kg_high"])
    for text in result.stdout, Path("page.html").read_text(encoding="utf-8"):
        assert "flew each scenario 2 times" in text
    assert call("verify", Path(row["plan"]).with_name("scenario.tx"), row["plan"]).exit_code == 0


def test_more_runs_fly_only_the_new_seeds_and_fewer_use_only_the_first(airport, workers):
    compare(airport, "--runs", 2)
    two, workers.asked = table(), []
    compare(airport, "--runs", 3)
    assert [seed for _, seed in workers.asked] == [2, 2, 2]
    assert table() != two
    compare(airport, "--runs", 2)
    assert (table(), len(workers.asked)) == (two, 3)


def test_a_kept_day_of_another_seed_is_flown_again(airport, workers):
    compare(airport, "--runs", 2)
    before, workers.asked = table(), []
    first = Path(before["slow"]["plan"])
    first.with_name("plan-seed-1.json").write_bytes(first.read_bytes())
    compare(airport, "--runs", 2)
    assert (table(), workers.asked) == (before, [(first.parent.name, 1)])


def test_a_scenario_with_crews_is_flown_ten_times_beside_those_without(airport, workers):
    add(airport, 'scenario "real" { crews {} }')
    result = compare(airport, "-o", "page.html")
    assert {name: row["runs"] for name, row in table().items()} == {
        "baseline": "0",
        "slow": "0",
        "no holding": "0",
        "real": "10",
    }
    assert "have no crews" in result.stdout
    assert (
        "real crews"
        in Path("page.html").read_text(encoding="utf-8").partition("What each scenario changes")[2]
    )


@pytest.mark.parametrize("runs", [0, -1, "many", 10**9])
def test_runs_are_a_count(airport, runs):
    assert compare(airport, "--runs", runs).exit_code == 2
