"""The summary, and the pandas and xarray views."""

import math
from dataclasses import replace

import pytest

from taxidsl import plan
from taxidsl.domain.events import Cancellation, Stop
from taxidsl.domain.plan import FlightPlan, Incident, Plan, Refusal, Unimpeded, Visit, Window
from taxidsl.outputs.summary import summary
from taxidsl.outputs.tables import frames
from tests.verification.runway_field import operational

OUT = FlightPlan(
    "D1",
    "departure",
    "B738",
    (Visit("S", 0, 0), Visit("a", 20, 25), Visit("R", 110, 110)),
    {"fuel_kg": 1100.0},
    Unimpeded(("S", "a", "R"), 10, 110, {"fuel_kg": 1000.0}),
)
IN = FlightPlan(
    "A1", "arrival", "E190", (Visit("X", 5, 5), Visit("S", 50, 50)), {}, late=5, cause="D1 is near"
)
PLAN = Plan(
    "Field",
    (OUT, IN),
    totals={"fuel_kg": 1100.0, "HC_g": 0.0, "slot_deviation_s": 2.0},
    unimpeded={"fuel_kg": 1000.0, "HC_g": 0.0, "slot_deviation_s": 1.0},
    windows=(Window(0, 0.1, "optimal"), Window(15, 16, "fallback"), Window(30, 0.2, "optimal")),
    period=(0, 3600),
    events=(Stop(20, "D1", 5),),
    refused=(Refusal(Cancellation(30, "D1"), "it has left"),),
    incidents=(Incident(21, ("A1", "D1"), "A1 stops behind D1"),),
)


def test_summary():
    assert summary(PLAN).splitlines() == [
        "Field: 2 flights from 00:00:00 to 01:00:00 (1 departure, 1 arrival)",
        "Rules: the paper's",
        "",
        "                     Planned   Unimpeded       Over",
        "Fuel (kg)            1,100.0     1,000.0   +10.00 %",
        "HC (g)                   0.0         0.0",
        "Slot deviation (s)       2.0         1.0",
        "",
        "Windows: 3 needed work; median 0.200 s, slowest 16.000 s at 00:00:15, 1 over 15 s",
        "Statuses: 2 optimal, 1 fallback",
        "",
        "Late flights: 1",
        "  A1: 5.00 s kept on the runway: D1 is near",
        "",
        "Events: 1 (1 stop)",
        "Refused events: 1",
        "  00:00:30 cancel D1: it has left",
        "Incidents: 1",
        "  00:00:21 A1, D1: A1 stops behind D1",
    ]


def test_summary_of_nothing():
    assert summary(Plan("Field", ())) == "Field: 0 flights\nRules: the paper's\n\nLate flights: none"


def test_an_operational_plan_gives_the_time_to_take_off_if_it_has_it():
    stored = replace(PLAN, rules="operational")
    assert {"Rules: operational", "  A1: 5.00 s late to land: D1 is near"} <= set(
        summary(stored).splitlines()
    )
    assert "Ready to take-off" not in summary(stored)
    made = plan(
        operational(
            "departure D1: B738 from S1 to 09 ready 9:00\ndeparture D2: B738 from S2 to 09 ready 9:00"
        )
    )
    mean = sum(flight.end - 9 * 3600 for flight in made.flights) / 2
    alone = sum(flight.unimpeded.end - 9 * 3600 for flight in made.flights) / 2
    assert mean > alone
    assert f"Ready to take-off: {mean:.1f} s on average; unimpeded, {alone:.1f} s" in summary(made)


def test_tables():
    flights = frames.flights(PLAN)
    assert list(flights.loc["D1", ["taxi_time_s", "hold_time_s", "unimpeded_taxi_time_s"]]) == [110, 5, 100]
    assert math.isnan(flights.loc["A1", "unimpeded_fuel_kg"])
    assert list(frames.visits(PLAN).loc["D1", 1]) == ["a", 20, 25, 5]
    assert frames.windows(PLAN)["seconds"].max() == 16
    assert frames.totals(PLAN).loc["fuel_kg", "percent_over"] == pytest.approx(10)


@pytest.mark.parametrize("view", [frames.flights, frames.visits, frames.windows, frames.totals])
def test_an_empty_table_keeps_its_columns(view):
    assert view(Plan("Field", ())).dtypes.equals(view(PLAN).dtypes)


def test_dataset():
    data = frames.dataset(PLAN)
    assert (data.emissions - data.unimpeded).sel(flight="D1", substance="fuel") == 100
    assert data.node.values.tolist() == [["S", "a", "R"], ["X", "S", ""]]
    assert (data.leave - data.arrive).sum("stage").values.tolist() == [5, 0]
    assert dict(frames.dataset(replace(PLAN, flights=())).sizes) == {"flight": 0, "substance": 7, "stage": 0}
