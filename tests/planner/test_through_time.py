"""The search through time restates the model's costs, speeds and conflicts. These tests hold it to them."""

import math
from typing import NamedTuple

import pytest

from taxidsl import plan
from taxidsl.compiler.solver import Limits
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner import kernel
from taxidsl.planner.admission import Dispatcher
from taxidsl.planner.state import PlannerState
from taxidsl.planner.through_time.search import TimeSearch
from taxidsl.planner.through_time.search_records import Span
from taxidsl.rules.rulebook import Rulebook
from tests.planner.random_airports import TEN, disturbed, operational

SEEDS = range(8)
DELAY = 1200.0
TOO_CAUTIOUS = {
    (3, "D2"),  # it is in its runway's strip twice, and the search takes both times for the take-off
}


class Found(NamedTuple):
    """A flight's way among the `traffic` before it: by any route, and along each of its candidates."""

    traffic: dict
    anywhere: Trajectory
    along: list


def searched(drawn):
    """The flights one after the other, by the search alone."""
    state = PlannerState(Rulebook(drawn), now=TEN)
    dispatcher, found = Dispatcher(state), []
    candidates = dispatcher.candidates
    through_time = TimeSearch(candidates.router, dispatcher.traffic)

    def cheapest(movement, along=None):
        flight = movement.flight
        span = Span(flight.time, flight.time + DELAY, flight.time + 2 * DELAY)
        way = through_time.cheapest(movement, state.prices, span, along=along)
        if way is None:
            return None
        if movement.route_along(way.nodes) is None:
            movement = movement.with_routes([*movement.routes, candidates.route(flight, way.nodes)])
        return Trajectory(movement, movement.route_along(way.nodes), way.times)

    for flight in sorted(drawn.flights, key=lambda flight: flight.time):
        if best := cheapest(candidates.movement(flight)):
            along = [cheapest(best.movement, route) for route in best.movement.routes[:2]]
            found.append(Found(dict(state.trajectories), best, [way for way in along if way]))
            dispatcher.traffic.put([best])
    dispatcher.replanner.compiler.models([each.anywhere.movement for each in found])  # in one go
    return dispatcher, found


@pytest.fixture(scope="module")
def days():
    return [searched(operational(seed, flights=5)) for seed in SEEDS]


def each_flight(days):
    """With the traffic put back as it was when that flight was searched for."""
    for dispatcher, found in days:
        for each in found:
            dispatcher.state.trajectories = dict(each.traffic)
            yield dispatcher.replanner, each


def solved_along(replanner, way):
    holds = "some" if replanner.traffic.rules.scenario.settings.planning.holding else "none"
    bounds = replanner.bounds(FlightState.waiting(way.movement, TEN), DELAY, DELAY, holds, (way.route,))
    (solved,) = replanner.solve([bounds], Limits()).trajectories
    return solved


def test_the_days_have_flights_that_hold_that_slow_down_and_that_are_late(days):
    ways = [found.anywhere for _, found in each_flight(days)]
    assert len(ways) >= 5 * len(SEEDS)
    assert any(way.holds.any() for way in ways)
    assert any(way.end - way.start > way.route.duration + 1 and not way.holds.any() for way in ways)
    assert any(way.late for way in ways)


def test_its_ways_are_clear_of_the_traffic_and_allowed_by_the_model(days):
    for replanner, found in each_flight(days):
        for way in (found.anywhere, *found.along):
            assert replanner.traffic.met_by(way) == []
            assert replanner.appraiser.allows(way, TEN)


def test_along_a_route_it_costs_what_the_solver_finds(days):
    """Where stops pay by themselves, the search leaves it to the model to make the most of them."""
    dearer = set()
    for seed, day in zip(SEEDS, days, strict=True):
        for replanner, found in each_flight([day]):
            for way in found.along:
                solved, second = solved_along(replanner, way), way.movement.second_price
                assert way.cost >= solved.cost * (1 - 1e-6) - second
                costs_more = way.cost > solved.cost * (1 + 1e-6) + second
                if way.late > solved.late + 0.01 or (costs_more and not way.movement.short_stops_pay):
                    dearer.add((seed, way.id))
    assert dearer <= TOO_CAUTIOUS


def test_free_to_choose_its_route_it_does_as_well_as_along_any(days):
    for _, (_, anywhere, along) in each_flight(days):
        assert all(anywhere.cost <= way.cost + anywhere.movement.second_price for way in along)


def test_compiled_or_not_it_gives_the_very_same_plan(monkeypatch):
    plans = []
    for worth_compiling in (0, math.inf):
        monkeypatch.setattr(kernel, "_WORTH_COMPILING", worth_compiling)
        plans.append(plan(disturbed(102, operational, flights=5)).flights)
    assert plans[0] == plans[1]
