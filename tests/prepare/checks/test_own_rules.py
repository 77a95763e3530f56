"""Rules of a file's own that leave a flight no way."""

import pytest

import taxidsl
from taxidsl.domain.diagnostic import InputError
from tests.support import findings
from tests.verification.plans import field

FLIGHTS = """
allow dead-end, crossing-segments, idle-rule
departure D1: B738 from S1 to R ready 10:00 slot 10:05
rule bystander: all avoid C
"""


def named(finding):
    return {span.text.split()[1].rstrip(":") for span, _ in finding.related if span.text.startswith("rule")}


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("rule r: all avoid E", "rule r leaves it no way"),
        ("rule r: all avoid A\nrule s: all avoid turn B -> E", "r and s together"),
        ("rule r: all avoid A\nrule s: departures stop at m for 1 min", "r and s together"),
        ("rule r: all use A only from b to a\nrule s: all use B only from b to a", "r and s together"),
        ("rule r: all stop at [m, c] for 1 min holdover 30 s", "shorter than the taxi"),
        ("rule r: all avoid E from 6:00 to 22:00\nrule s: all avoid E from 22:00 to 6:00", "at any hour"),
    ],
)
def test_check_and_plan_name_just_the_rules_in_the_way(rules, words):
    scenario = field(FLIGHTS + rules)
    (found,) = findings(scenario)
    with pytest.raises(InputError) as refusal:
        taxidsl.plan(scenario)
    expected = {"r", "s"} if "rule s" in rules else {"r"}
    for error in (found, *refusal.value.diagnostics):
        assert (error.code, error.level, named(error)) == ("no-route", "error", expected)
    assert words in f"{found.message} {found.hint}"


def test_hours_that_only_delay_a_flight_give_a_warning():
    rules = (
        "rule r: all avoid A\nrule s: all avoid B from 9:00 to 11:00\nrule t: all avoid E from 10:30 to 12:00"
    )
    (found,) = findings(field(FLIGHTS + rules))
    assert (found.code, found.level, named(found)) == ("closed-route", "warning", {"r", "s", "t"})
    assert "until 12:00:00" in found.message
    assert findings(field(FLIGHTS + "rule r: all avoid E from 9:00 to 10:01")) == []
    assert findings(field(FLIGHTS + "rule r: all avoid E or pay 1 h")) == []


@pytest.mark.parametrize("rule", ["all stop at m for 5 min", "all keep below 1 kt in E"])
def test_a_slot_is_judged_with_the_time_that_rules_take(rule):
    assert [found.code for found in findings(field(f"{FLIGHTS}rule r: {rule}"))] == ["unreachable-slot"]


def test_flights_that_differ_only_in_their_rules_are_judged_apart():
    more = "departure D2: B738 from S1 to R ready 11:00\ngroup g { flights: D2 }\nrule r: g avoid E"
    (found,) = findings(field(FLIGHTS + more))
    assert found.message.startswith("D2 has no legal route")
