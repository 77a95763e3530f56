"""Each form of a file's own rules is kept, where breaking it would be cheaper."""

from dataclasses import replace

import pytest

from taxidsl import InputError, compile, plan, verify
from tests.support import airport

TEN = 36_000
# A is the short way from the apron to R, and B goes round by the pads. C leads from the middle of A to B.
FIELD = """
stand S1 at (-150 m, 100 m)
stand S2 at (-150 m, -100 m)
stand S3 at (-250 m, 0 m)
node w at (0 m, 0 m)
node m at (600 m, 0 m)
node e at (1200 m, 0 m)
node R at (1500 m, 0 m)
node pad1 at (600 m, 200 m)
node pad2 at (600 m, -260 m)
taxiway: S1 <-> w
taxiway: S2 <-> w
taxiway: S3 <-> w
taxiway A: w <-> m <-> e
taxiway B: w <-> pad1 <-> e
taxiway C: w <-> pad2 <-> e
taxiway E: e <-> R
area middle { nodes: [m] }
area lane { taxiways: [A] }
area everywhere { taxiways: [A, B, C] }
area south { corners: [(300 m, 50 m), (900 m, 50 m), (900 m, -400 m), (300 m, -400 m)] }
objective { fuel: 1, NOx: 1, HC: 0 }
"""
ONE = "departure D1: B738 from S1 to R ready 10:00\n"
TWO = ONE + "departure D2: B738 from S2 to R ready 10:00:01\n"
THREE = TWO + "departure D3: B738 from S3 to R ready 10:00:02\n"
SEARCHES = [{}, {"search": "sequential"}, {"search": "exact"}, {"rules": "operational"}]


def planned(text, **options):
    scenario = airport(FIELD + text)
    result = plan(scenario, **options)
    assert verify(scenario, result).ok
    return {flight.id: flight for flight in result.flights}


def nodes(flight):
    return [visit.node for visit in flight.visits]


def visit(flight, node):
    return flight.visits[nodes(flight).index(node)]


def pad_of(flight):
    return max(flight.visits, key=lambda visit: visit.leave - visit.arrive)


@pytest.mark.parametrize(
    "rule",
    [
        "all avoid A",
        "departures avoid south",
        "all avoid middle from 9:00 to 11:00",
        "all avoid turn A -> E",
        "all avoid turn A -> E from 9:00 to 11:00",
        "all use A only from e to w",
        "at most 1 of all in everywhere",
        "all keep below 8 kt in everywhere",
        "departures stop at [pad1, pad2] for 8 min",
    ],
)
def test_the_cheapest_plan_breaks_the_rule_and_the_plan_under_it_does_not(rule):
    free, ruled = plan(airport(FIELD + TWO)), airport(f"{FIELD}{TWO}rule mine: {rule}")
    assert all("mine" in str(breach) for breach in verify(ruled, free).breaches)
    assert not verify(ruled, free).ok
    for options in SEARCHES:
        assert verify(ruled, plan(ruled, **options)).ok


def test_a_rule_leaves_other_flights_and_other_hours_alone():
    flights = planned(
        """group big { wake: [heavy] }
        rule r: big avoid A from 10:00 to 11:00
        departure light: B738 from S1 to R ready 10:00
        departure heavy: B77W from S2 to R ready 10:20
        departure later: B77W from S3 to R ready 11:00"""
    )
    assert {name: "m" in nodes(flight) for name, flight in flights.items()} == {
        "light": True,
        "heavy": False,
        "later": True,
    }


def test_with_no_way_round_a_flight_waits_at_its_stand_for_the_hours_to_end():
    flight = planned(ONE + "rule r: all avoid E from 9:00 to 10:30")["D1"]
    assert visit(flight, "e").leave == pytest.approx(TEN + 1800, abs=0.1)
    assert flight.start > TEN + 1500


@pytest.mark.parametrize("form", ["avoid A", "avoid turn A -> E", "use A only from e to w"])
@pytest.mark.parametrize(("price", "keeps_it"), [("1 s", False), ("5 min", True)])
def test_a_preference_is_kept_where_that_costs_less_than_its_price(form, price, keeps_it):
    flight = planned(f"{ONE}rule r: all {form} or pay {price}")["D1"]
    assert ("m" not in nodes(flight)) == keeps_it


@pytest.mark.parametrize("options", SEARCHES, ids=str)
def test_three_flights_share_two_pads_and_the_third_queues(options):
    flights = planned(THREE + "rule ice: departures stop at [pad1, pad2] for 8 min", **options)
    first, second, third = sorted(map(pad_of, flights.values()), key=lambda stop: stop.arrive)
    assert {first.node, second.node} == {"pad1", "pad2"}
    assert second.arrive < first.leave < third.arrive
    assert all(stop.leave - stop.arrive == pytest.approx(480, abs=0.01) for stop in (first, second, third))


@pytest.mark.parametrize("options", SEARCHES, ids=str)
def test_within_its_holdover_a_flight_waits_before_the_pad_and_not_after(options):
    text = ONE + "closure E from 10:00 to 10:40\nrule ice: all stop at pad1 for 5 min holdover 3 min"
    flight = planned(text, **options)["D1"]
    assert flight.end >= TEN + 2400
    assert flight.end - visit(flight, "pad1").leave <= 180.01


def test_a_stop_that_outlasts_the_holdover_is_an_incident_that_names_the_rule():
    scenario = airport(
        f"{FIELD}{ONE}rule ice: all stop at pad1 for 1 min holdover 3 min\nevent 10:03: D1 stops for 10 min"
    )
    result = plan(scenario)
    assert [incident.message for incident in result.incidents] == ["D1 outlasts the holdover of rule ice"]
    verdict = verify(scenario, result)
    assert (verdict.ok, verdict.unexcused) == (False, ())


@pytest.mark.parametrize("options", [{}, {"search": "exact"}, {"rules": "operational"}], ids=str)
def test_a_flight_with_priority_goes_first(options):
    usual = planned(TWO, **options)
    last = max(usual.values(), key=lambda flight: flight.end).id
    flights = planned(
        f"{TWO}group medevac {{ flights: [{last}] }}\nrule r: medevac have priority 10", **options
    )
    assert min(flights.values(), key=lambda flight: flight.end).id == last


@pytest.mark.parametrize("options", SEARCHES, ids=str)
def test_where_NOx_counts_for_more_a_flight_goes_round(options):
    assert "m" in nodes(planned(ONE + "rule r: NOx counts 1.01 x in south", **options)["D1"])
    assert "pad1" in nodes(planned(ONE + "rule r: NOx counts 5 x in south", **options)["D1"])


def test_time_that_has_to_be_lost_is_lost_where_it_counts_least():
    text = """arrival A: B738 from R to S1 at 10:00
    rule one: all avoid B
    rule other: all avoid C
    area gate { nodes: [w, S1] }
    rule wait: all avoid gate from 9:00 to 10:04
    area half { nodes: [%s] }
    rule homes: fuel counts 10 x in half"""
    east, west = (planned(text % half)["A"] for half in ("R, e, m", "m, w"))
    assert visit(east, "m").leave + 30 < visit(west, "m").leave


@pytest.mark.parametrize(
    "rule",
    [
        "at most 2 of all in everywhere from 10:01 to 10:05",
        "departures stop at [pad1, pad2] for 2 min holdover 150 s",
        "fuel counts 3 x in south",
        "all avoid turn A -> E from 10:00 to 10:03",
    ],
)
def test_one_program_for_the_period_equals_exact(rule):
    scenario = airport(f"{FIELD}{THREE}planning {{ window: 1 h }}\nrule r: {rule}")
    whole, exact = compile(scenario).solve(), plan(scenario, search="exact")
    assert whole.totals["objective"] == pytest.approx(exact.totals["objective"], rel=1e-5)


def test_rules_that_together_leave_no_way_are_named_and_no_others():
    ruled = airport(FIELD + "rule ice: all stop at pad1 for 1 min\nrule c: all avoid C\nrule b: all avoid B")
    with pytest.raises(InputError, match="the rules b and ice together leave it no way"):
        plan(replace(ruled, flights=airport(FIELD + ONE).flights))


def test_hours_that_begin_after_the_last_scheduled_time_still_hold():
    flight = planned(ONE + "rule r: all avoid E from 10:01 to 10:30")["D1"]
    assert visit(flight, "e").leave == pytest.approx(TEN + 1800, abs=0.1)
