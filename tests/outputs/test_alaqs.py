"""Open-ALAQS movement tables, out and in again."""

import csv
from datetime import datetime

import pytest

from taxidsl.outputs.formats.plan_file import loads
from tests.inputs.schedules.conftest import AIRPORT
from tests.support import read
from tests.verification.plans import invoke

FLIGHTS = """id,kind,aircraft,from,to,time,using
D1,D,73H,B12,24,2025-10-29 23:59:30,single
A1,A,E190,06,=1+1,2025-10-29 08:00,
T1,tow,E190,=1+1,B12,2025-10-29 12:00,
"""


@pytest.fixture
def files(tmp_path):
    airport = AIRPORT.replace("Süd 4", "=1+1") + "mode single { engines: 1, warm_up: 20 s }\n"
    (tmp_path / "day.csv").write_text(FLIGHTS)
    (tmp_path / "airport.tx").write_text(airport + 'flights from "day.csv"\n')
    assert invoke("plan", tmp_path / "airport.tx", "-o", tmp_path / "plan.json").exit_code == 0
    return tmp_path / "airport.tx", tmp_path / "plan.json"


def test_the_round_trip(files, tmp_path):
    result = invoke("export", *files, "alaqs", "-o", tmp_path / "movements.csv")
    assert (result.exit_code, "lacks the plan's 1" in result.stderr) == (0, True)
    lines = (tmp_path / "movements.csv").read_text().splitlines()
    arrival, departure = csv.DictReader(lines, delimiter=";", quoting=csv.QUOTE_NONE)
    assert (arrival["runway_time"], arrival["gate"]) == ("2025-10-29 07:59:15", "'=1+1")
    assert (departure["aircraft"], departure["taxi_route"]) == ("B738", "B12/24/D/1")
    assert (departure["taxi_engine_count"], arrival["taxi_engine_count"]) == ("1", "2")
    assert departure["set_time_of_main_engine_start_before_takeoff_in_s"] == "20"
    planned = {flight.id: flight for flight in loads(files[1].read_text(), "plan.json").flights}
    on_block = datetime.fromisoformat(arrival["block_time"]) - datetime(2025, 10, 29)
    assert on_block.total_seconds() == round(planned["A1"].end)

    scenario, found = read(files[0], tmp_path / "movements.csv")
    assert [each.code for each in found] == ["known-source"]
    came, left = scenario.flights
    assert (came.aircraft, came.origin, came.destination, came.time) == ("E190", "06", "=1+1", 8 * 3600)
    assert (left.origin, left.destination) == ("B12", "24")
    assert (left.time, left.slot) == (round(planned["D1"].start), round(planned["D1"].end))
    assert left.slot > 24 * 3600


def test_flights_without_dates_need_a_day(files, tmp_path):
    (tmp_path / "day.csv").write_text(FLIGHTS.replace("2025-10-29 ", ""))
    assert invoke("export", *files, "alaqs").exit_code == 2
    assert invoke("export", *files, "alaqs", "--day", "soon").exit_code == 2
    assert "\n2030-01-02 07:59:15;" in invoke("export", *files, "alaqs", "--day", "2030-01-02").stdout
