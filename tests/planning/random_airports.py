"""Seeded small airports, with traffic dense enough to conflict and every operating rule on the draw."""

import random
from dataclasses import replace
from functools import cache
from itertools import product

from taxidsl import load
from taxidsl.domain.aircraft import TaxiMode
from taxidsl.domain.airport import Airport, Closure, Node, Runway, Segment
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.events import Closing
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Actions, Disturbances, Planning, Separation, Settings, Stands, Weights
from taxidsl.routing import Router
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


def disturbed(seed, **options):
    """Half of the flights get an event, and sometimes a taxiway closes unannounced."""
    drawn, draw = replace(scenario(seed, **options), closures=()), random.Random(seed)
    time = TEN + draw.randint(30, 300)
    closing = [Closing(time, draw.choice(sorted(drawn.airport.taxiways)), time, time + 150)] * (seed % 2)
    return replace(
        drawn, events=tuple(closing), settings=replace(drawn.settings, disturbances=Disturbances(0.5, seed))
    )
