"""Each form of a file's own rules, with a plan that breaks it and one that just keeps it."""

import random
from dataclasses import replace

import pytest
import shapely

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.airport import Airport, Node
from taxidsl.domain.events import Change, Stop
from taxidsl.domain.own_rules import Place
from taxidsl.domain.plan import Incident
from taxidsl.language.spelling import time
from taxidsl.verification import verify
from taxidsl.verification.pavement import Pavement
from tests.verification.plans import IN, OUT, TEN, field, fly, only, plan_of, stopped, visit_at

D1 = "departure D1: B738 from S1 to R ready 10:00\n"
D2 = "departure D2: B738 from S2 to R ready 10:00\n"
BY_B = "S1 a p q b R"
MIDDLE = "area middle { corners: [(300 m, -20 m), (400 m, -20 m), (400 m, 20 m), (300 m, 20 m)] }\n"


def judged(rules, route=OUT, **how):
    scenario = field(D1 + rules)
    return verify(scenario, plan_of(fly(scenario, "D1", route, **how)))


@pytest.mark.parametrize(
    ("rules", "code", "place"),
    [
        ("rule r: all avoid A", "avoid", "a -> m"),
        ("area spot { nodes: c }\nrule r: departures avoid spot", "avoid", "c"),
        (MIDDLE + "rule r: all avoid middle", "avoid", "m -> c"),
        ("rule r: all avoid turn A -> E", "avoid-turn", "b"),
        ("rule r: all use A only from c to m", "one-way", "a -> m"),
    ],
)
def test_what_a_rule_shuns(rules, code, place):
    breach = only(judged(rules), code)
    assert (breach.place, breach.flights, breach.under) == (place, ("D1",), "avoiding")
    assert "rule r keeps it" in breach.message
    assert judged(rules, BY_B).ok
    assert judged(rules + " or pay 60 s").notes == ("rule r, a preference, is broken 1 time, by 1 flight",)
    assert judged(rules + " or pay 60 s").ok
    assert judged(rules + " or pay 60 s", BY_B).notes == ("rule r, a preference, is never broken",)


@pytest.mark.parametrize(
    "rule",
    [
        "arrivals avoid A",
        "all avoid C",
        "all avoid turn E -> A",
        "all use A only from m to c",
        "all have priority 9",
    ],
)
def test_what_a_rule_leaves_alone(rule):
    assert judged(f"rule r: {rule}").ok


def test_hours_are_about_when_a_flight_is_there():
    flight = fly(field(D1), "D1", OUT)
    m, c, b = (visit_at(flight, node) for node in "mcb")
    enters, leaves = (m.leave + share * (c.arrive - m.leave) for share in (0.2, 0.6))
    for rule, first, last in (("avoid middle", enters, leaves), ("avoid turn A -> E", b.leave, b.leave)):
        text = f"{MIDDLE}rule r: all {rule} from "
        assert judged(f"{text}9:00 to {time(first)}").ok
        assert judged(f"{text}{time(last)} to 9:00").ok
        assert not judged(f"{text}22:00 to {time(first + 0.01)}").ok
        assert not judged(f"{text}{time(last - 0.01)} to 11:00").ok
    assert not judged("rule r: all avoid A from 9:00 to 11:00", start=TEN + 86_400).ok
    assert judged("rule r: all avoid A from 33:00 to 35:00").ok


def test_a_forced_stop_counts_as_being_there_and_an_incident_excuses_only_its_rule():
    scenario = field(f"{D1}{MIDDLE}rule r: all avoid middle from 10:05 to 11:00")
    flight, when = stopped(scenario, fly(scenario, "D1", OUT), "c", 0.4, 600)
    plan = plan_of(flight, events=(Stop(when, "D1", 600),))
    assert only(verify(scenario, plan), "avoid").time == TEN + 300
    for named, left in (("avoiding", 0), ("closures", 1)):
        incident = Incident(when, ("D1",), "it is stopped there", (named,))
        assert len(verify(scenario, replace(plan, incidents=(incident,))).unexcused) == left


def test_a_flight_that_is_sent_elsewhere_joins_a_group_only_then():
    rules = "group north { stands: S1 }\nrule r: north avoid middle\n"
    scenario = field(f"arrival A1: B738 from X to S2 at 10:00\n{MIDDLE}{rules}")
    flight = fly(scenario, "A1", IN.replace("S2", "S1"))
    for node, is_ok in (("m", True), ("b", False)):
        change = Change(visit_at(flight, node).arrive, "A1", destination="S1")
        assert verify(scenario, plan_of(flight, events=(change,))).ok == is_ok


def test_at_most():
    scenario = field(f"{D1}{D2}rule r: at most 1 of all in A")
    first = fly(scenario, "D1", OUT)
    on_a = visit_at(first, "b").arrive - visit_at(first, "a").leave

    def verdict(later, scenario=scenario):
        return verify(scenario, plan_of(first, fly(scenario, "D2", "S2 a m c b R", start=TEN + later)))

    assert verdict(on_a).ok
    breach = only(verdict(on_a - 0.01), "at-most")
    assert (breach.flights, breach.place) == (("D1", "D2"), "A")
    assert breach.message == "rule r allows at most 1 in it"
    assert verdict(90, field(f"{D1}{D2}rule r: at most 2 of all in A")).ok
    assert verdict(90, field(f"{D1}{D2}rule r: at most 1 of all in A from 10:04 to 11:00")).ok
    assert not verdict(90, field(f"{D1}{D2}rule r: at most 1 of all in A from 10:02:10 to 11:00")).ok


@pytest.mark.parametrize("knots", [8, 0.5])
def test_keep_below_holds_for_the_whole_segment_and_is_never_too_slow(knots):
    rules = f"{MIDDLE}rule r: all keep below {knots} kt in middle"
    flight = fly(field(D1), "D1", OUT)
    lost = 250 / (knots * KNOT) - (visit_at(flight, "c").arrive - visit_at(flight, "m").leave)
    assert judged(rules, slower={"c": lost}).ok
    breach = only(judged(rules, slower={"c": lost - 0.01}), "keep-below")
    assert breach.place == "m -> c"
    assert f"rule r keeps it below {knots} kt in middle" in breach.message
    assert judged(rules + " from 10:00:01 to 11:00").ok


def test_stop_at():
    rule = "rule r: departures stop at [m, p] for 8 min"
    assert judged(rule, holds={"m": 480}).ok
    assert judged(rule, BY_B, holds={"p": 500}).ok
    assert "it stops for 479.990 s" in only(judged(rule, holds={"m": 479.99}), "stop-at").message
    assert "rule r has it stop at p" in only(judged("rule r: all stop at p for 1 s"), "stop-at").message
    assert not judged(rule, holds={"c": 480}).ok
    assert judged(rule + " or pay 1 min").notes == ("rule r, a preference, is broken 1 time, by 1 flight",)


def test_the_holdover_runs_from_the_end_of_the_stop():
    flight = fly(field(D1), "D1", OUT, holds={"m": 480})
    needed = flight.end - visit_at(flight, "m").leave
    rule = f"rule r: departures stop at m for 8 min holdover {needed:.3f} s"
    assert judged(rule, holds={"m": 480}).ok
    assert (
        "rule r has a holdover"
        in only(judged(rule, holds={"m": 480}, slower={"R": 0.01}), "holdover").message
    )


def test_one_hold_serves_one_rule():
    rules = "rule r: all stop at [m, c] for 1 min\nrule s: all stop at m for 1 min"
    assert judged(rules, holds={"m": 60, "c": 60}).ok
    assert "another rule's" in only(judged(rules, holds={"m": 120}), "stop-at").message


def test_the_pavement_in_a_polygon_agrees_with_shapely():
    draw, compared = random.Random(1), 0
    while compared < 300:
        a, b, *corners = ((draw.randrange(6) * 100.0, draw.randrange(6) * 100.0) for _ in range(7))
        polygon, line = shapely.Polygon(corners), shapely.LineString([a, b])
        if a != b and polygon.is_valid:
            airport = Airport("", {"a": Node("a", *a), "b": Node("b", *b)}, ())
            parts = Pavement(airport, Place("x", corners=tuple(corners))).parts_of("a", "b")
            inside = sum(last - first for first, last in parts) * line.length
            assert inside == pytest.approx(line.intersection(polygon).length, abs=1e-6), (a, b, corners)
            compared += 1
