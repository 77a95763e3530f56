"""Spoilt plans in which one flight is at fault."""

import math
from dataclasses import replace

import pytest

from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.verification import verify
from tests.verification.plans import (
    IN,
    LAYOUT,
    OUT,
    TEN,
    field,
    fly,
    only,
    plan_of,
    priced,
    rules,
    visit_at,
    with_visit,
)

D1 = "departure D1: B738 from S1 to R ready 10:00 slot 10:10"
A1 = "arrival A1: E190 from X to S2 at 10:00"


@pytest.fixture(scope="module")
def departing():
    return field(D1)


@pytest.fixture(scope="module")
def arriving():
    return field(A1)


@pytest.mark.parametrize("holds", [{}, {"m": 2.0}, {"a": 0.4, "c": 60.0}])
def test_the_fastest_plan_passes(departing, holds):
    verdict = verify(departing, plan_of(fly(departing, "D1", OUT, holds=holds)))
    assert str(verdict) == "OK: 1 flight over the whole schedule, no rule is broken (the paper's rules)"


@pytest.mark.parametrize("node", ["a", "m", "c", "R"], ids=["lag", "turn", "after a hold", "last"])
def test_five_milliseconds_too_fast(departing, node):
    planned = fly(departing, "D1", OUT, holds={"m": 2.0}, slower={node: -0.005})
    breach = only(verify(departing, plan_of(planned)), "too-fast")
    before = planned.visits[planned.route.index(node) - 1]
    assert (breach.flights, breach.place, breach.time) == (("D1",), f"{before.node} -> {node}", before.leave)


def test_too_slow(arriving):
    spare = 500 / 2 - 500 / (16 * 1852 / 3600)
    slow = fly(arriving, "A1", IN, slower={"c": spare})
    assert verify(arriving, plan_of(slow)).ok
    slower = fly(arriving, "A1", IN, slower={"c": spare + 0.005})
    breach = only(verify(arriving, plan_of(slower)), "too-slow")
    assert str(breach).startswith("breach[too-slow]: 10:00:17 A1 at b -> c: too slow")


def test_a_taxiway_speed_limit_binds(arriving):
    limited = field(A1, LAYOUT.replace("X -> b -> R", "X -> b -> R { max_speed: 1 m/s }"))
    assert only(verify(limited, plan_of(fly(arriving, "A1", IN))), "too-fast").place == "X -> b"
    assert verify(limited, plan_of(fly(limited, "A1", IN))).ok


def test_only_a_high_speed_exit_may_be_taken_fast(arriving):
    rapid = field(A1, LAYOUT.replace("(1100 m, -100 m)", "(1100 m, -100 m) { exit_speed: 30 kt }"))
    plan = plan_of(fly(rapid, "A1", IN))
    assert verify(rapid, plan).ok
    assert rules(verify(arriving, plan)) == {"too-fast", "emissions"}


@pytest.mark.parametrize(
    ("route", "place", "words"),
    [
        ("S1 a c b R", "a -> c", "no such segment"),
        ("S1 a m c s R", "c -> s", "one-way"),
        ("S1 a m nowhere b R", "nowhere", "no such node"),
    ],
)
def test_off_the_taxiways(departing, route, place, words):
    planned = fly(departing, "D1", OUT)
    names = route.split()
    visits = [
        replace(visit, node=node) for visit, node in zip(planned.visits[-len(names) :], names, strict=True)
    ]
    verdict = verify(departing, plan_of(replace(planned, visits=tuple(visits))))
    assert any((b.rule, b.place) == ("route", place) and words in b.message for b in verdict.breaches)


def test_a_loop_through_a_stand(departing):
    verdict = verify(departing, plan_of(fly(departing, "D1", "S1 a S2 a m c b R")))
    assert {(breach.place, breach.message) for breach in verdict.breaches} >= {
        ("S2", "it passes through a stand"),
        ("a", "it passes this node a second time"),
    }


def test_sharp_turns_are_allowed_only_beside_a_stand():
    strict = field(f"{D1}\nmode turn {{ at_most: 40 deg }}")
    verdict = verify(strict, plan_of(fly(strict, "D1", OUT)))
    assert [(breach.rule, breach.place) for breach in verdict.breaches] == [("route", "b")]


def test_wrong_ends(departing):
    assert only(verify(departing, plan_of(fly(departing, "D1", "S2 a m c b R"))), "ends").place == "S2"
    assert only(verify(departing, plan_of(fly(departing, "D1", "S1 a m c b"))), "ends").place == "b"


def test_missing_repeated_and_unknown_flights(departing):
    planned = fly(departing, "D1", OUT)
    missing = only(verify(departing, plan_of()), "missing-flight")
    assert (missing.flights, missing.place, missing.time) == (("D1",), "S1", TEN)
    assert only(verify(departing, plan_of(planned, planned)), "repeated-flight").flights == ("D1",)
    stranger = replace(planned, id="D9")
    assert only(verify(departing, plan_of(planned, stranger)), "unknown-flight").flights == ("D9",)


@pytest.mark.parametrize("change", [{"aircraft": "E190"}, {"aircraft": "?"}, {"kind": "arrival"}])
def test_wrong_type_or_kind(departing, change):
    planned = replace(fly(departing, "D1", OUT), **change)
    assert only(verify(departing, plan_of(planned)), "wrong-flight").flights == ("D1",)


@pytest.mark.parametrize("key", EMISSION_KEYS)
@pytest.mark.parametrize("factor", [1.001, 0.999, 0.0, math.nan, math.inf])
def test_wrong_emissions(departing, key, factor):
    planned = fly(departing, "D1", OUT)
    masses = {**planned.emissions, key: planned.emissions[key] * factor}
    assert key in only(verify(departing, plan_of(replace(planned, emissions=masses))), "emissions").message
    assert key in only(verify(departing, replace(plan_of(planned), totals=masses)), "totals").message


def test_emissions_may_be_rounded_but_not_left_out(departing):
    planned = fly(departing, "D1", OUT)
    rounded = replace(planned, emissions={key: round(mass, 2) for key, mass in planned.emissions.items()})
    assert verify(departing, replace(plan_of(rounded), totals=planned.emissions)).ok
    assert "nothing" in only(verify(departing, plan_of(replace(planned, emissions={}))), "emissions").message


@pytest.mark.parametrize(
    "change", [{"arrive": math.nan}, {"leave": math.inf}, {"arrive": 0.0}, {"leave": 0.0}, {"leave": 1e300}]
)
def test_impossible_times(departing, change):
    planned = with_visit(fly(departing, "D1", OUT), "c", **change)
    assert only(verify(departing, plan_of(planned)), "times").place == "c"


def test_no_waiting_at_the_ends(departing):
    planned = with_visit(fly(departing, "D1", OUT), "S1", arrive=TEN)
    assert only(verify(departing, plan_of(planned)), "times").place == "S1"


@pytest.mark.parametrize(
    ("via", "rule"),
    [
        ([(40, 0.5), (30, 0.6)], "via"),
        ([(30, 0.5), (40, 0.4)], "via"),
        ([(40, 1.5)], "via"),
        ([(-1, 0.0)], "via"),
        ([(40, math.nan)], "via"),
        ([(10, 0.5)], "too-fast"),
        ([(40, 0.1)], "too-slow"),
        ([(35, 0.5), (45, 0.5)], "stop"),
        ([(35, 0.5), (50, 0.6)], None),
    ],
)
def test_changes_of_pace(departing, via, rule):
    planned = fly(departing, "D1", OUT, slower={"b": 40.0})
    left = visit_at(planned, "c").leave
    planned = priced(departing, with_visit(planned, "b", via=tuple((left + t, share) for t, share in via)))
    assert rules(verify(departing, plan_of(planned))) == {rule} - {None}


def test_rounding_does_not_add_up_over_many_changes_of_pace(departing):
    planned = fly(departing, "D1", OUT, slower={"b": -0.5})
    left, reached = visit_at(planned, "c").leave, visit_at(planned, "b").arrive
    via = tuple((left + (reached - left) * i / 100, i / 100) for i in range(1, 100))
    assert only(verify(departing, plan_of(with_visit(planned, "b", via=via))), "too-fast").place == "c -> b"


def test_early_is_a_breach_and_late_is_listed(departing, arriving):
    def judged(scenario, name, route, **when):
        return verify(scenario, plan_of(fly(scenario, name, route, **when)))

    assert judged(departing, "D1", OUT, end=TEN + 590).ok
    assert only(judged(departing, "D1", OUT, end=TEN + 589.99), "early").place == "R"
    assert only(judged(arriving, "A1", IN, start=TEN - 0.01), "early").place == "X"
    assert not judged(departing, "D1", OUT, end=TEN + 610).late
    for verdict in (judged(departing, "D1", OUT, end=TEN + 615), judged(arriving, "A1", IN, start=TEN + 5)):
        assert verdict.ok
        assert [late.seconds for late in verdict.late] == [pytest.approx(5)]
        assert str(verdict).startswith("late: ")


def test_leaving_before_ready():
    hurried = field("departure D1: B738 from S1 to R ready 10:00 slot 10:01")
    assert only(verify(hurried, plan_of(fly(hurried, "D1", OUT))), "early").place == "S1"
