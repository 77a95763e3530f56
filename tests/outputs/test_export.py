"""`taxidsl export`, and the emissions by segment and hour."""

import csv
import io
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

import taxidsl
from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.emissions.ledger import reported
from taxidsl.outputs.tables import frames
from taxidsl.outputs.tables.csv_file import as_csv, as_text
from taxidsl.outputs.tables.hotspots import hotspots
from taxidsl.outputs.tables.parquet import write_parquet
from tests.verification.plans import IN, LAYOUT, OUT, field, fly, invoke, plan_of, saved, stopped

FLIGHTS = (
    'departure "=1+1": B738 from S1 to R ready 10:00 slot 11:01\narrival A1: E190 from X to S2 at 10:10\n'
)


@pytest.fixture(scope="module")
def scenario():
    return field(FLIGHTS)


@pytest.fixture(scope="module")
def plan(scenario):
    arrival, _ = stopped(scenario, fly(scenario, "A1", IN, holds={"m": 10.0}), "c", 0.5, 20.0)
    return plan_of(fly(scenario, "=1+1", OUT), arrival)


@pytest.fixture
def files(tmp_path, plan):
    return saved(tmp_path, FLIGHTS, plan)


def rows_of(result):
    assert result.exit_code == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout)))


@pytest.mark.parametrize("hourly", [True, False])
def test_segments_add_up_to_the_totals(scenario, plan, hourly):
    spots = hotspots(scenario, plan, hourly=hourly)
    emitted = sum((spot.emitted for spot in spots), NOTHING)
    assert reported(emitted, scenario.settings.constants) == pytest.approx(plan.totals)
    assert sum(spot.movements for spot in spots) == 10
    assert sum(spot.delay for spot in spots) == pytest.approx(10 + 5.995 + 20, abs=0.01)


def test_a_passage_over_the_hour_is_shared_by_time(scenario, plan):
    departure = plan.flights[0]
    before, after = (
        s for s in hotspots(scenario, plan_of(departure)) if (s.segment.start, s.segment.end) == ("c", "b")
    )
    share = (11 * 3600 - departure.visits[3].arrive) / (departure.visits[4].arrive - 11 * 3600)
    assert (before.hour, after.hour, before.segment.taxiway) == (10, 11, "A")
    assert before.emitted.NOx / after.emitted.NOx == pytest.approx(share)


def test_flights_as_csv(files, plan):
    rows = rows_of(invoke("export", *files, "flights"))
    assert [row["flight"] for row in rows] == ["'=1+1", "A1"]
    assert float(rows[0]["length_m"]) == pytest.approx(1000 + 200 * 2**0.5, abs=1e-3)
    assert float(rows[1]["fuel_kg"]) == plan.flights[1].emissions["fuel_kg"]


@pytest.mark.parametrize(
    ("name", "written"),
    [("+1", "'+1"), ("-a", "'-a"), ("@a", "'@a"), (" =a", "' =a"), ("a;=b", "a;'=b"), ("A-1", "A-1")],
)
def test_names_are_never_formulas(name, written):
    assert as_text(name) == written


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_text_of_any_dtype_and_headings_are_guarded_and_numbers_are_not(dtype):
    table = pd.DataFrame({"=h": pd.Series(["=a", None], dtype=dtype), "n": [-1.5, -2], "any": ["-a", -3]})
    assert as_csv(table).splitlines() == ['"\'=h","n","any"', '"\'=a",-1.5,"\'-a"', '"",-2.0,-3']
    assert as_csv(pd.DataFrame({"gate": ["a,=b"]}), for_alaqs=True) == "gate\na,'=b\n"


@pytest.mark.parametrize("table", ["flights", "visits", "segments", "alaqs"])
def test_no_table_has_a_formula(tmp_path, table):
    text = """stand "=1+2" at (0 m, 0 m)\nnode "=r" at (-900 m, 200 m)\ntaxiway "=A": "=1+2" <-> "=r"
    departure "=D": B738 from "=1+2" to "=r" ready 8:00"""
    (tmp_path / "a.tx").write_text(text)
    taxidsl.plan(tmp_path / "a.tx").write(tmp_path / "plan.json")
    day = ["--day", "2030-01-02"] if table == "alaqs" else []
    written = invoke("export", tmp_path / "a.tx", tmp_path / "plan.json", table, *day).stdout
    assert "'=1+2" in written
    assert re.findall("""(?:^|[,;])"?=""", written, re.M) == []


@pytest.mark.parametrize(("table", "count"), [("flights", 2), ("visits", 12), ("segments", 8)])
def test_parquet_has_what_csv_has(files, tmp_path, table, count):
    assert invoke("export", *files, table, "-o", tmp_path / "t.parquet").exit_code == 0
    stored, rows = pd.read_parquet(tmp_path / "t.parquet"), rows_of(invoke("export", *files, table))
    assert (list(stored), len(stored), stored.attrs) == (list(rows[0]), count, {"format": 1})
    assert len(rows) == count
    assert table == "segments" or stored["flight"][0] == "=1+1"


def test_parquet_keeps_any_text_and_marks_what_is_missing(tmp_path):
    table = frames.table([("ARROW:schema", 1.5), (None, None)], {"name": "string", "mass": "float64"})
    for rows in (table, table[:0]):
        write_parquet(rows, tmp_path / "t.parquet")
        pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "t.parquet"), rows)


def test_tracks_are_in_degrees_east_then_north(files, plan):
    result = invoke("export", *files, "tracks", "--origin", "60,-10")
    departure, arrival = json.loads(result.stdout)["features"]
    assert departure["geometry"]["coordinates"][1] == [-10, 60]
    assert departure["geometry"]["coordinates"][4] == pytest.approx([-10 + 1 / 55.8, 60], abs=1e-5)
    assert departure["properties"]["flight"] == "=1+1"
    times, points = arrival["properties"]["times_s"], arrival["geometry"]["coordinates"]
    assert len(times) == len(points) == 9
    assert (points[2], times[3] - times[2]) == (points[3], pytest.approx(20))


def test_the_airport_may_say_where_it_lies(tmp_path, plan):
    layout = LAYOUT.replace('"Test field"', '"Test field" { origin: (52 N, 4 E) }')
    files = saved(tmp_path, FLIGHTS, plan, layout)
    at_a = rows_of(invoke("export", *files, "visits"))[1]
    assert (float(at_a["latitude"]), float(at_a["longitude"])) == (52, 4)
    assert invoke("export", *files, "segments", "-o", tmp_path / "s.geojson").exit_code == 0
    features = json.loads((tmp_path / "s.geojson").read_text())["features"]
    assert sum(feature["properties"]["CO_g"] for feature in features) == pytest.approx(plan.totals["CO_g"])


def test_geojson_needs_an_origin(files, tmp_path):
    result = invoke("export", *files, "tracks", "-o", tmp_path / "t.geojson")
    assert (result.exit_code, (tmp_path / "t.geojson").exists()) == (1, False)
    assert "--origin" in result.stderr


@pytest.mark.parametrize(
    "call",
    [["tracks", "-o", "t.csv"], ["routes"], ["tracks", "--origin", "95,0"], ["tracks", "--origin", "nan,0"]],
)
def test_wrong_calls(files, call):
    assert invoke("export", *files, *call).exit_code == 2


def test_a_schedule_is_not_overwritten(tmp_path, plan):
    schedule, text = (
        tmp_path / "flights.csv",
        "id,kind,aircraft,from,to,time,slot\nA1,arrival,E190,X,S2,10:10,\n",
    )
    schedule.write_text(text)
    files = saved(tmp_path, 'flights from "flights.csv"', plan_of(plan.flights[1]))
    assert invoke("export", *files, "flights", "-o", schedule).exit_code == 2
    assert schedule.read_text() == text


@pytest.mark.parametrize("table", ["flights", "visits", "segments", "tracks"])
def test_a_plan_without_flights(tmp_path, table):
    result = invoke("export", *saved(tmp_path, "", plan_of()), table, "--origin", "0,0")
    assert json.loads(result.stdout)["features"] == [] if table == "tracks" else rows_of(result) == []


def test_a_plan_of_another_airport(tmp_path, plan):
    result = invoke("export", *saved(tmp_path, FLIGHTS, plan_of(replace(plan.flights[1], id="A9"))), "visits")
    assert result.exit_code == 1
    assert "the plan does not fit this file: A9" in result.stderr
