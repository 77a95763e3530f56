"""Turns the airport and a flight into the arrays that the search reads."""

import math
from functools import lru_cache

import numpy as np

from taxidsl.domain.airport import Step
from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.emissions.legs import TURN_ROUND, setting_off, turns_round
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.network.graph import Network
from taxidsl.network.paths import Costs
from taxidsl.network.router import Router
from taxidsl.network.trajectory.arrays import Floats, Ints, records
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.prices import Prices
from taxidsl.planner.conflicts.proximity import Proximity
from taxidsl.planner.conflicts.taxiways import ROUNDING, pushing_share
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.through_time.search_records import PAIR, STEP, STEP_COST, TURN_COST, Aircraft, Surface


def surface_of(network: Network, proximity: Proximity, headway: float) -> Surface:
    segment = np.array([proximity.segment_number[step] for step in network.steps], dtype=int)
    backward = np.array([start > end for start, end in network.steps], dtype=int)
    arcs = np.searchsorted(network.tail, np.arange(len(network.steps) + 1))
    steps = records(
        STEP,
        segment=segment,
        backward=backward,
        start=proximity.ends[segment, backward],
        end=proximity.ends[segment, 1 - backward],
        arcs=arcs[:-1],
        arcs_end=arcs[1:],
        pairs=proximity.starts[segment],
        pairs_end=proximity.starts[segment + 1],
    )
    return Surface(
        steps=steps,
        arc_head=network.head.astype(int),
        pairs=records(PAIR, second=proximity.second, mirror=proximity.mirror),
        present=proximity.present,
        corners=proximity.corners,
        headway=float(headway),
        rounding=ROUNDING,
    )


@lru_cache(maxsize=2)
def _numbers(network: Network, steps: frozenset[Step]) -> Ints:
    return np.array(network.numbers(steps), dtype=int)


@lru_cache(maxsize=2)
def _entering(network: Network, nodes: frozenset[str]) -> Ints:
    return np.array(network.entering(nodes), dtype=int)


def aircraft_of(movement: Movement, prices: Prices, router: Router, traffic: Traffic) -> Aircraft:
    """Returns a flight's times and costs on every step of the airport, as `emissions.legs` has them."""
    rules, scenario, flight, network = traffic.rules, traffic.rules.scenario, movement.flight, router.network
    performance, (first, last, demands) = performance_of(scenario, flight), router.access(flight)
    prices = prices.of_flight(performance, demands.priority)
    speed = router.tariff.speeds(performance.max_speed, demands.speed_limits)
    least = network.length / speed
    slack = network.length / np.minimum(speed, performance.min_speed) - least
    if rules.pace.lowest and not movement.may_crawl:
        slack = np.minimum(slack, least * (1 / rules.pace.lowest - 1))
        slack[_numbers(network, rules.pace.no_slowing)] = 0.0
    extra, (is_first, is_last) = np.zeros(len(least)), np.zeros((2, len(least)), dtype=bool)
    is_first[list(first)] = is_last[list(last)] = True
    for step in first:
        delay, mass = setting_off(
            scenario, flight, performance, network.steps[step], speed.item(step), network.length.item(step)
        )
        is_limited = any(network.steps[step] in limit.steps for limit in demands.speed_limits)
        least[step] += max(delay, 0.0) if is_limited else delay
        extra[step] += (mass + performance.idling).priced(prices.mass)
    for step in last:
        if turns_round(scenario, flight, network.steps[step], at_end=True):
            least[step] += performance.turn_time(TURN_ROUND)
            extra[step] += performance.turn_extra(TURN_ROUND).priced(prices.mass)

    def to_go(costs: Costs) -> Floats:
        with np.errstate(invalid="ignore"):
            beyond = router.finder.shared_tree(costs, last, True).cost - costs.step
        return np.where(np.isnan(beyond), np.inf, beyond)

    by_time = router.costs(flight, NOTHING, 1.0)
    by_cost = router.costs(flight, prices.mass, prices.taxi_time)
    taxi = max(movement.taxi, 1e-6)  # even where the objective ignores it, nobody taxis for pleasure
    with np.errstate(invalid="ignore"):  # what is barred costs infinity both ways
        extra += np.nan_to_num(by_cost.step - by_time.step) * taxi
        turn_cost = (by_cost.arc - by_time.arc) * taxi + router.tariff.tolls(demands.tolls) * movement.finish
    may_hold = np.full(len(least), scenario.settings.planning.holding)
    may_hold[_entering(network, rules.pace.no_holding)] = False
    holds_short = np.zeros(len(least), dtype=bool)
    holds_short[network.tail[~may_hold[network.head]]] = True
    distances = [rules.distance(rules.size(flight.aircraft), size) for size in rules.sizes]
    steps = records(
        STEP_COST,
        least=least,
        slack=slack,
        extra=extra,
        is_first=is_first,
        is_last=is_last,
        cost_to_go=to_go(by_cost) * taxi,
        time_to_go=to_go(by_time),
        may_hold=may_hold,
        holds_short=holds_short,
    )
    is_barred = np.isinf(by_time.arc)
    turns = records(
        TURN_COST, time=np.where(is_barred, 0.0, by_time.arc), cost=np.where(is_barred, np.inf, turn_cost)
    )
    return Aircraft(
        steps=steps,
        turns=turns,
        distance=np.searchsorted(traffic.proximity.distances, distances),
        pushes_back=scenario.pushback_of(flight) > 0,
        pushing=float(pushing_share(scenario, flight)),
        starts_at_once=flight.kind == "arrival",
        start_delay=float(movement.lateness),
        scheduled=float(flight.time),
        slot=math.nan if flight.slot is None else float(flight.slot),
        latest_end=float(movement.latest_end),
        taxi=taxi,
        hold=max(movement.hold, 1e-6),
        restart=float(movement.restart),
        finish=float(movement.finish),
        deviation=float(movement.deviation),
        lateness=float(movement.lateness),
        lag=float(movement.lag),
        full_after=float(movement.full_after),
    )
