import csv
from dataclasses import replace

import pytest

from taxidsl import loads
from taxidsl.domain.aircraft import KNOT
from tests.support import ROOT, reference

POINT = "{ fuel: 1 kg/s, NOx: 1 g/kg, CO: 1 g/kg, HC: 1 g/kg }"


@pytest.fixture(scope="module")
def fleet():
    return loads("").aircraft


def test_every_type_is_there_and_in_the_docs(fleet):
    types = {aircraft.name for aircraft in fleet.values()}
    assert len(types) == 276
    lines = (ROOT / "docs" / "fleet.md").read_text(encoding="utf-8").splitlines()
    rows = {line.split()[1]: line for line in lines if line.startswith("| ")}
    for code, aircraft in fleet.items():
        row = rows[aircraft.name]
        assert code in row
        assert f"| {aircraft.takeoff_mass / 1000:g} | {aircraft.landing_mass / 1000:g} |" in row


@pytest.mark.parametrize(
    ("code", "name"),
    [
        *[
            ("73H", "B738"),
            ("73K", "B738"),
            ("E7W", "E75L"),
            ("E75", "E75S"),
            ("E95", "E195"),
            ("77X", "B77L"),
        ],
        *[
            ("737", "B738"),
            ("330", "A333"),
            ("74F", "B744"),
            ("EMJ", "E190"),
            ("ATR", "AT76"),
            ("DH8", "DH8D"),
        ],
    ],
)
def test_iata_codes(fleet, code, name):
    assert fleet[code] is fleet[name]


def test_one_value_changes_and_the_aliases_follow(fleet):
    aircraft = loads("aircraft B738 { max_speed: 20 kt }").aircraft
    assert aircraft["73H"] == aircraft["B738"] == replace(fleet["B738"], max_speed=20 * KNOT)


def test_a_change_under_an_alias_leaves_the_type_alone(fleet):
    aircraft = loads("aircraft 73H { wingspan: 36 m }").aircraft
    assert aircraft["73H"] == replace(fleet["B738"], name="73H", wingspan=36)
    assert aircraft["738"] == fleet["B738"]


def test_a_whole_definition_inherits_nothing():
    own = loads("aircraft B738 { engines: 4 x 8CM051, takeoff_mass: 9 t, landing_mass: 8 t }").aircraft["73H"]
    assert (own.engine_count, own.wingspan) == (4, None)


def test_an_own_engine_takes_the_place_of_a_built_in_one():
    aircraft = loads(f"engine 8CM051 {{ rated_thrust: 10000 lbf, at 7 % {POINT} at 9 % {POINT} }}").aircraft
    assert aircraft["73H"].engine.rated_thrust == pytest.approx(44482.2)


def test_the_figures_agree_with_their_sources(fleet):
    with reference("data/aircraft/aircraft_types.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["engine_uid"]]
    with reference("data/engines/edb-gaseous-v32-engines.csv").open(encoding="utf-8") as file:
        engines = {row["UID No"]: row for row in csv.DictReader(file)}
    for row in rows:
        aircraft, engine = fleet[row["icao"]], engines[row["engine_uid"]]
        assert aircraft.takeoff_mass == pytest.approx(float(row["mtow_kg"]), abs=50)
        assert aircraft.wake_class[0] == row["wake_icao"].lower().replace("j", "s")
        idle = aircraft.engine.points[0]
        wanted = float(engine["Fuel Flow Idle (kg/sec)"]), float(engine["CO EI Idle (g/kg)"]) / 1000
        assert (idle.fuel, idle.CO) == pytest.approx(wanted, rel=5e-4)


@pytest.mark.parametrize(
    ("name", "columns", "separator"),
    [
        ("eham_2025-03-27_morning.csv", ["aircraftType.iataSub", "aircraftType.iataMain"], ","),
        ("eham_2025-10-29_fullday_flights.csv", ["aircraftType_iataSub", "aircraftType_iataMain"], ";"),
        ("egll_2017-08-02.csv", ["aircraft_type"], ","),
    ],
)
def test_real_schedules_find_their_types(fleet, name, columns, separator):
    with reference(f"data/schedules/{name}").open(encoding="utf-8-sig") as file:
        codes = {row[column] for row in csv.DictReader(file, delimiter=separator) for column in columns}
    assert codes <= {"", "NA", *fleet}
