import re
from collections import Counter

import pytest

from taxidsl.domain.flight import Flight
from tests.support import ROOT, findings, read, reference

EXPORT = """Flight no;Operated as;A/D;Type;From;Gate;Planned;Actual;State
KL1;KL1;Vertrek;73H;AMS;Bus 1;06:00;06:07;DEP
DL9;KL1;Vertrek;73H;AMS;Bus 1;06:00;06:07;DEP
KL2;KL2;A;;LHR;;07:00;;ARR,EXP
KL3;KL3;?;73H;LHR;B12;never;;DEL,CNX
KL1;KL1;A;73H;OSL;B12;08:00;;ARR
KL4;KL4;A;73H;OSL;B99;09:00;;ARR
"""
MAPPING = """
number_repeats: on
columns { id: flight_no, kind: "A/D", aircraft: Type, stand: Gate, time: [Actual, Planned] }
columns departure { slot: Planned }
keep "Flight no" { same_as: "Operated as" }
keep State { excludes: [cnx, div] }
map kind { Vertrek: D }
map stand { "bus 1": B12, "B*": "Süd 4" }
defaults { aircraft: A320, runway: 24 }
defaults arrival { runway: 06, stand: B12 }
offsets { time: 50 s }
offsets departure { time: -5 min, slot: 15 min }
"""
FLIGHTS = (
    Flight("KL1", "departure", "73H", "B12", "24", 21720, 22500),
    Flight("KL2", "arrival", "A320", "06", "B12", 25250),
    Flight("KL1.2", "arrival", "73H", "06", "B12", 28850),
    Flight("KL4", "arrival", "73H", "06", "Süd 4", 32450),
)
PLAIN = "id,kind,aircraft,from,to,time,slot\nA1,A,B738,06,B12,6:00,\n"


def test_an_export_loads_by_mapping_and_the_rest_is_counted(schedule):
    flights, (told,) = schedule(EXPORT, MAPPING)
    assert flights == FLIGHTS
    assert told.message == "2 of the 6 rows of day.csv are left out"
    assert [note for _, note in told.related] == [
        "1 where Flight no differs from Operated as (row 3)",
        "1 where State contains cnx or div (row 5)",
    ]


def test_a_repeated_id_is_an_error_unless_repeats_are_numbered(schedule):
    found = schedule(EXPORT, MAPPING.replace("number_repeats: on", ""))[1]
    assert [(f.code, f.span.line) for f in found if f.level == "error"] == [("duplicate-name", 6)]


@pytest.mark.parametrize(
    ("test", "kept"),
    [
        ("State { is: [arr, dep] }", ["KL1", "KL1.2", "KL4"]),
        ("State { is_not: arr }", ["KL1", "KL2"]),
        ("State { contains: exp }", ["KL2"]),
        ("Actual { filled: no }", ["KL2", "KL1", "KL4"]),
        ("stand { filled: yes }", ["KL1", "KL1.2", "KL4"]),
    ],
)
def test_filters(schedule, test, kept):
    assert [flight.id for flight in schedule(EXPORT, f"{MAPPING}keep {test}")[0]] == kept


def test_tows_modes_and_rotations(schedule):
    text = "id,kind,aircraft,stand,runway,to,time,using,after\nA1,A,B738,B12,06,,6:00,all_engines,\n"
    flights, found = schedule(text + "T1,tow,B738,B12,,Süd 4,7:00,,A1\n")
    assert (flights[0].mode, found) == ("all_engines", [])
    assert flights[1] == Flight("T1", "tow", "B738", "B12", "Süd 4", 25200, after="A1")


def test_an_arrivals_slot_is_not_dropped_in_silence(schedule):
    (flight,), (told,) = schedule(PLAIN.replace("6:00,", "6:00,6:05"))
    assert (flight.slot, told.code) == (None, "unused-column")


def test_a_wrong_default_is_blamed_once_where_it_is_written(schedule):
    found = schedule(EXPORT, MAPPING.replace("runway: 06", "runway: 07"))[1]
    assert [(f.code, f.span.file) for f in found if f.level == "error"] == [("unknown-node", "airport.tx")]


def test_other_flights_borrow_the_mapping_but_not_the_day(schedule):
    dated = re.sub(r";(0\d:)", r";2025-11-05 \1", EXPORT)
    assert schedule(dated, MAPPING + "day: 2025-10-29", stated="monday.csv")[0] == FLIGHTS


def test_other_flights_with_the_standard_columns_need_no_mapping(schedule):
    flights, found = schedule(PLAIN, MAPPING, stated="monday.csv")
    assert (flights, found) == ((Flight("A1", "arrival", "B738", "06", "B12", 21600),), [])


@pytest.mark.parametrize(
    ("export", "rows", "kinds", "first"),
    [
        ("eham_2025-03-27_morning.csv", 1000, {"arrival": 140, "departure": 122}, ("HV6888", 50)),
        ("eham_2025-10-29_fullday_flights.csv", 4279, {"arrival": 622, "departure": 623}, ("HV5666", 2961)),
    ],
)
def test_the_schiphol_exports_load_by_the_documented_mappings(export, rows, kinds, first):
    path, layout = reference(f"data/schedules/{export}"), reference("schiphol/layout.tx")
    docs = (ROOT / "docs/schedules.md").read_text(encoding="utf-8")
    statement = re.search(rf'flights from "{export}".*?\n}}\n', docs, re.DOTALL).group()
    scenario, found = read(path.with_name("airport.tx"), text=f'include "{layout.as_posix()}"\n{statement}')
    (told,) = [each for each in found if each.code == "skipped-rows"]
    assert Counter(flight.kind for flight in scenario.flights) == kinds
    assert (scenario.flights[0].id, scenario.flights[0].time) == first
    assert told.message.startswith(f"{rows - len(scenario.flights):,} of the {rows:,} rows")
    assert [finding for finding in findings(scenario) if finding.level == "error"] == []


def test_an_id_that_comes_again_within_minutes_is_noted(schedule):
    rows = "id,kind,time|K1,A,8:00|K1,D,8:10|K2,A,9:00|K1,A,8:04|K2,A,15:00".replace("|", "\n")
    flights, found = schedule(rows, "number_repeats: on\ndefaults { aircraft: A320, stand: B12, runway: 24 }")
    (note,) = found
    assert (len(flights), note.code, note.level, note.span.line) == (5, "repeated-flight", "note", 5)
    assert "in 1 of the rows" in note.message and '"K1"' in note.message


def test_registrations_that_are_there_twice_or_name_no_aircraft(told):
    rows = "id,kind,time,registration,registration|K1,A,8:00,unknown,x|K2,D,9:00,unknown,x".replace("|", "\n")
    mapping = "defaults { aircraft: A320, stand: B12, runway: 24 }"
    assert told(rows, mapping) == (["K1 arr 08:00", "K2 dep 09:00"], [])
    assert told(rows.replace("unknown", "PH-BXA"), mapping)[0][1] == "K2 dep 09:00 after K1"
