"""Works out a route's timetable, its slack and its cost, which make it a candidate for the model."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from taxidsl.domain.emissions.legs import Leg, extras_of, legs_of
from taxidsl.domain.emissions.performance import Performance, performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Demands, Nodes, Pace
from taxidsl.network.trajectory.movement import CandidateRoute, PlacePrices, PlannedStop
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.stages import HOLDS, SEGMENTS, hold_stage, segment_stage, stage_count

_MOST_CHOICES = 64
"""The ways to share a route's pads out among its stops multiply, so only this many are kept."""


def candidate_routes(
    scenario: Scenario, prices: Prices, flight: Flight, nodes: Nodes, pace: Pace, demands: Demands
) -> Iterator[CandidateRoute]:
    """Yields a candidate for each way of making the required stops along these nodes, usually just one."""
    performance = performance_of(scenario, flight)
    legs = limited_legs(scenario, flight, nodes, demands)
    taxi = performance.taxi.priced(prices.mass) + prices.taxi_time
    second = max(taxi + prices.finish_of(flight), 1e-4)
    usual_slack, legal_slack = np.zeros((2, stage_count(len(nodes))))
    usual_slack[SEGMENTS][:-1] = legal_slack[SEGMENTS][:-1] = [leg.most - leg.least for leg in legs]
    if pace.lowest:
        brisk = [
            0.0 if step in pace.no_slowing else leg.rolling * (1 / pace.lowest - 1)
            for leg, step in zip(legs, pairwise(nodes), strict=True)
        ]
        usual_slack[SEGMENTS][:-1] = np.minimum(usual_slack[SEGMENTS][:-1], brisk)
    extras = extras_of(legs)
    fixed = (performance.idling + extras).priced(prices.mass)
    tolls = sum(toll.on(nodes) for toll in demands.tolls)
    fixed += second * tolls

    for choice in _choices_of_stops(nodes, pace, demands):
        taken, may_hold, cost = np.zeros(len(legal_slack)), np.zeros(len(legal_slack), dtype=bool), fixed
        taken[SEGMENTS][:-1] = [leg.least for leg in legs]
        may_hold[HOLDS][1:-1] = [node not in pace.no_holding for node in nodes[1:-1]]
        restarts, paid = np.zeros(len(nodes)), float(tolls)
        for required, node in zip(demands.stops, choice, strict=True):
            if node is None:
                cost += second * required.price
                paid += required.price
                continue
            restarts[node] = share = performance.breakaway_share(required.seconds)
            taken[hold_stage(node)], may_hold[hold_stage(node)] = required.seconds, False
            taken[segment_stage(node)] += performance.lag * share
            standing = (performance.hold - performance.taxi) * required.seconds + performance.restart * share
            cost += standing.priced(prices.mass)
        timetable = np.concatenate([[0.0], taken[:-1].cumsum()])
        stops = tuple(
            PlannedStop(node, required.seconds, required.holdover - taken[segment_stage(node) :].sum())
            for required, node in zip(demands.stops, choice, strict=True)
            if node is not None
        )
        place_prices = None
        if any(surcharge.area.passages(nodes) for surcharge in demands.surcharges):
            place_prices, on_legs = _place_prices(performance, prices, nodes, legs, demands)
            cost += on_legs + float(place_prices.second @ taken + place_prices.restart @ restarts)
        if all(stop.to_spare >= 0 for stop in stops):
            cost += taxi * timetable.item(-1)
            timing = timetable, usual_slack, legal_slack, may_hold
            yield CandidateRoute(nodes, *timing, float(cost), extras, stops, place_prices, paid)


def limited_legs(scenario: Scenario, flight: Flight, nodes: Nodes, demands: Demands) -> list[Leg]:
    """Returns the route's legs under the flight's speed limits, where an arrival gains nothing by braking."""
    legs = legs_of(scenario, flight, nodes)
    for steps, speed in demands.speed_limits:
        for number, step in enumerate(pairwise(nodes)):
            if step in steps:
                leg = legs[number]
                rolling = max(leg.rolling, scenario.airport.length(*step) / speed)
                least = rolling + max(0.0, leg.least - leg.rolling)
                legs[number] = Leg(least, max(leg.most, least), leg.extra, rolling)
    return legs


def _choices_of_stops(nodes: Nodes, pace: Pace, demands: Demands) -> list[tuple[int | None, ...]]:
    """Returns the ways to make the stops: for each, the number of its node, or `None` to pay instead."""

    def cheap_and_late(choice: tuple[int | None, ...]) -> tuple[float, int]:
        made = zip(demands.stops, choice, strict=False)
        seconds = sum(stop.price if node is None else stop.seconds for stop, node in made)
        return seconds, -sum(node or 0 for node in choice)  # a late pad spares the holdover

    choices: list[tuple[int | None, ...]] = [()]
    for required in demands.stops:
        pads = set(required.nodes) - pace.no_holding
        options: list[int | None] = [node for node in range(1, len(nodes) - 1) if nodes[node] in pads]
        if required.price < math.inf:
            options.append(None)
        choices = [(*made, node) for made in choices for node in options if node is None or node not in made]
        if len(choices) > _MOST_CHOICES:
            choices = sorted(choices, key=cheap_and_late)[:_MOST_CHOICES]
    return choices


def _place_prices(
    performance: Performance, prices: Prices, nodes: Nodes, legs: Sequence[Leg], demands: Demands
) -> tuple[PlacePrices, float]:
    """Returns what the surcharges add to a second and to a restart, and their sum for starts and turns."""
    second, restart, on_legs = np.zeros(stage_count(len(nodes))), np.zeros(len(nodes)), 0.0
    stages = np.arange(len(second))
    for area, substance, extra in demands.surcharges:
        price = extra * getattr(prices.mass, substance)
        inside = np.zeros(len(second))
        for first, last in area.passages(nodes):
            inside += np.clip(np.minimum(last, stages + 1) - np.maximum(first, stages), 0.0, 1.0)
        second[SEGMENTS] += price * getattr(performance.taxi, substance) * inside[SEGMENTS]
        second[HOLDS] += price * getattr(performance.hold, substance) * inside[HOLDS]
        restart += price * getattr(performance.restart, substance) * inside[HOLDS]
        on_legs += price * float(inside[SEGMENTS][:-1] @ [getattr(leg.extra, substance) for leg in legs])
    return PlacePrices(second, restart), on_legs
