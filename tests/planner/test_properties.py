"""What holds on any airport. The seeds are fixed, so every run draws the same cases."""

import math
import os
import random
import subprocess
import sys
import threading
import time
from dataclasses import replace
from itertools import count

import highspy
import numpy as np
import pytest

from taxidsl.compiler.solver import Answer, Solver
from taxidsl.domain import own_rules as own
from taxidsl.domain.airport import Airport, Node, Segment
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Actions, Planning, Separation, Settings, Typical, Weights
from taxidsl.planner import Planner, plan
from taxidsl.planner.solving.replanning import Replanner
from taxidsl.verification import verify
from tests.planner.enumeration import least_objective
from tests.planner.random_airports import TEN, disturbed, fleet, in_one_window, operational, scenario
from tests.planner.random_rules import FORMS, ruled
from tests.support import ROOT
from tests.verification.sampling import sampled_breaches


def assert_safe(drawn, planned):
    verdict = verify(drawn, planned)
    assert verdict.ok, str(verdict)
    assert {late.flight for late in verdict.late} <= {flight.id for flight in planned.late}
    assert all(flight.cause for flight in planned.late)


@pytest.mark.parametrize("seed", range(1, 19))
def test_every_plan_verifies_and_the_models_objective_is_the_plans(seed, monkeypatch):
    solve = Replanner.solve

    def checked(*arguments, **options):
        outcome = solve(*arguments, **options)
        if outcome.trajectories:
            restated = sum(trajectory.cost for trajectory in outcome.trajectories)
            assert outcome.cost == pytest.approx(restated, rel=1e-6, abs=1e-3)
        return outcome

    monkeypatch.setattr(Replanner, "solve", checked)
    drawn = scenario(seed, flights=5)
    planned = plan(drawn)
    assert_safe(drawn, planned)
    assert len(planned.flights) == len(drawn.flights)
    assert not planned.incidents


@pytest.mark.parametrize("seed", range(105, 111))
def test_what_was_flown_under_disturbances_verifies(seed):
    drawn = disturbed(seed, flights=6)
    planned = plan(drawn)
    assert_safe(drawn, planned)
    assert len(planned.events) + len(planned.refused) == len(drawn.events) + round(len(drawn.flights) / 2)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 6, 7, 101, 102, 106, 107])
def test_all_rules_together_verify_and_bear_sampling(seed):
    drawn = disturbed(seed, operational, flights=5) if seed > 100 else operational(seed, flights=5)
    planned = plan(drawn)
    assert_safe(drawn, planned)
    assert sampled_breaches(drawn, planned) == set()
    assert not any("disturbance" in flight.cause for flight in planned.late) or planned.events


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 7, 18, 101, 102, 103])
def test_a_files_own_rules_are_kept_among_all_the_others(seed):
    drawn = disturbed(seed, ruled) if seed > 100 else ruled(seed)
    verdict = verify(drawn, plan(drawn))
    assert verdict.unexcused == ()
    assert verdict.ok or drawn.settings.disturbances.share


def test_the_draws_cover_every_form_with_hours_and_prices():
    rules = [rule for seed in (0, 1, 2, 3, 4, 7) for rule in ruled(seed).own_rules]
    assert {type(rule.form) for rule in rules} == set(FORMS)
    assert any(rule.hours for rule in rules)
    assert any(rule.price for rule in rules)


def test_the_draws_cover_every_rule_and_negative_extras():
    drawn = [scenario(seed, flights=5) for seed in range(1, 19)]
    flights = [(s, flight) for s in drawn for flight in s.flights]
    assert {flight.kind for _, flight in flights} == {"departure", "arrival", "tow"}
    assert {flight.mode for _, flight in flights} == {None, "one", "tug"}
    assert any(flight.kind == "departure" and flight.slot is None for _, flight in flights)
    assert any(flight.destination not in s.airport.nodes for s, flight in flights)
    assert any(s.pushback_of(flight) for s, flight in flights)
    assert any(s.settings.objective.CO and performance_of(s, flight).restart.CO < 0 for s, flight in flights)
    assert any(s.closures for s in drawn)
    assert any(s.settings.separation.runway for s in drawn)
    assert any(s.settings.stands.occupancy for s in drawn)
    assert any(segment.max_wingspan < math.inf for s in drawn for segment in s.airport.segments)


@pytest.mark.parametrize("seed", range(200, 208))
def test_in_one_window_exact_is_never_worse_than_sequential(seed):
    drawn = in_one_window(scenario(seed, flights=3, spread=60, columns=3))
    exact, sequential = (plan(drawn.searched_by(search)) for search in ("exact", "sequential"))
    assert_safe(drawn, exact)
    assert {window.status for window in exact.windows} == {"optimal"}

    def lateness(planned):
        return sum(flight.late * (3 if flight.kind == "arrival" else 1) for flight in planned.flights)

    assert lateness(exact) <= lateness(sequential) + 0.01
    if lateness(exact) > lateness(sequential) - 0.01:
        assert exact.totals["objective"] <= sequential.totals["objective"] + 1e-3


def tiny(seed):
    """An arrival and a departure that want the same triangle of taxiways, in opposite directions."""
    draw = random.Random(seed)
    places = {"S": (-80, 0), "a": (0, 0), "b": (400, 0), "c": (200, 120), "R": (480, 0), "X": (600, -90)}
    nodes = {
        n: Node(n, x + draw.uniform(-20, 20), y + draw.uniform(-20, 20), n == "S")
        for n, (x, y) in places.items()
    }
    holding = seed % 3 == 0
    steps = ["SaS", "abA", "bRR", "XbX"] + ["acB", "cbB"] * (not holding)  # from, to and taxiway
    flights = (
        Flight(
            "D", "departure", draw.choice(list(fleet())), "S", "R", TEN - 200, TEN + draw.randint(50, 130)
        ),
        Flight("A", "arrival", draw.choice(list(fleet())), "X", "S", TEN),
    )
    settings = Settings(
        actions=Actions(full_after=draw.choice([5.0, 0.5])),
        separation=Separation(distance=0.0),
        planning=Planning(search="exact", holding=holding, routes=5),
        objective=Weights(fuel=draw.choice([0, 1, 200]), CO=draw.choice([1, 200])),
        typical=Typical(fuel=50.0, CO=1.0),
    )
    return in_one_window(
        Scenario(Airport("Tiny", nodes, tuple(Segment(*s) for s in steps)), fleet(), flights, settings)
    )


A, B = (own.Place(name, taxiways=(name,)) for name in "AB")
ARRIVALS, DEPARTURES = own.BUILT_IN_GROUPS["arrivals"], own.BUILT_IN_GROUPS["departures"]
TINY_RULES = [
    (1, own.OwnRule("r", own.EVERYONE, own.Avoid(A))),
    (2, own.OwnRule("r", ARRIVALS, own.Avoid(A), own.Hours(TEN, TEN + 45))),
    (4, own.OwnRule("r", ARRIVALS, own.AvoidTurn("X", "A"))),
    (5, own.OwnRule("r", own.EVERYONE, own.OneWay("A", "a", "b", against=(("b", "a"),)))),
    (0, own.OwnRule("r", own.EVERYONE, own.AtMost(1, A))),
    (7, own.OwnRule("r", own.EVERYONE, own.KeepBelow(4.0, A))),
    (8, own.OwnRule("r", DEPARTURES, own.StopAt(("c",), 60.0, holdover=70.0))),
    (3, own.OwnRule("r", DEPARTURES, own.Priority(10.0))),
    (6, own.OwnRule("r", own.EVERYONE, own.Counts("CO", 5.0, A))),
]


@pytest.mark.parametrize(("seed", "rule"), [(seed, None) for seed in range(12)] + TINY_RULES)
def test_exact_equals_an_enumeration_of_routes_and_orders(seed, rule):
    drawn = replace(tiny(seed), own_rules=(rule,) if rule else ())
    weights = drawn.settings.objective
    prices = Amounts(fuel=weights.fuel * 10 / 50.0, CO=weights.CO * 10 / 1.0)
    planned = plan(drawn)
    assert_safe(drawn, planned)
    assert not planned.late
    assert planned.totals["objective"] == pytest.approx(least_objective(drawn, prices), rel=1e-5)
    emitted = Amounts(fuel=planned.totals["fuel_kg"], CO=planned.totals["CO_g"] / 1000)
    recomputed = emitted.priced(prices) + planned.totals["slot_deviation_s"]
    is_weighted = rule is not None and isinstance(rule.form, own.Priority | own.Counts)
    assert (planned.totals["objective"] == pytest.approx(recomputed, rel=1e-4)) != is_weighted


FAULTS = {
    "returns nothing": lambda self, program, *_: Answer("failed"),
    "says infeasible": lambda self, program, *_: Answer("infeasible"),
    "returns zeros": lambda self, program, *_: Answer("optimal", np.zeros(len(program.cost)), 0.0),
}


@pytest.mark.parametrize("search", ["sequential", "local", "exact"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_solver_still_leaves_a_safe_plan(fault, search, monkeypatch):
    monkeypatch.setattr(Solver, "_run", FAULTS[fault])
    drawn = disturbed(102, flights=6).searched_by(search)
    planned = plan(drawn)
    assert_safe(drawn, planned)
    assert "fallback" in {window.status for window in planned.windows}


def test_a_solver_that_crashes_still_leaves_a_safe_plan(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda self: 1 / 0)
    drawn = scenario(3, flights=5, spread=20)
    planned = plan(drawn)
    assert_safe(drawn, planned)
    assert "fallback" in {window.status for window in planned.windows}


def test_by_the_wall_clock_a_solver_that_never_answers_is_left_behind(monkeypatch):
    never = threading.Event()
    monkeypatch.setattr(highspy.Highs, "run", lambda self: never.wait())
    drawn = scenario(3, flights=5, spread=20)
    planner = Planner(drawn)
    planner.seconds_per_window = 0.5
    planner.advance_to(math.inf)
    never.set()
    assert_safe(drawn, planner.plan())
    assert "fallback" in {window.status for window in planner.plan().windows}


def test_the_clock_has_no_say_in_a_plan(monkeypatch):
    drawn = disturbed(106, flights=5)
    usual, hours = plan(drawn), count(step=3600.0)
    for clock in ("monotonic", "perf_counter", "time"):
        monkeypatch.setattr(time, clock, lambda: next(hours))
    slow = plan(drawn)
    assert slow.flights == usual.flights
    assert [window.status for window in slow.windows] == [window.status for window in usual.windows]


def test_the_same_input_gives_the_same_flights():
    drawn = disturbed(106, flights=5)
    assert plan(drawn).flights == plan(drawn).flights


def test_the_order_of_sets_has_no_say_in_a_plan():
    program = """
from taxidsl import plan
from tests.planner.random_airports import disturbed, operational
for day in disturbed(107, flights=5), disturbed(102, operational, flights=5):
    print([(flight.id, flight.visits, flight.emissions) for flight in plan(day).flights])
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed}, text=True
        )
        for seed in "01"
    )
    assert "Visit(" in first
    assert first == second
