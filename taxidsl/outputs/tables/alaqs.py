"""Writes a plan as a movement table for Open-ALAQS, EUROCONTROL's tool for air-quality studies."""

from datetime import date, datetime, time, timedelta

import pandas as pd

from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.flown import flown
from taxidsl.outputs.tables.csv_file import as_csv
from taxidsl.verification.movement import PlannedMovement

# The newest format of Open-ALAQS wants all of these, even where they are empty. Older ones have 22 columns.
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


def movement_table(scenario: Scenario, plan: Plan, day: date) -> tuple[str, list[str]]:
    """Returns the table as CSV, and a note on each thing that it cannot say. The plan begins on `day`."""
    followed, midnight = flown(scenario, plan), datetime.combine(day, time())
    moving = [movement for movement in followed.movements if movement.flight.kind != "tow"]
    rows = [_row(followed.scenario, movement, midnight) for movement in moving]
    rows.sort(key=lambda row: row["runway_time"])
    notes = []
    if tows := len(followed.movements) - len(moving):
        notes.append(f"Open-ALAQS has no tows between stands, so the table lacks the plan's {tows:,}")
    if off := [movement.id for movement in moving if not movement.runway]:
        which = f"{len(off):,}, first {off[0]}"
        notes.append(f"flights that use no runway have their node in that column: {which}")
    return as_csv(pd.DataFrame(rows, columns=list(COLUMNS)), for_alaqs=True), notes


def _row(scenario: Scenario, movement: PlannedMovement, midnight: datetime) -> dict[str, str]:
    flight, planned, use = movement.flight, movement.planned, movement.runway
    arrives = flight.kind == "arrival"
    aircraft, mode = scenario.aircraft[flight.aircraft], scenario.mode_of(flight)
    runway = use.direction if use else planned.route[0 if arrives else -1]
    on_runway, on_block = planned.end, planned.start
    if arrives:
        roll = scenario.landing_time(use.runway) if use else scenario.settings.runways.landing
        on_runway, on_block = planned.start - roll, planned.end
    gate, letter = planned.route[-1 if arrives else 0], "A" if arrives else "D"
    running = mode.running(aircraft.engine_count)
    stood = [seconds for visit in planned.visits for seconds in (*visit.stops, visit.leave - visit.arrive)]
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
        "number_of_stop_and_gos": str(sum(seconds >= 1 for seconds in stood)),
    }
    if running < aircraft.engine_count and arrives:
        row["set_time_of_main_engine_off_after_runway_exit_in_s"] = f"{mode.cool_down:g}"
    elif running < aircraft.engine_count:
        row["set_time_of_main_engine_start_before_takeoff_in_s"] = f"{mode.warm_up:g}"
    return row
