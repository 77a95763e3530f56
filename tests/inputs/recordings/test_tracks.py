"""Made-up tracks give back the day that they were made from."""

import csv
import gzip
import json
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from taxidsl import loads, verify
from taxidsl.apps.study import cluster
from taxidsl.apps.study.job import perform
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.plan import seconds_held
from taxidsl.inputs.maps.convert import import_map
from taxidsl.inputs.recordings.recorded_day import import_tracks
from taxidsl.outputs.scoring import scored
from tests.inputs.recordings.days import FIELD, IN, OUT, command, day, field, taxiing
from tests.inputs.recordings.made_up import MIDNIGHT, recording
from tests.support import reference

TWO = day(taxiing("IN1", IN, 36_000), taxiing("OUT1", OUT, 39_000, holds={"b0": 70}))


@pytest.fixture(scope="module")
def table():
    return recording(*TWO)


@pytest.fixture
def imported(tmp_path):
    def read(table, layout=None, **options):
        path = tmp_path / "tracks"
        path.write_bytes(table if isinstance(table, bytes) else table.write_csv().encode())
        found = import_tracks(path, layout or field(), **options)
        assert verify(found.scenario, scored(found.scenario, found.plan)).ok
        return found

    return read


def assert_same(found, truth):
    assert [(f.id, f.kind, f.route) for f in found.flights] == [
        (f.id, f.kind, f.route) for f in truth.flights
    ]
    for mine, real in zip(found.flights, truth.flights, strict=True):
        times = [[(visit.arrive, visit.leave) for visit in each.visits] for each in (mine, real)]
        np.testing.assert_allclose(*times, atol=10)


def test_routes_times_stops_and_pushbacks_come_back(imported, table):
    found = imported(table)
    assert_same(found.plan, TWO[1])
    arrival, departure = found.plan.flights
    assert (arrival.pushback, seconds_held(arrival.visits)) == (None, 0)
    assert departure.pushback == pytest.approx(100, abs=10)
    assert seconds_held(departure.visits) == pytest.approx(70, abs=5)
    assert [(f.aircraft, f.origin, f.destination) for f in found.scenario.flights] == [
        ("B738", "exit", "S2"),
        ("B738", "S2", "west"),
    ]
    assert "1 arrival on 09, 1 departure on 09" in found.notes.summary()
    assert "such as vehicles: 2" in found.notes.summary()


def test_a_long_way_round_is_not_cut_short(imported):
    scenario, plan = day(taxiing("OUT1", "S2 a2 a3 b3 b2 b0 west", 36_000))
    assert_same(imported(recording(scenario, plan)).plan, plan)


def test_a_long_wait_on_a_taxiway_is_no_parking(imported):
    scenario, plan = day(taxiing("IN1", IN, 36_000, holds={"a3": 900}))
    assert_same(imported(recording(scenario, plan)).plan, plan)


@pytest.mark.parametrize("stays_on", [True, False])
def test_a_turnaround_is_two_flights_of_one_aircraft(imported, stays_on):
    table = recording(*TWO, vehicles=0, faults=False).with_columns(icao24=pl.lit("abc123"))
    if stays_on:
        last = table.filter(callsign="IN1").tail(1)
        times = np.arange(last["time"][0] + 1, table.filter(callsign="OUT1")["time"][0])
        noise = np.random.default_rng(0).normal(0, 2e-5, len(times))
        parked = last.select(pl.all().gather([0] * len(times))).with_columns(
            pl.col("lat") + noise, time=times
        )
        table = pl.concat([table, parked])
    found = imported(table)
    assert_same(found.plan, TWO[1])
    assert found.scenario.flights[1].after == "IN1"


def test_a_vehicle_that_races_down_the_runway_is_no_flight(imported):
    racing = taxiing("CAR", "S2 a2 a1 a0 b0 west exit a4 S4", 30_000, speed=30, pushback=10)
    scenario, plan = day(racing, taxiing("IN1", IN, 36_000))
    table = recording(*day(taxiing("IN1", IN, 36_000)), vehicles=0)
    car = recording(
        replace(scenario, flights=(replace(racing[0], destination="09"),)),
        replace(plan, flights=(racing[1],)),
        vehicles=0,
    )
    car = car.filter(pl.col("time") < MIDNIGHT + racing[1].end).with_columns(icao24=pl.lit("car"))
    car = pl.concat(
        [car, car.select(pl.all().gather([-1] * 60)).with_columns(pl.col("time") + pl.int_range(60))]
    )
    assert [flight.id for flight in imported(pl.concat([table, car])).plan.flights] == ["IN1"]


def test_a_movement_that_is_cut_off_is_named(imported, table):
    found = imported(table.filter(pl.col("time") > MIDNIGHT + 39_160).vstack(table.filter(callsign="IN1")))
    assert [flight.id for flight in found.plan.flights] == ["IN1"]
    assert "seen only in part: 1 (OUT1 at 10:5" in found.notes.summary()


def test_a_stand_and_a_taxiway_that_the_map_lacks_are_reported(imported):
    text = FIELD.read_text().replace("stand S2 at (900 m, 400 m)", "stand S2 at (980 m, 400 m)")
    layout = loads(text.replace("b2 <-> b3 <-> a3", "b2").replace("node b3", "# "))
    scenario, plan = day(taxiing("IN1", "east a5 a4 a3 b3 b2 a2 S2", 36_000))
    found = imported(recording(scenario, plan), layout)
    assert found.plan.flights[0].route[-1] == "S2"
    assert "(IN1 80 m from S2)" in found.notes.summary()
    assert (
        "pavement that the map lacks: 2 (1 flight at 51.0034 N 4.0128 E, 1 flight at 51.0018 N"
        in found.notes.summary()
    )


def test_a_flight_gets_a_stand_that_its_type_fits(imported):
    table = recording(*day(taxiing("IN1", "exit a4 S4", 36_000))).drop("typecode")
    assert imported(table).scenario.flights[0].destination == "S3"
    assert imported(table, aircraft="E190").scenario.flights[0].destination == "S4"


def test_names_are_made_safe_and_distinct(imported, table):
    flights = imported(table.with_columns(callsign=pl.lit('=A"\x1b'))).scenario.flights
    assert [flight.id for flight in flights] == ['=A"', '=A"-2']


def _as_traffic(table):
    stamps = pl.from_epoch("time").dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/Paris")
    return table.with_columns(time=stamps).rename(
        {"time": "timestamp", "lat": "latitude", "lon": "longitude"}
    )


def _parquet(table):
    from io import BytesIO

    table.write_parquet(file := BytesIO())
    return file.getvalue()


FORMS = {
    "parquet": lambda table: _parquet(_as_traffic(table)),
    "offsets": _as_traffic,
    "iso": lambda table: table.with_columns(pl.from_epoch("time").dt.strftime("%Y-%m-%dT%H:%M:%SZ")),
    "milliseconds": lambda table: table.with_columns(pl.col("time") * 1000),
    "gzip": lambda table: gzip.compress(table.write_csv().encode()),
    "spreadsheet": lambda table: ("Export\n\n" + table.write_csv(separator=";").replace(".", ",")).encode(
        "utf-16"
    ),
    "backwards and twice": lambda table: pl.concat([table, table]).reverse(),
    "no address": lambda table: table.drop("icao24").filter(pl.col("callsign") != ""),
}


@pytest.mark.parametrize("form", FORMS)
def test_other_forms_of_the_file_give_the_same_day(imported, table, form):
    assert imported(FORMS[form](table)).plan == imported(table).plan


def test_other_headings_are_read_by_name(imported, table):
    renamed = table.rename({"lat": "Breite", "time": "Zeit"})
    with pytest.raises(InputError, match="no column for time or latitude"):
        imported(renamed)
    assert_same(imported(renamed, columns={"latitude": "Breite", "time": "zeit"}).plan, TWO[1])


def test_bad_rows_are_counted(imported, table):
    now, lines = MIDNIGHT + 36_000, table.write_csv().splitlines()
    bad = [
        "noon,a,51,4,,",
        f"{now},a,,4,,",
        f"{now},a,nan",
        f'{now},"a,51,4,,',
        f"{now},,51,4,,",
        f"{now},a,0,0,,",
    ]
    found = imported("\n".join([*lines[:99], *bad, "0,a,51,4,,", *lines[99:]]).encode())
    assert found.plan == imported(table).plan
    summary = found.notes.summary()
    for count in ("be read: 1", "position: 2", "mark: 1", "aircraft: 1", "airport: 1", "the others: 1"):
        assert count in summary


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "this file is empty"),
        (b"<html>Not found</html>", "looks like a web page"),
        (bytes(range(256)) * 9, "not a recording of tracks"),
        (b"flight,time,stand\nA,8:00,S1\n", "no column for latitude or longitude"),
        (b"time,icao24,lat,lon\n", "no row can be used"),
        (b"time,icao24,lat,lon\n1,a,4,51\n", "far from the airport: 1"),
        (b"time,icao24,lat,lon\n1,a,51,4\n", "no aircraft in this recording taxis"),
        (gzip.compress(b"time,icao24,lat,lon\n" * 99)[:-20], "damaged or cut short"),
        (b"PAR1 and no more", "damaged or cut short"),
    ],
    ids=range(9),
)
def test_a_file_that_is_no_recording_is_refused(imported, data, message):
    with pytest.raises(InputError, match=message):
        imported(data)


def test_the_commands_import_score_and_spare_their_files(tmp_path, table, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table.write_csv("t.csv")
    importing = "import", "tracks", "t.csv", "--layout", FIELD, "-o", "f.tx", "--flown"
    assert "1 arrival and 1 departure" in command(*importing, "p.json").output
    assert "exists already" in command(*importing, "p.json").output
    assert [command(*importing, name, "--force").exit_code for name in ("t.csv", "f.tx", FIELD)] == [2, 2, 2]
    assert command("verify", FIELD, "p.json").exit_code == 0

    stated = json.loads((tmp_path / "p.json").read_text())
    bare = [
        {key: value for key, value in flight.items() if key != "emissions"} for flight in stated["flights"]
    ]
    (tmp_path / "bare.json").write_text(json.dumps(stated | {"flights": bare, "totals": {}}))
    assert command("verify", FIELD, "bare.json").exit_code == 1
    assert command("report", FIELD, "bare.json", "-o", "r.html").exit_code == 0
    assert command("export", FIELD, "bare.json", "flights", "-o", "e.csv").exit_code == 0
    assert pl.read_csv("e.csv")["fuel_kg"].sum() == pytest.approx(stated["totals"]["fuel_kg"])


def test_a_plan_that_was_not_flown_is_scored_as_the_planner_would():
    from taxidsl import plan

    planned = plan(TWO[0], search="sequential")
    bare = replace(planned, flights=tuple(replace(f, emissions={}) for f in planned.flights), totals={})
    totals = scored(TWO[0], bare).totals
    assert totals == pytest.approx({key: planned.totals[key] for key in totals})
    assert "fuel_kg" in totals


def test_orly_agrees_with_the_model_labelled_list():
    layout = loads(import_map("osm", reference("data/recorded/LFPO.overpass.json"), None).text)
    found = import_tracks(reference("data/recorded/lfpo_2021-10-07_opensky.csv.gz"), layout)
    ends = {flight.id: {flight.route[0], flight.route[-1]} for flight in found.plan.flights}
    with reference("data/recorded/lfpo_movements_model_labelled.csv").open() as file:
        labelled = list(csv.DictReader(file))
    assert sum(ends[row["callsign"]] == {row["stand"], row["runway_node"]} for row in labelled) >= 42
    assert "a median of 2." in found.notes.summary()


def test_compare_takes_the_recording_as_its_baseline(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "outcomes", lambda jobs, *_: ((job, perform(job)) for job in jobs))
    monkeypatch.chdir(tmp_path)
    sharing = taxiing("IN1", IN, 36_000), taxiing("IN2", IN, 38_500), taxiing("OUT1", OUT, 39_000, speed=4)
    recording(*day(*sharing)).write_csv("t.csv")
    command("import", "tracks", "t.csv", "--layout", FIELD, "-o", "f.tx", "--flown", "p.json")
    (tmp_path / "a.tx").write_text(FIELD.read_text() + "stands { clearance: 4.5 m }")
    done = command("compare", "a.tx", "--recorded", "p.json", "--csv", "c.csv")
    assert "Saved against the recorded day" in done.output
    assert "does not keep the stands' occupancy or clearance" in done.output
    rows = {row["scenario"]: row for row in pl.read_csv("c.csv").to_dicts()}
    assert list(rows) == ["baseline", "practice", "planned"]
    assert rows["baseline"]["fuel_kg"] == json.loads((tmp_path / "p.json").read_text())["totals"]["fuel_kg"]
    gained = rows["baseline"]["elapsed_s"] - rows["planned"]["elapsed_s"]
    assert rows["baseline"]["delay_s"] - rows["planned"]["delay_s"] == pytest.approx(gained, abs=1)
    assert gained > 30

    (tmp_path / "fewer.tx").write_text("arrival IN1: B738 from exit to S2 at 10:00")
    refused = command("compare", FIELD, "--recorded", "p.json", "--flights", "fewer.tx")
    assert (refused.exit_code, "cannot be the baseline" in refused.output) == (1, True)
