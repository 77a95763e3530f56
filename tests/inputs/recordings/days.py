"""Days at the test field, whose every time is known."""

from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path

from typer.testing import CliRunner

from taxidsl.apps.cli import app
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan, Plan, Visit
from taxidsl.prepare import load

FIELD = Path(__file__).with_name("field.tx")
IN, OUT = "exit a4 a3 a2 S2", "S2 a2 a1 a0 b0 west"


@cache
def field():
    return load(FIELD)


def taxiing(name, route, start, speed=8.0, holds=None, pushback=100.0, aircraft="B738"):
    """Returns a flight and what it did, at a steady speed and with `holds` at some nodes."""
    airport, nodes = field().airport, route.split()
    departs = airport.nodes[nodes[0]].is_stand
    visits = [Visit(nodes[0], start, start)]
    for step in pairwise(nodes):
        seconds = pushback if departs and len(visits) == 1 else airport.length(*step) / speed
        arrive = visits[-1].leave + seconds
        visits.append(Visit(step[1], arrive, arrive + (holds or {}).get(step[1], 0)))
    kind = "departure" if departs else "arrival"
    return Flight(name, kind, aircraft, nodes[0], nodes[-1], start), FlightPlan(
        name, kind, aircraft, tuple(visits)
    )


def day(*movements):
    flights, flown = zip(*movements, strict=True)
    return replace(field(), flights=flights), Plan("Field", flown)


def command(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)))
    assert done.exception is None or isinstance(done.exception, SystemExit), done.exception
    return done
