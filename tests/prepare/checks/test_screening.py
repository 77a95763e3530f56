import math
import random
from itertools import combinations

from taxidsl.domain.airport import Airport, Node, Segment
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.language.resolve.fleet import built_in
from taxidsl.network import Router
from taxidsl.prepare import load
from taxidsl.prepare.checks.screening import ample_times
from tests.support import reference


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


def test_the_screen_never_passes_what_the_router_would_not():
    proved = routed = stranded = 0
    for scenario in map(random_scenario, range(80)):
        ample, router = ample_times(scenario), Router(scenario)
        for flight in scenario.flights:
            least = router.least_time(flight)
            if flight.id in ample:
                assert least is not None
                assert least <= ample[flight.id] + 1e-6
            proved += flight.id in ample
            routed += least is not None
            stranded += least is None
    assert stranded > 50
    assert proved > 0.9 * routed


def test_the_screen_settles_every_flight_of_the_benchmark():
    scenario = load(reference("schiphol/schiphol.tx"))
    ample = ample_times(scenario)
    assert len(ample) == len(scenario.flights)
    assert all(f.time + ample[f.id] <= f.slot for f in scenario.flights if f.slot is not None)
