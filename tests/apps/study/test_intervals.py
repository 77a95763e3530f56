"""The statistics of flown runs, on figures that are made up."""

from itertools import permutations

import pytest
from scipy import stats

from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.outputs.comparison import savings, totals
from taxidsl.outputs.comparison.intervals import margin, shown
from taxidsl.outputs.comparison.records import records
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.sums import Tally, weighted
from taxidsl.outputs.explanations.long_delays import LongDelay

TODAY = [1000.0, 1300.0, 800.0, 1100.0]
BETTER = [950.0, 1240.0, 760.0, 1050.0]  # far less than the days differ, and yet on every day
ALIKE = [1010.0, 1280.0, 815.0, 1090.0]


def day(fuel, **more):
    masses = dict.fromkeys(EMISSION_KEYS, fuel)
    return Run(masses, {"fuel_kg": 700.0}, 10, delay=fuel, masses={"actions": masses, "icao": masses}, **more)


def mean_of(days):
    tally = Tally()
    for seed, run in days:
        tally.add(seed, run)
    return tally.mean()


def flown(fuels):
    return mean_of(enumerate(map(day, fuels)))


RUNS = {"baseline": flown(TODAY), "better": flown(BETTER), "alike": flown(ALIKE), "exact": day(900.0)}


def ends(record, key):
    return pytest.approx((record[f"{key}_low"], record[f"{key}_high"]), abs=1e-5)


def test_a_figure_has_students_interval_and_a_saving_the_paired_one():
    _, better, _, exact = records(RUNS, {})
    assert (better["runs"], better["fuel_kg"], better["saved_fuel_kg"]) == (4, 1000, 50)
    for key in "fuel_kg", "delay_s", "icao_NOx_g":
        assert tuple(stats.ttest_1samp(BETTER, 0).confidence_interval()) == ends(better, key)
        assert tuple(stats.ttest_rel(TODAY, BETTER).confidence_interval()) == ends(better, f"saved_{key}")
    assert (exact["runs"], exact["fuel_kg_low"]) == (0, None)
    assert tuple(stats.ttest_rel(TODAY, [900] * 4).confidence_interval()) == ends(exact, "saved_fuel_kg")


def test_only_a_difference_whose_interval_includes_zero_could_be_chance():
    heading, *rows = totals.rows(RUNS, {})
    fuel = [row[heading.index("Fuel")] for row in rows]
    assert fuel[:3] == ["1,050 ±331 kg", "-4.76 ±1.24 %", "-0.12 ±2.50 % ?"]
    _, better, alike, _ = savings.rows(savings.savings(RUNS))
    assert (better[4], alike[4]) == ("4.8 ±1.2 %", "0.1 ±2.5 % ?")
    assert "could be chance in: alike, exact." in totals.on_chance(RUNS)[-1]


def test_a_margin_keeps_its_units_and_rounding_is_no_chance():
    assert shown(590, 585, totals.duration) == "9 min 50 s ±9 min 45 s"
    assert shown(0.0, margin([1e-13, -2e-13]), totals.duration, is_difference=True) == "0 ±0 s"


def test_one_run_gives_no_interval_and_says_so():
    runs = {"baseline": flown(TODAY[:1]), "better": flown(BETTER[:1])}
    assert records(runs, {})[1]["saved_fuel_kg_low"] is None
    assert "±" not in str(totals.rows(runs, {}))
    assert "any difference could be chance" in totals.on_chance(runs)[0]


def test_the_order_in_which_seeds_finish_changes_nothing():
    days = [
        day(fuel, fuel_at={("a", "b"): fuel}, long_delays=(LongDelay("D1", 5000 * fuel, "waits"),), late=late)
        for fuel, late in ((0.1, 0), (0.3, 1), (0.2, 0))
    ]
    first, *others = map(mean_of, permutations(enumerate(days)))
    assert all(other == first for other in others)
    assert (first.fuel_at, first.late) == ({("a", "b"): 0.2}, 1 / 3)
    assert first.long_delays == (LongDelay("D1 with seed 1", 1500, "waits"),)
    assert not any(each.fuel_at for each in first.seeds)


def test_a_year_is_summed_seed_by_seed():
    year = weighted([RUNS["baseline"], RUNS["better"]], [300, 65])
    due = [300 * one + 65 * other for one, other in zip(TODAY, BETTER, strict=True)]
    assert [each.totals["fuel_kg"] for each in year.seeds] == due


def test_a_seed_that_fails_fails_its_scenario():
    failed = mean_of(enumerate([day(1.0), Run(failure="it broke")]))
    assert (failed.failure, failed.totals) == ("with seed 1, it broke", {})
    for runs in {"baseline": failed, "better": RUNS["better"]}, {"baseline": RUNS["better"], "bad": failed}:
        assert records(runs, {})[1]["saved_fuel_kg"] is None
        assert "failed" in str(totals.rows(runs, {}))
        assert totals.on_chance(runs)
