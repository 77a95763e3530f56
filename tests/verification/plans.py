"""Small airports, and plans for them that are put together without the planner."""

from dataclasses import replace

from typer.testing import CliRunner

from taxidsl import loads
from taxidsl.apps.cli import app
from taxidsl.domain.emissions.ledger import emitted_by, reported
from taxidsl.domain.emissions.legs import legs_of
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.plan import EMISSION_KEYS, FlightPlan, Flown, Plan, Unimpeded, Visit
from taxidsl.outputs.formats.plan_file import dumps
from tests.support import CASES

TEN = 36000.0
FLEET = (CASES / "common.tx").read_text().partition("\nseparation")[0]

#   S1              n                  R
#     \             |                 /
#      a ---- m --- c ------------- b
#     / \           |              / \
#   S2   p ---------|------------ q   X
#                   s
LAYOUT = """
airport "Test field"
stand S1 at (-100 m, 100 m)
stand S2 at (-100 m, -100 m)
node a at (0 m, 0 m)
node m at (250 m, 0 m)
node c at (500 m, 0 m)
node b at (1000 m, 0 m)
node R at (1100 m, 100 m)
node X at (1100 m, -100 m)
node p at (150 m, -120 m)
node q at (850 m, -120 m)
stand n at (500 m, 500 m)
node s at (500 m, -500 m)
taxiway: S1 <-> a <-> S2
taxiway A: a <-> m <-> c <-> b
taxiway E: X -> b -> R
taxiway B: a <-> p <-> q <-> b
taxiway C: s -> c <-> n
"""
OUT, IN, ACROSS = "S1 a m c b R", "X b c m a S2", "s c n"


def text_of(text, layout=LAYOUT):
    return f"{FLEET}\n{layout}\n{text}\n"


def field(text, layout=LAYOUT):
    return loads(text_of(text, layout))


def fly(scenario, name, route, *, start=None, end=None, holds=None, slower=None):
    """As fast as the rules allow, but for `holds` at nodes and `slower` seconds on the way to nodes."""
    flight, route, holds, slower = scenario.flights_by_id[name], route.split(), holds or {}, slower or {}
    performance = performance_of(scenario, flight)
    times, lag = [(0.0, 0.0)], 0.0
    for node, leg in zip(route[1:], legs_of(scenario, flight, route), strict=True):
        arrive = times[-1][1] + leg.least + lag + slower.get(node, 0.0)
        times.append((arrive, arrive + holds.get(node, 0.0)))
        lag = performance.lag * performance.breakaway_share(holds.get(node, 0.0))
    if start is None:
        end = flight.slot if end is None else end
        start = flight.time if end is None else end - times[-1][0]
    visits = (
        Visit(node, round(start + arrive, 3), round(start + leave, 3))
        for node, (arrive, leave) in zip(route, times, strict=True)
    )
    return priced(scenario, FlightPlan(name, flight.kind, flight.aircraft, tuple(visits), {}))


def priced(scenario, planned):
    emitted = emitted_by(
        scenario, scenario.flights_by_id[planned.id], planned.visits, pushback=planned.pushback
    )
    return replace(planned, emissions=reported(emitted, scenario.settings.constants))


def with_visit(planned, node, /, **changes):
    visits = (replace(visit, **changes) if visit.node == node else visit for visit in planned.visits)
    return replace(planned, visits=tuple(visits))


def visit_at(planned, node):
    return planned.visits[planned.route.index(node)]


def stopped(scenario, planned, node, share, seconds):
    """Stand still at `share` of the way to `node`. Returns the flight, and when it stopped."""
    i = planned.route.index(node)
    left, reached = planned.visits[i - 1].leave, planned.visits[i].arrive
    time = round(left + share * (reached - left), 3)
    rest = [replace(v, arrive=v.arrive + seconds, leave=v.leave + seconds) for v in planned.visits[i:]]
    rest[0] = replace(rest[0], via=((time, share), (time + seconds, share)))
    return priced(scenario, replace(planned, visits=(*planned.visits[:i], *rest))), time


def beside(planned, alone):
    return replace(planned, unimpeded=Unimpeded(alone.route, alone.start, alone.end, alone.emissions))


def plan_of(*flights, **more):
    totals = {key: sum(flight.emissions.get(key, 0.0) for flight in flights) for key in EMISSION_KEYS}
    return Plan("Test field", flights, totals, **more)


def flown_day():
    """A scenario, and its one flight with a pushback 75 s short, 20 s of slow taxiing, and a stop of 40 s."""
    scenario = field(
        "departure D1: B738 from S1 to R ready 10:00\nstands { pushback: 2 min, engine_start: 1 min }"
    )
    planned = fly(scenario, "D1", OUT)
    flown = replace(
        fly(scenario, "D1", OUT, slower={"a": -75, "m": -5, "c": 25}), pushback=45.0, planned=planned
    )
    flown, _ = stopped(scenario, beside(flown, planned), "b", 0.5, 40)
    return scenario, plan_of(flown, flown=Flown("simulated", 7))


def rules(verdict):
    return {breach.rule for breach in verdict.breaches}


def only(verdict, rule):
    """The first breach, where every breach is of this rule."""
    assert rules(verdict) == {rule}, str(verdict)
    return verdict.breaches[0]


def saved(folder, text, plan, layout=LAYOUT):
    """The paths of the airport's file and the plan's."""
    (folder / "field.tx").write_text(text_of(text, layout), encoding="utf-8")
    (folder / "plan.json").write_text(dumps(plan))
    return folder / "field.tx", folder / "plan.json"


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
