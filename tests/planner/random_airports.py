"""Seeded small airports, with traffic dense enough to conflict and every operating rule on the draw."""

import random
from dataclasses import replace
from functools import cache
from itertools import product

from taxidsl import load
from taxidsl.domain.aircraft import TaxiMode
from taxidsl.domain.airport import Airport, Closure, Node, Runway, RunwayEnd, Segment
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.events import Closing
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Actions, Disturbances, Planning, Separation, Settings, Stands, Weights
from taxidsl.network import Router
from tests.support import CASES

TEN = 36_000.0
MODES = {
    "one": TaxiMode("one", engines=1, warm_up=200.0, cool_down=60.0),
    "tug": TaxiMode(
        "tug", engines=0, max_speed=6.0, warm_up=120.0, tug=Amounts(0.02, 6e-4, 1e-4, 2e-5, 1e-5)
    ),
}


@cache
def fleet():
    types = load(CASES / "alone.tx").aircraft
    return {name: types[name] for name in ("E190", "B738", "B77W")}


def layout(draw, rules, columns=4, rows=3):
    """A jittered grid with stands below it. Its second row from the top is a runway."""
    pitch = draw.choice([50, 90, 200, 400])

    def jitter():
        return draw.uniform(-0.3, 0.3) * pitch

    nodes = {
        f"n{x}{y}": Node(f"n{x}{y}", x * pitch + jitter(), y * pitch + jitter())
        for x, y in product(range(columns), range(rows))
    }
    segments = []
    for x, y in product(range(columns), range(rows)):
        for dx, dy, chance in ((1, 0, 0.85), (0, 1, 0.8), (1, 1, 0.15), (1, -1, 0.15)):
            if f"n{x + dx}{y + dy}" in nodes and draw.random() < chance:
                segment = Segment(
                    f"n{x}{y}", f"n{x + dx}{y + dy}", f"R{y}" if dx else f"C{x}", draw.random() < 0.9
                )
                segment = (
                    replace(segment, max_speed=draw.choice([1.5, 5.0])) if draw.random() < 0.1 else segment
                )
                segments.append(
                    replace(segment, max_wingspan=36.0) if rules and draw.random() < 0.1 else segment
                )
    for x in range(columns):
        pushback = draw.choice([None, None, 40.0]) if rules else None
        nodes[f"S{x}"] = Node(
            f"S{x}", x * pitch + jitter(), -0.4 * pitch - 30, is_stand=True, pushback=pushback
        )
        segments.append(Segment(f"S{x}", f"n{x}0"))
    top = [f"n{x}{rows - 1}" for x in range(columns)]
    if rules:
        nodes[top[-1]] = replace(nodes[top[-1]], exit_speed=15.0)
    runways = {"09/27": Runway("09/27", (-2000, (rows - 1) * pitch), (3000, (rows - 1) * pitch), tuple(top))}
    if rules and draw.random() < 0.5:
        runways["18/36"] = Runway("18/36", (pitch, 2500), (pitch, -2500), ("n11",))
    return Airport("Random", nodes, tuple(segments), runways)


def flight(draw, airport, number, rules, spread):
    stands = [name for name, node in airport.nodes.items() if node.is_stand]
    ends = [node for runway in airport.runways.values() for node in runway.nodes] + ["09", "27"] * rules
    stand, other = draw.sample(stands, 2)
    kind = draw.choice(["departure", "arrival"] * 3 + ["tow"] * rules)
    time, aircraft = TEN + draw.randint(0, spread), draw.choice(list(fleet()))
    mode = draw.choice([None, None, "one", "tug"]) if rules else None
    if kind == "arrival":
        return Flight(f"A{number}", kind, aircraft, draw.choice(ends), stand, time, mode=mode)
    if kind == "tow":
        return Flight(f"T{number}", kind, aircraft, stand, other, time)
    slot = None if rules and draw.random() < 0.4 else time + draw.randint(100, 500)
    return Flight(f"D{number}", kind, aircraft, stand, draw.choice(ends), time, slot, mode)


def settings(draw, rules):
    weights = {
        term: draw.choice([0, 0, 1, 200])
        for term in ("fuel", "NOx", "CO", "HC", "PM", "taxi_time", "finish_time")
    }
    return Settings(
        actions=Actions(full_after=draw.choice([5.0, 5.0, 0.5])),
        separation=Separation(
            time=draw.choice([30.0, 30.0, 10.0, 0.0]),
            distance=draw.choice([46.0, 46.0, 80.0, 0.0]) if rules else 0.0,
            runway=draw.choice([None, 40.0]) if rules else None,
        ),
        stands=Stands(occupancy=rules and draw.random() < 0.4, turnaround=200.0),
        planning=Planning(window=draw.choice([60.0, 300.0]), holding=draw.random() < 0.8),
        objective=Weights(**weights) if draw.random() < 0.7 else Weights(CO=1.0),
    )


def scenario(seed, flights=6, rules=True, spread=300, **size):
    draw = random.Random(seed)
    airport = layout(draw, rules, **size)
    start = TEN + draw.randint(0, 300)
    closures = [Closure(draw.choice(sorted(airport.taxiways)), start, start + 200)] * (
        rules and draw.random() < 0.4
    )
    base = Scenario(airport, fleet(), (), settings(draw, rules), MODES, tuple(closures))
    router = Router(base)
    drawn = (flight(draw, airport, number, rules, spread) for number in range(20 * flights))
    return replace(base, flights=tuple([f for f in drawn if router.fastest(f)][:flights]))


def in_one_window(drawn, **changes):
    planning = replace(drawn.settings.planning, window=7200.0, advance=3600.0, **changes)
    return replace(drawn, settings=replace(drawn.settings, planning=planning))


def disturbed(seed, kind=scenario, **options):
    """Half of the flights get an event, and sometimes a taxiway closes unannounced."""
    drawn, draw = replace(kind(seed, **options), closures=()), random.Random(seed)
    time = TEN + draw.randint(30, 300)
    closing = [Closing(time, draw.choice(sorted(drawn.airport.taxiways)), time, time + 150)] * (seed % 2)
    return replace(
        drawn, events=tuple(closing), settings=replace(drawn.settings, disturbances=Disturbances(0.5, seed))
    )


def operational(seed, flights=6, **options):
    """All rules together: strips, a runway that may need backtracking, pushback, and turnarounds."""
    drawn, draw = scenario(seed, flights=2 * flights, **options), random.Random(-seed)
    airport, runway = drawn.airport, drawn.airport.runways["09/27"]
    if draw.random() < 0.6:  # no taxiway along the runway
        segments = [s for s in airport.segments if not {s.start, s.end} <= set(runway.nodes)]
        airport = replace(airport, segments=tuple(segments))
    west, east = draw.choice([(-2000, 3000), (-300, 2900), (-1200, 1800)])
    ends = (RunwayEnd("09", displaced=draw.choice([0.0, 200.0])),)
    runway = replace(runway, start=(west, runway.start[1]), end=(east, runway.end[1]), ends=ends)
    usual = drawn.settings
    settings = replace(
        usual,
        planning=replace(usual.planning, rules="operational", foresight=draw.choice([None, None, 300.0])),
        runways=replace(usual.runways, strip=draw.choice([15.0, 40.0, 90.0])),
        stands=replace(usual.stands, pushback=draw.choice([0.0, 90.0]), engine_start=60.0),
    )
    closures = [closure for closure in drawn.closures if closure.taxiway in airport.taxiways]
    closures += [Closure("09/27", TEN + 200, TEN + 400)] * (draw.random() < 0.2)
    airport = replace(airport, runways={**airport.runways, runway.name: runway})
    drawn = replace(drawn, airport=airport, settings=settings, closures=tuple(closures))
    router = Router(drawn)
    kept = [flight for flight in drawn.flights if router.fastest(flight)][:flights]
    for inbound in [flight for flight in kept if flight.kind == "arrival"][:1]:
        outbound = Flight("R", "departure", inbound.aircraft, inbound.destination, "27", inbound.time + 120)
        kept += [replace(outbound, after=inbound.id)] * bool(router.fastest(outbound))
    return replace(drawn, flights=tuple(kept))
