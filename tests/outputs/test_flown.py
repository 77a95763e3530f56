"""What the outputs say of a flown day."""

from dataclasses import replace

import pytest

from taxidsl.outputs.explanations.explanation import explain
from taxidsl.outputs.summary import planned_totals, summary
from taxidsl.outputs.tables import frames
from tests.verification.plans import flown_day


def test_the_summary_sets_what_was_planned_beside_what_was_flown():
    scenario, plan = flown_day()
    lines, (flight,) = summary(plan, scenario).splitlines(), plan.flights
    assert "Flown: by simulated crews, with seed 7" in lines
    assert ["Flown", "Planned", "Unimpeded", "Over"] in map(str.split, lines)
    fuels = [f"{each.emissions['fuel_kg']:.3f}" for each in (flight, flight.planned)]
    assert next(line for line in lines if line.startswith("Fuel")).split()[2:4] == fuels
    assert "Planned" not in summary(replace(plan, flights=(replace(flight, planned=None),)), scenario)


def test_a_flight_that_had_no_plan_counts_as_flown_in_both_columns():
    _, plan = flown_day()
    (flight,) = plan.flights
    both = replace(plan, flights=(flight, replace(flight, id="D2", planned=None)))
    assert (
        planned_totals(both)["fuel_kg"] == flight.planned.emissions["fuel_kg"] + flight.emissions["fuel_kg"]
    )
    assert "without a plan before their start: 1." in summary(both)


def test_a_crew_that_is_early_for_its_slot_has_time_to_spare():
    scenario, plan = flown_day()
    slotted = replace(scenario, flights=(replace(scenario.flights[0], slot=plan.flights[0].end + 4),))
    assert [d.causes[0].rule for d in explain(slotted, plan, "D1").delays if d.action == "stop"] == ["slot"]


def test_a_stop_between_nodes_counts_as_holding():
    assert frames.flights(flown_day()[1]).hold_time_s["D1"] == 40


def test_the_pushback_the_pace_and_the_stops_add_up_to_all_that_is_lost():
    scenario, plan = flown_day()
    told, (flight,) = explain(scenario, plan, "D1"), plan.flights
    lost = {delay.action: delay.seconds for delay in told.delays}
    assert lost == pytest.approx({"pushback": -75, "pace": 20, "stop": 40}, abs=0.01)
    more = flight.emissions["fuel_kg"] - flight.unimpeded.emissions["fuel_kg"]
    assert sum(delay.fuel for delay in told.delays) == pytest.approx(more, abs=0.01)
    assert "Planned from 10:00:00" in str(told)
