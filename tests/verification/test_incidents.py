"""An incident excuses the breaches that it names, and no others."""

from dataclasses import replace

import pytest

from taxidsl.domain.plan import Incident
from taxidsl.verification import verify
from tests.verification.plans import (
    OUT,
    TEN,
    field,
    fly,
    invoke,
    plan_of,
    saved,
    visit_at,
)

PAIR = """
departure D1: B738 from S1 to R ready 10:00 slot 10:05
departure D2: B738 from S1 to R ready 10:00 slot 10:05:10
"""
LATER = PAIR.replace("D1", "D3").replace("D2", "D4").replace(" 10:", " 12:")
LOST = Incident(TEN, ("D2", "D1"), "separation is lost", ("separation",))


def all_out(scenario, *incidents):
    return plan_of(*(fly(scenario, name, OUT) for name in scenario.flights_by_id), incidents=incidents)


def unexcused(scenario, plan):
    return {(breach.rule, *breach.flights) for breach in verify(scenario, plan).unexcused}


def test_an_excused_breach_still_rejects_the_plan(tmp_path):
    scenario = field(PAIR)
    plan = all_out(scenario, LOST)
    verdict = verify(scenario, plan)
    assert (verdict.ok, verdict.unexcused) == (False, ())
    assert invoke("verify", *saved(tmp_path, PAIR, plan)).exit_code == 1


@pytest.mark.parametrize(
    "change",
    [{"rules": ()}, {"rules": ("wake",)}, {"flights": ("D1",)}, {"flights": ("D1", "D2", "D3")}],
    ids=str,
)
def test_both_the_rule_and_the_flights_must_be_named(change):
    scenario = field(PAIR)
    verdict = verify(scenario, all_out(scenario, replace(LOST, **change)))
    assert verdict.unexcused == verdict.breaches != ()


def test_a_breach_later_in_the_day_is_not_excused():
    scenario = field(PAIR + LATER)
    assert {found[1:] for found in unexcused(scenario, all_out(scenario, LOST))} == {("D3", "D4")}


def test_another_rule_between_the_same_flights_is_not_excused():
    scenario = field(PAIR.replace(" slot 10:05:10", ""))
    plan = plan_of(fly(scenario, "D1", OUT), fly(scenario, "D2", OUT, end=TEN + 310), incidents=(LOST,))
    assert unexcused(scenario, plan) == {("wake", "D1", "D2")}


def test_an_excused_breach_does_not_hide_the_next():
    scenario = field(
        "departure D1: B77W from S1 to R ready 10:00\n"
        "departure D2: B738 from S1 to R ready 10:00\n"
        "departure D3: B738 from S1 to R ready 10:00"
    )
    ends = {"D1": 300, "D2": 345, "D3": 410}
    flights = (fly(scenario, name, OUT, end=TEN + end) for name, end in ends.items())
    plan = plan_of(*flights, incidents=(replace(LOST, rules=("wake",)),))
    assert unexcused(scenario, plan) == {("wake", "D1", "D3")}


def test_speed_is_excused_only_up_to_the_sighting():
    scenario = field("departure D1: B738 from S1 to R ready 10:00")
    planned = fly(scenario, "D1", OUT, slower={"m": -5.0, "b": -5.0})
    seen = Incident(visit_at(planned, "m").arrive, ("D1",), "seen ahead", ("speed",))
    verdict = verify(scenario, plan_of(planned, incidents=(seen,)))
    assert [breach.place for breach in verdict.breaches] == ["a -> m", "c -> b"]
    assert [breach.place for breach in verdict.unexcused] == ["c -> b"]


def test_one_flight_can_be_excused_an_early_start_a_closure_or_its_absence():
    scenario = field(PAIR + "closure A from 9:00 to 11:00")
    planned = fly(scenario, "D1", OUT, start=TEN - 5)
    incidents = {
        "early": Incident(TEN, ("D1",), "", ("schedule",)),
        "closure": Incident(TEN, ("D1",), "", ("closures",)),
        "missing-flight": Incident(TEN, ("D2",), "", ("missing",)),
    }
    for code, incident in incidents.items():
        left = unexcused(scenario, plan_of(planned, incidents=(incident,)))
        assert {found[0] for found in left} == set(incidents) - {code}


def test_wrong_masses_are_never_excused():
    scenario = field("departure D1: B738 from S1 to R ready 10:00")
    planned = replace(fly(scenario, "D1", OUT), emissions={})
    incident = Incident(TEN, ("D1",), "", ("", "emissions", "masses"))
    assert unexcused(scenario, plan_of(planned, incidents=(incident,))) == {("emissions", "D1")}
