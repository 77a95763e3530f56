"""Seeded small airports whose files have rules of their own."""

import random
from dataclasses import replace

from taxidsl.domain import own_rules as own
from taxidsl.network import Router
from tests.planner.random_airports import TEN, operational, scenario

GROUPS = [*own.BUILT_IN_GROUPS.values(), own.EVERYONE, own.EVERYONE, own.Group("big", aircraft=("B7*",))]
FORMS = (
    own.Avoid,
    own.AvoidTurn,
    own.OneWay,
    own.AtMost,
    own.KeepBelow,
    own.StopAt,
    own.Priority,
    own.Counts,
)


def place(draw, airport):
    junctions = sorted(name for name, node in airport.nodes.items() if not node.is_stand)
    middle, reach = airport.nodes[draw.choice(junctions)], draw.uniform(20, 120)
    corners = tuple(
        (middle.x + dx * reach, middle.y + dy * reach) for dx, dy in ((-1, -1), (1.2, -0.8), (0, 1))
    )
    return draw.choice(
        [
            own.Place("lane", taxiways=(draw.choice(sorted(airport.taxiways)),)),
            own.Place("spot", nodes=tuple(draw.sample(junctions, 2))),
            own.Place("patch", corners=corners),
        ]
    )


def form(draw, airport, kind):
    taxiways = sorted(airport.taxiways)
    if kind is own.AvoidTurn:
        return kind(*draw.sample(taxiways, 2))
    if kind is own.OneWay:
        taxiway, forward = draw.choice(taxiways), draw.random() < 0.5
        against = tuple(sorted(step for step in airport.taxiways[taxiway] if (step[0] < step[1]) == forward))
        return kind(taxiway, "a", "b", against)
    if kind is own.StopAt:
        pads = draw.sample(["n00", "n10", "n20", "n30", "n01", "n21", "n31"], 2)
        return kind(tuple(pads), draw.choice([3.0, 60.0, 240.0]), draw.choice([None, 150.0, 400.0]))
    if kind is own.Priority:
        return kind(draw.choice([0.2, 10.0]))
    first = {
        own.Avoid: (),
        own.AtMost: (draw.choice([1, 1, 2]),),
        own.KeepBelow: (draw.choice([1.0, 4.0]),),
        own.Counts: (draw.choice(["fuel", "NOx", "CO"]), draw.choice([0.5, 5.0])),
    }
    return kind(*first[kind], place(draw, airport))


def rule(draw, airport, kind, name):
    start = TEN + draw.randint(-100, 300)
    hours = draw.choice([None, None, own.Hours(start, start + draw.randint(100, 600))])
    has_a_price = kind in (own.Avoid, own.AvoidTurn, own.OneWay, own.StopAt) and draw.random() < 0.25
    price = draw.choice([10.0, 300.0]) if has_a_price else None
    return own.OwnRule(name, draw.choice(GROUPS), form(draw, airport, kind), hours, price)


def ruled(seed, flights=5, count=4, **options):
    """Each rule is drawn again until it concerns somebody and leaves everybody a way."""
    drawn = (operational if seed % 2 else scenario)(seed, flights=flights, **options)
    draw = random.Random(f"rules {seed}")
    for number in range(count):
        kind = FORMS[(seed // 2 * count + number) % len(FORMS)]
        for _ in range(10):
            new = rule(draw, drawn.airport, kind, f"r{number}")
            tried = replace(drawn, own_rules=(*drawn.own_rules, new))
            router = Router(tried)
            concerned = [flight for flight in tried.flights if new in tried.own_rules_of(flight)]
            if concerned and all(map(router.fastest, concerned)):
                drawn = tried
                break
    return drawn
