"""A real feed: aircraft that are not where their plans put them. The seeds are fixed."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from taxidsl import Planner, plan, verify
from taxidsl.apps.live.lines import lines_of, parse
from taxidsl.domain.events import Position, Stop
from taxidsl.domain.geo import to_geographic
from taxidsl.domain.settings import Crews
from taxidsl.simulation.crew import Crew
from taxidsl.simulation.ground import Ground
from taxidsl.simulation.habits import Habits
from tests.apps.live.test_events import flown, position
from tests.planner.random_airports import TEN, operational, scenario
from tests.planner.test_rules import field
from tests.support import CASES, airport

ORIGIN = 52.3, 4.76


def where(flight, time):
    """The node and the share at which a plan has the flight at that time."""
    leg = max([0, *(number for number, visit in enumerate(flight.visits[:-1]) if visit.leave <= time)])
    here, there = flight.visits[leg : leg + 2]
    return here.node, min(1, max(0, (time - here.leave) / (there.arrive - here.leave)))


def drawn_for(seed):
    return (operational if seed % 2 else scenario)(seed, flights=5)


@pytest.mark.parametrize("seed", [1, 3, 8, 26])
def test_a_report_of_being_late_from_each_flight_is_no_incident(seed):
    drawn, draw = drawn_for(seed), random.Random(seed)
    planner = Planner(drawn)
    for flight in plan(drawn).flights:
        time = draw.uniform(flight.start + 30, max(flight.end, flight.start + 31))
        planner.submit(Position(time, flight.id, *where(flight, time - draw.uniform(10, 30))))
    planner.advance_to(math.inf)
    planned = planner.plan()
    assert (planned.flown.source, planned.incidents, len(planned.flights)) == ("live", (), len(drawn.flights))
    assert verify(drawn, planned).ok


@pytest.mark.parametrize("seed", [1, 3, 8, 26, 143])
def test_after_reports_and_stops_every_breach_is_named_by_an_incident(seed):
    drawn, draw, now = drawn_for(seed), random.Random(seed), TEN
    planner = Planner(drawn)
    for _ in range(6):
        now += draw.randint(10, 120)
        planner.advance_to(now)
        if moving := [flight for flight in planner.clearances() if flight.start < now + 20]:
            flight = draw.choice(moving)
            seen = Position(now, flight.id, *where(flight, now + draw.choice([-40, -15, -5, 5, 15])))
            planner.submit(seen if draw.random() < 0.7 else Stop(now, flight.id, draw.choice([10, 60, 300])))
    planner.advance_to(math.inf)
    planned = planner.plan()
    assert planned.events
    assert len(planned.flights) == len(drawn.flights)
    assert verify(drawn, planned).unexcused == ()


def fed_by_real_crews(drawn, seed):
    """Simulated crews obey the tower, and send coordinates that are noisy, repeated or missing."""
    drawn = replace(
        drawn,
        airport=replace(drawn.airport, origin=ORIGIN),
        settings=replace(drawn.settings, crews=Crews(landing=0.0)),
    )
    planner, ground, draw = Planner(drawn), Ground(), random.Random(seed)
    while (now := planner.next_time) is not None:
        for flight, progress, _ in ground.move_on(now):
            route = ground.crews[flight].clearance.course.route
            points = [
                complex(drawn.airport.nodes[node].x, drawn.airport.nodes[node].y) for node in route.nodes
            ]
            point = np.interp(progress, route.timetable, np.repeat(points, 2))
            noisy = to_geographic(ORIGIN, draw.gauss(point.real, 3), draw.gauss(point.imag, 3))
            for _ in range(draw.choice([0, 1, 1, 1, 2])):
                planner.submit(Position(now, flight, latitude=noisy[0], longitude=noisy[1]))
        planner.step()
        for flight, clearance in planner._tracker.controller.radio.sent.items():
            if flight not in ground.crews:
                ground.add(Crew(drawn, clearance, Habits(drawn.settings.crews, seed, flight), now))
            ground.crews[flight].receive(clearance)
    ground.move_on(planner.now + 600)
    return drawn, planner.plan(), ground.tracks()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_noisy_feed_of_coordinates_gives_back_what_the_crews_flew(seed):
    drawn, planned, tracks = fed_by_real_crews(drawn_for(seed), seed)
    assert (planned.incidents, planned.refused) == ((), ())
    assert verify(drawn, planned).ok
    assert np.median([abs(flight.end - tracks[flight.id].times[-1]) for flight in planned.flights]) < 15


def test_an_aircraft_that_is_ahead_of_its_plan_is_normal():
    text = field("arrival A: B738 from r0 to S2 at 10:00")
    result, verdict = flown(text, position("A", "10:00:10", "r0", 0.5))
    assert (result.incidents, verdict.ok) == ((), True)
    assert result.flights[0].end < plan(airport(text)).flights[0].end - 5


def test_a_clearance_says_whom_to_give_way_to_and_a_departure_gets_steady_targets():
    for crews in ("", "crews {}"):
        planner = Planner(airport((CASES / "head_on.tx").read_text() + crews))
        lines = [line for update in planner.advance_to(math.inf) for line in lines_of(update)]
        (passing, *_) = (each for line in lines if line["type"] == "clearance" for each in line["give_way"])
        assert {"flight", "at", "clear", "until"} == set(passing)
        assert set(passing["at"]) == {"node", "share"}
        targets = [(line["start"], line["takeoff"]) for line in lines if line["type"] == "target"]
        assert bool(targets) == bool(crews)
        assert all(abs(step).max() >= 60 for step in np.diff(targets, axis=0)) if crews else not targets


@pytest.mark.parametrize("fields", ['"latitude": 52', '"latitude": 95, "longitude": 4', '"share": 0.5'])
def test_a_position_needs_a_node_or_sound_coordinates(fields):
    with pytest.raises(ValueError, match="latitude"):
        parse(f'{{"type": "position", "flight": "A", {fields}}}'.encode(), 0.0)
    assert parse(b'{"type": "position", "flight": "A", "latitude": -33.9, "longitude": -70.8}', 0.0).event
