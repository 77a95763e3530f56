"""Aircraft that are not where their plans put them. The seeds are fixed."""

import math
import random

import pytest

from taxidsl import Planner, verify
from taxidsl.domain.events import Position, Stop
from tests.apps.live.test_events import flown, position
from tests.planner.random_airports import TEN, operational, scenario
from tests.planner.test_rules import field


def sighting(draw, flight, now):
    """The flight is seen where its plan has it some seconds earlier or later."""
    time = now + draw.choice([-40, -15, -5, 5, 15])
    leg = max([0, *(number for number, visit in enumerate(flight.visits[:-1]) if visit.leave <= time)])
    here, there = flight.visits[leg : leg + 2]
    share = min(1, max(0, (time - here.leave) / (there.arrive - here.leave)))
    if draw.random() < 0.7:
        return Position(now, flight.id, here.node, share)
    return Stop(now, flight.id, draw.choice([10, 60, 300]))


@pytest.mark.parametrize("seed", [1, 3, 8, 26, 143])
def test_after_reports_and_stops_every_breach_is_named_by_an_incident(seed):
    drawn = (operational if seed % 2 else scenario)(seed, flights=5)
    planner, draw, now = Planner(drawn), random.Random(seed), TEN
    for _ in range(6):
        now += draw.randint(10, 120)
        planner.advance_to(now)
        if moving := [flight for flight in planner.clearances() if flight.start < now + 20]:
            planner.submit(sighting(draw, draw.choice(moving), now))
    planner.advance_to(math.inf)
    planned = planner.plan()
    assert planned.events
    assert len(planned.flights) == len(drawn.flights)
    assert verify(drawn, planned).unexcused == ()


def test_an_aircraft_seen_ahead_of_its_top_speed_is_an_incident_that_excuses_the_breach():
    text = field("arrival A: B738 from r0 to S2 at 10:00")
    result, verdict = flown(text, position("A", "10:00:10", "r0", 0.5))
    assert [(incident.flights, incident.rules) for incident in result.incidents] == [(("A",), ("speed",))]
    assert (verdict.ok, verdict.unexcused) == (False, ())
