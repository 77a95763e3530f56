"""A plan as an Open-ALAQS movement table."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan, Plan
from taxidsl.domain.runway_use import runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.flown import flown
from taxidsl.outputs.tables.exported import as_text

# Open-ALAQS wants every one of these, and no other, even where it is empty.
COLUMNS = (
    "runway_time",
    "block_time",
    "aircraft",
    "gate",
    "departure_arrival",
    "runway",
    "engine_name",
    "profile_id",
    "track_id",
    "taxi_route",
    "tow_ratio",
    "apu_code",
    "gate_emissions_code",
    "taxi_engine_count",
    "set_time_of_main_engine_start_after_block_off_in_s",
    "set_time_of_main_engine_start_before_takeoff_in_s",
    "set_time_of_main_engine_off_after_runway_exit_in_s",
    "engine_thrust_level_for_taxiing",
    "taxi_fuel_ratio",
    "number_of_stop_and_gos",
)


def movement_table(scenario: Scenario, plan: Plan, day: date) -> str:
    """The arrivals and departures by their runway times. `day` is the date of the first midnight."""
    scenario, flights = flown(scenario, plan)
    midnight = datetime.combine(day, time())
    rows = [_row(scenario, flight, planned, midnight) for flight, planned in flights if flight.kind != "tow"]
    rows.sort(key=lambda row: row["runway_time"])
    lines = [COLUMNS, *([_cell(row.get(column, "")) for column in COLUMNS] for row in rows)]
    return "".join(";".join(line) + "\n" for line in lines)


def shortcomings(scenario: Scenario, plan: Plan) -> Iterator[str]:
    """What the table cannot say."""
    scenario, flights = flown(scenario, plan)
    if tows := sum(flight.kind == "tow" for flight, _ in flights):
        yield f"Open-ALAQS has no tows between stands, so the table lacks the plan's {tows:,}"
    moving = [(flight, planned) for flight, planned in flights if flight.kind != "tow"]
    if off := [f.id for f, planned in moving if not runway_at(scenario, f, _runway_node(planned))]:
        yield f"flights that use no runway have their node in that column: {len(off):,}, first {off[0]}"


def _row(scenario: Scenario, flight: Flight, planned: FlightPlan, midnight: datetime) -> dict[str, str]:
    arrives = flight.kind == "arrival"
    aircraft, mode = scenario.aircraft[flight.aircraft], scenario.mode_of(flight)
    use = runway_at(scenario, flight, _runway_node(planned))
    runway = use.direction if use else _runway_node(planned)
    on_runway, on_block = planned.end, planned.start
    if arrives:
        roll = scenario.landing_time(use.runway) if use else scenario.settings.runways.landing
        on_runway, on_block = planned.start - roll, planned.end
    gate, letter = planned.route[-1 if arrives else 0], "A" if arrives else "D"
    running = mode.running(aircraft.engine_count)
    row = {
        "runway_time": str(midnight + timedelta(seconds=round(on_runway))),
        "block_time": str(midnight + timedelta(seconds=round(on_block))),
        "aircraft": aircraft.name,
        "gate": gate,
        "departure_arrival": letter,
        "runway": runway,
        "engine_name": aircraft.engine.name,
        "taxi_route": f"{gate}/{runway}/{letter}/1",
        "apu_code": "2" if mode.apu != NOTHING else "1" if scenario.settings.stands.apu else "0",
        "taxi_engine_count": str(running),
        "number_of_stop_and_gos": str(sum(visit.leave - visit.arrive >= 1 for visit in planned.visits[1:-1])),
    }
    if running < aircraft.engine_count and arrives:
        row["set_time_of_main_engine_off_after_runway_exit_in_s"] = f"{mode.cool_down:g}"
    elif running < aircraft.engine_count:
        row["set_time_of_main_engine_start_before_takeoff_in_s"] = f"{mode.warm_up:g}"
    return row


def _runway_node(planned: FlightPlan) -> str:
    return planned.route[0 if planned.kind == "arrival" else -1]


def _cell(text: str) -> str:
    """Open-ALAQS takes quotes for part of a name, so only a name that a spreadsheet would split has them."""
    safe = ",".join(map(as_text, text.split(",")))
    return '"' + safe.replace('"', '""') + '"' if re.search(r'[;"]', safe) else safe
