"""`explain` names the file's own rule that made a flight wait, stop, slow down or go round."""

import pytest

import taxidsl
from taxidsl.outputs.explanations.explanation import explain_all
from tests.verification.plans import field

FLIGHTS = "departure D1: B738 from S1 to R ready 10:00\ndeparture D2: B738 from S2 to R ready 10:00:10\n"


def explained(rules):
    """Whatever the rules, the delays add up to what a flight takes beyond its unimpeded plan."""
    scenario = field(FLIGHTS + rules)
    plan = taxidsl.plan(scenario)
    found = explain_all(scenario, plan)
    for flight in plan.flights:
        alone, delays = flight.unimpeded, [d for d in found[flight.id].delays if d.action != "wait"]
        beyond = flight.end - flight.start - (alone.end - alone.start)
        assert sum(delay.seconds for delay in delays) == pytest.approx(beyond, abs=0.1)
        assert all(delay.causes for delay in found[flight.id].delays)
    return found


@pytest.mark.parametrize(
    ("rules", "flight", "action", "words"),
    [
        ("rule r: all avoid A from 9:00 to 11:00", "D1", "detour", "would have met rule r (off A from"),
        ("rule r: all avoid E from 9:00 to 10:30", "D1", "wait", "gives way to rule r (off E from"),
        (
            "rule r: at most 1 of all in A\nrule s: all avoid B",
            "D2",
            "wait",
            "D1 (rule r allows at most 1 in A)",
        ),
        ("rule r: all stop at m for 5 min", "D2", "wait", "D1 (which stops there by rule r) at m"),
        ("rule r: all stop at [m, p] for 5 min", "D1", "detour", "D2 (which stops there by rule r) at m"),
        ("group g { flights: D2 }\nrule r: g have priority 50", "D1", "wait", "D2 has priority by rule r"),
    ],
)
def test_what_it_gives_way_to(rules, flight, action, words):
    delay = next(delay for delay in explained(rules)[flight].delays if delay.action == action)
    assert words in str(delay)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("all avoid A", "goes round from a, instead of going via A: 9.0 s"),
        ("all avoid turn A -> E or pay 120 s", "goes round from a"),
        ("all avoid A or pay 1 s", "goes against a rule at a -> m, and pays"),
        ("all keep below 5 kt in A", "goes round from a"),
        ("fuel counts 5 x in A", "goes round from a"),
        ("all keep below 5 kt in E", "keeps below 5 kt in E"),
        (
            "all stop at c for 2 min holdover 5 min",
            "stops at c on A for 120 s, and uses 88 s of its holdover",
        ),
        ("all stop at c for 2 min or pay 5 s", "leaves out a stop, and pays"),
    ],
)
def test_what_a_rule_asks_of_a_flight_alone(rule, words):
    explanation = explained(f"rule r: {rule}\nrule bystander: all avoid C")["D1"]
    (duty,) = explanation.duties
    assert explanation.delays == ()
    assert [(cause.rule, cause.text[:8]) for cause in duty.causes] == [("r", "rule r: ")]
    assert words in str(explanation)


def test_the_duties_add_up_to_what_the_rules_cost():
    free = explained("")["D1"].flight
    ruled = explained("rule r: all stop at p for 2 min\nrule s: all keep below 5 kt in E")["D1"]
    assert len(ruled.duties) == 3
    assert sum(duty.seconds for duty in ruled.duties) == pytest.approx(ruled.flight.end - free.end, abs=0.01)
    extra = ruled.flight.emissions["fuel_kg"] - free.emissions["fuel_kg"]
    assert sum(duty.fuel for duty in ruled.duties) == pytest.approx(extra, abs=0.01)


def test_the_summary_names_the_rules():
    summary = str(taxidsl.plan(field(FLIGHTS + "rule b: all avoid C\nrule a: all have priority 2")))
    assert "Rules: the paper's, and 2 of the file's own (a, b)\n" in summary
