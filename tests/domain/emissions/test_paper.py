"""The figures that Evertse and Visser (2017) give for their emission model."""

import csv

import pytest

from taxidsl.domain.aircraft import GRAVITY, KNOT
from taxidsl.domain.emissions.performance import performance_of, thrust_for
from taxidsl.prepare import load
from tests.support import CASES, reference
from tests.verification.plans import fly


def test_a_777_at_a_quarter_of_its_thrust():
    acceleration = 15.7 * KNOT / 14
    assert acceleration / GRAVITY == pytest.approx(0.06, abs=0.002)
    assert thrust_for(acceleration, 351_534, 2 * 513_900, friction=0.015) == pytest.approx(0.25, abs=0.005)


def test_taxi_thrust_is_mostly_four_to_five_percent():
    day = load(reference("schiphol/schiphol.tx"))
    thrusts = [round(100 * performance_of(day, flight).taxi_thrust) for flight in day.flights]
    assert sum(thrust in (4, 5) for thrust in thrusts) > 0.8 * len(thrusts)


def test_the_fuel_of_a_departure_alone():
    expected = next(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
    planned = fly(load(CASES / f"{expected['case']}.tx"), "D1", "S1 a R")
    assert planned.emissions["fuel_kg"] == pytest.approx(float(expected["fuel_kg"]), abs=1e-3)
