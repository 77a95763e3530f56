import math
import random
from itertools import combinations

import pytest

from taxidsl.domain.airport import Airport, Node, Segment
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.language.resolve.fleet import built_in
from taxidsl.network import Router
from taxidsl.network.reach import Reach
from taxidsl.prepare import load
from tests.support import reference
from tests.verification.plans import field


def random_scenario(seed):
    rng = random.Random(seed)
    spans = [math.inf] * 6 + [36.0]
    nodes = [
        Node(
            f"n{i}",
            rng.uniform(0, 900),
            rng.uniform(0, 900),
            i < 3,
            rng.choice(spans),
            rng.choice([None, 60]),
        )
        for i in range(10)
    ]
    names = [node.name for node in nodes]
    segments = [
        Segment(
            *rng.sample(pair, 2), None, rng.random() < 0.7, rng.choice([math.inf, 3.0]), rng.choice(spans)
        )
        for pair in rng.sample(list(combinations(names, 2)), 18)
    ]
    kinds, types = ["departure", "arrival", "tow"], ["B738", "B77W"]
    flights = [
        Flight(f"F{i}", rng.choice(kinds), rng.choice(types), *rng.sample(names, 2), 0) for i in range(12)
    ]
    airport = Airport("random", dict(zip(names, nodes, strict=True)), tuple(segments))
    return Scenario(airport, built_in().aircraft, tuple(flights))


def test_the_quick_walk_never_passes_what_the_router_would_not():
    routed = stranded = 0
    for scenario in map(random_scenario, range(80)):
        reach, router = Reach(scenario), Router(scenario)
        for flight in scenario.flights:
            least = router.least_time(flight)
            assert reach.has_route(flight) == (least is not None)
            if least is not None:
                assert least == reach.least(flight) <= reach.ample(flight) + 1e-6
            routed += least is not None
            stranded += least is None
    assert min(routed, stranded) > 50


def test_the_benchmark_needs_no_router():
    scenario = load(reference("schiphol/schiphol.tx"))
    reach = Reach(scenario)
    assert all(map(reach.has_route, scenario.flights))
    assert all(f.time + reach.ample(f) <= f.slot for f in scenario.flights if f.slot is not None)
    assert "router" not in vars(reach)


@pytest.mark.parametrize(
    ("rule", "has_route"), [("at most 1 of all in A", True), ("all avoid B", True), ("all avoid E", False)]
)
def test_the_quick_walk_heeds_the_rules_of_the_file(rule, has_route):
    scenario = field(f"departure D1: B738 from S1 to R ready 10:00\nrule r: {rule}")
    reach = Reach(scenario)
    assert reach.has_route(scenario.flights[0]) == has_route
    assert ("router" not in vars(reach)) == has_route
