"""A calibration finds the speeds and spreads that a day was made with."""

import numpy as np
import pytest

from taxidsl import load
from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.emissions.legs import legs_of
from taxidsl.domain.plan import FlightPlan, Visit
from taxidsl.inputs.recordings.calibration import calibrate
from taxidsl.inputs.recordings.observations import Observation, marks_of, tracked
from tests.inputs.recordings.days import FIELD, command, day, field, taxiing
from tests.inputs.recordings.made_up import recording

ROUTES = (
    "S1 a1 a0 b0 west",
    "S3 a3 a2 a1 a0 b0 west",
    "exit a4 a3 a2 a1 S1",
    "east a5 a4 a3 a2 S2",
)
TRUTH = field().with_settings("planning", arrival_speed=19 * KNOT, departure_speed=12 * KNOT)
TRUTH = TRUTH.with_settings("stands", pushback=150.0)


def exactly(number):
    """Returns a flight that keeps the true model's times."""
    flight, flown = taxiing(f"F{number}", ROUTES[number % 4], 30_000 + 900 * number)
    times = flight.time + np.cumsum([0, *(leg.least for leg in legs_of(TRUTH, flight, flown.route))])
    visits = tuple(Visit(node, time, time) for node, time in zip(flown.route, times.tolist(), strict=True))
    return flight, FlightPlan(flight.id, flight.kind, flight.aircraft, visits)


def values(fit):
    return {".".join(name): fitted.value for name, fitted in fit.settings.items()}


def test_the_spreads_are_told_apart():
    random, observed = np.random.default_rng(1), []
    for flight, flown in map(exactly, range(300)):
        exact = tracked(field(), flight, flown)
        metres = np.append(np.arange(0, marks_of(field(), flown.route)[-1], 200), exact.metres[-1])
        seconds = np.diff(np.interp(metres, exact.metres, exact.seconds))
        pushback = 150 * (flight.kind == "departure")
        seconds[0] -= pushback
        seconds *= random.normal(1, 0.1) * random.normal(1, 0.2, len(seconds))
        seconds[0] += pushback and random.normal(pushback, 30)
        observed.append(Observation(flight, flown.route, metres, np.append(0, seconds.cumsum())))
    fit = calibrate(field(), observed)
    assert values(fit) == {
        "planning.arrival_speed": pytest.approx(19 * KNOT, rel=0.04),
        "planning.departure_speed": pytest.approx(12 * KNOT, rel=0.04),
        "stands.pushback": pytest.approx(150, abs=6),
        "crews.pushback": pytest.approx(30, abs=4),
        "crews.pace": pytest.approx(0.1, abs=0.02),
        "crews.unevenness": pytest.approx(0.2, abs=0.02),
    }
    errors = fit.errors["departure"]
    assert errors.before.mean() < -60
    assert abs(errors.after.mean()) < 3


def test_no_flight_is_predicted_by_a_fit_to_itself():
    observed = [tracked(field(), *exactly(number)) for number in range(2, 40, 4)]
    for late in observed[-2:]:
        late.seconds[:] *= 2
    errors = calibrate(field(), observed).errors["arrival"]
    assert errors.after[-1] == pytest.approx(-observed[-1].seconds[-1] / 2, abs=1)


@pytest.fixture(scope="module")
def tracks(tmp_path_factory):
    path = tmp_path_factory.mktemp("tracks") / "tracks.csv"
    recording(*day(*map(exactly, range(20)))).write_csv(path)
    return path


def assert_true_values(path, within=0.03):
    settings = load(path).settings
    found = settings.planning.arrival_speed, settings.planning.departure_speed, settings.stands.pushback
    assert found == pytest.approx((19 * KNOT, 12 * KNOT, 150), rel=within)


def test_tracks_give_the_same_file_with_other_values(tracks, tmp_path):
    done = command("calibrate", FIELD, tracks, "-o", tmp_path / "out.tx")
    assert "10 arrivals are few" in done.output
    assert_true_values(tmp_path / "out.tx")
    before, after = (path.read_text().splitlines() for path in (FIELD, tmp_path / "out.tx"))
    assert after[: len(before) - 1] == before[:-1]
    assert after[len(before) - 1].endswith(" s }  # a guess")
    command("calibrate", tmp_path / "out.tx", tracks, "-o", tmp_path / "again.tx")
    assert load(tmp_path / "again.tx").settings == load(tmp_path / "out.tx").settings


def test_a_key_of_an_included_file_is_fitted_too(tracks, tmp_path):
    (tmp_path / "layout.tx").write_text(FIELD.read_text())
    (tmp_path / "own.tx").write_text('include "layout.tx"\n')
    assert (
        command("calibrate", tmp_path / "own.tx", tracks, "-o", tmp_path / "layout.tx", "--force").exit_code
        == 2
    )
    assert command("calibrate", tmp_path / "own.tx", tracks, "-o", tmp_path / "out.tx").exit_code == 0
    assert_true_values(tmp_path / "out.tx")


def schedule(path, count, heading, cells):
    rows = [f"id,kind,aircraft,from,to,time,{heading}"]
    for flight, flown in map(exactly, range(count)):
        start = f"{flight.time // 3600}:{flight.time // 60 % 60:02}"
        taxi = cells(flight, flown.end - flown.start + 45)
        rows.append(f"{flight.id},{flight.kind},B738,{flight.origin},{flight.destination},{start},{taxi}")
    path.write_text("\n".join(rows))
    return path


def _two_times(flight, seconds):
    times = f"23:59:00,0:{(seconds - 60) // 60:02.0f}:{seconds % 60 // 1:02.0f}"
    return f"{times},," if flight.kind == "departure" else f",,{times}"


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Taxi time", lambda flight, seconds: f"{seconds / 60:.2f}"),
        ("taxi_time_s", lambda flight, seconds: f"{seconds:.0f}"),
        ("AOBT,ATOT,ALDT,AIBT", _two_times),
    ],
)
def test_a_schedule_with_taxi_times_gives_speeds_and_the_pushback(tmp_path, heading, cells):
    table = schedule(tmp_path / "day.csv", 24, heading, cells)
    done = command("calibrate", FIELD, table, "-o", tmp_path / "out.tx")
    assert done.exit_code == 0, done.output
    assert_true_values(tmp_path / "out.tx")
    assert load(tmp_path / "out.tx").settings.crews is None


@pytest.mark.parametrize(
    ("count", "heading", "message"), [(8, "taxi_time", "too few flights"), (24, "remark", "no taxi times")]
)
def test_a_schedule_that_tells_too_little_is_refused(tmp_path, count, heading, message):
    table = schedule(tmp_path / "day.csv", count, heading, lambda flight, seconds: "5")
    done = command("calibrate", FIELD, table, "-o", tmp_path / "out.tx")
    assert (done.exit_code, (tmp_path / "out.tx").exists()) == (1, False)
    assert message in done.output
