"""Sheets with an arrival and its departure in one row."""

from datetime import time

import pytest

from tests.inputs.schedules.conftest import AIRPORT, line_of
from tests.inputs.schedules.test_files import workbook
from tests.support import read

ROWS = "X1,08:00,X2,09:00,738,B12\nX3,23:30,X4,00:40,738,B12\n,,X6,06:00,738,B12\nX7,12:00,NA,NA,738,Süd 4\n"
FLIGHTS = [
    "X1 arr 08:00",
    "X2 dep 09:00 after X1",
    "X3 arr 23:30",
    "X4 dep 24:40 after X3",
    "X6 dep 06:00",
    "X7 arr 12:00",
]
SHEET = "In,Lands,Out,Leaves,Type,Stand\n"
MAPPING = """
columns { aircraft: Type }
columns arrival { id: In, time: Lands }
columns departure { id: Out, time: Leaves }
"""
ONE_ID = "columns arrival { time: STA } columns departure { time: STD } defaults { aircraft: B738 }"


def test_by_a_mapping(told):
    assert told(SHEET + ROWS, MAPPING) == (FLIGHTS, [])


@pytest.mark.parametrize(
    "header",
    [
        SHEET,
        "Arr Flight,STA,Dep Flight,STD,A/C Type,Bay\n",
        "inbound_flight,arrival_time,outbound_flight,departure_time,aircraft,gate\n",
        "Turnarounds on Monday\nARRFLT,ARRTIME,DEPFLT,DEPTIME,EQP,POS\n",
        "Arrival,,Departure,,,\nFlight,Time,Flight,Time,Type,Stand\n",
    ],
)
def test_by_headings_alone(schedule, header):
    flights, found = schedule(header + ROWS, "columns { id: Other }", stated="other.csv")
    assert [line_of(flight) for flight in flights] == FLIGHTS
    assert (flights[-1].destination, found[0].code) == ("Süd 4", "guessed-column")


def test_in_a_workbook_with_notes(told):
    rows = [["Flight", "Arrival", "Departure", "Type"], ["X1", time(8), time(9), 738]]
    assert told(workbook({"Notes": [["Read me"]], "Day": rows}))[0] == [
        "X1 arr 08:00",
        "X1.2 dep 09:00 after X1",
    ]


@pytest.mark.parametrize(
    ("text", "mapping", "expected"),
    [
        ("id,STA,STD\nX,8:00,9:00", "", ["X arr 08:00", "X.2 dep 09:00 after X"]),
        ("STA,STD\n2200,700", "", ["1 arr 22:00", "1.2 dep 31:00 after 1"]),
        ("id,date,STA,STD\nX,2025-01-01,22:00,7:00", "", ["X arr 22:00", "X.2 dep 31:00 after X"]),
        ("id,STA,STD\nX,2025-01-01 22:00,7:00", "", ["X arr 22:00", "X.2 dep 31:00 after X"]),
        ("id,STA,STD\nX,3:00,5:00", "day_starts: 4:00", ["X arr 27:00", "X.2 dep 29:00 after X"]),
        ("id,STA,STD\nX,22:00,7:00+2", "", ["X arr 22:00", "X.2 dep 55:00 after X"]),
        (
            "id,Arr date,STA,Dep date,STD\nX,2025-01-01,8:00,2025-01-03,7:00",
            "",
            ["X arr 08:00", "X.2 dep 55:00 after X"],
        ),
        (
            "id,STA,STD\nX,8:00,9:00\nX,12:00,13:00",
            "number_repeats: on",
            ["X arr 08:00", "X.2 dep 09:00 after X", "X.3 arr 12:00", "X.4 dep 13:00 after X.3"],
        ),
        ("id,STA,STD\nX,2025-01-01 22:00,2025-01-02 7:00", "dates: 2025-01-02", ["X dep 07:00"]),
    ],
)
def test_under_one_id(told, text, mapping, expected):
    assert told(text, f"{ONE_ID}\n{mapping}")[0] == expected


def test_a_named_half_without_its_time_is_an_error(told):
    assert told(SHEET + "X1,8:00,X2,,738,B12\n", MAPPING) == ([], ["missing-cell"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SHEET + "X1,8:00,,,738,B12", (["X1 arr 08:00"], ["guessed-column"])),
        (SHEET + ",,X2,8:00,738,B12", (["X2 dep 08:00"], ["guessed-column"])),
        (SHEET + "X1,8:00,X2,soon,738,B12", ([], ["guessed-column", "bad-time"])),
        (
            "Flight,Type,Stand,On block,Off block\nX,738,B12,6:00,22:00",
            (["X arr 06:00", "X.2 dep 22:00 after X"], ["guessed-column"]),
        ),
    ],
)
def test_headings_count_where_the_cells_say_little(told, text, expected):
    assert told(text) == expected


def test_mappings_for_two_sheets_read_a_plain_table_once(tmp_path):
    (tmp_path / "day.csv").write_text("id,kind,aircraft,stand,runway,time\nX1,A,738,B12,06,8:00\n")
    statements = "".join(f'flights from "week.xlsx" {{ sheet: {day} }}\n' for day in ("Monday", "Tuesday"))
    scenario, found = read(tmp_path / "airport.tx", tmp_path / "day.csv", text=AIRPORT + statements)
    assert ([flight.id for flight in scenario.flights], found) == (["X1"], [])


def test_a_table_of_legs_is_not_taken_for_turnarounds(told):
    assert told("Flight,Dep time,Arr time,Type\nX1,8:00,10:00,738\n") == ([], ["missing-column"])


def test_half_a_sheet_is_not_read_in_silence(told):
    mapping = "columns { id: In, time: Lands, aircraft: Type } defaults { kind: arrival }"
    assert told(SHEET + "X1,8:00,X2,9:00,738,B12\n", mapping) == (["X1 arr 08:00"], ["unread-column"])


def test_a_turnaround_that_is_split_at_its_tows(told):
    text = "id,STA,STD,stand\nX,7:00,8:30,B12\nX,8:30,20:00,Süd 4\nX,20:00,21:00,B12\n"
    tows = ["X.2 tow 08:30 after X", "X.3 tow 20:00 after X.2"]
    assert told(text, ONE_ID) == (["X arr 07:00", *tows, "X.4 dep 21:00 after X.3"], ["joined-rows"])
    assert told(text, ONE_ID + " columns { stand: [] }") == (
        ["X arr 07:00", "X.2 dep 21:00 after X"],
        ["joined-rows"],
    )


def test_two_stands_in_a_row_are_two_stays(told):
    text = "Flight,STA,Arr stand,STD,Dep stand,Type\nX,7:00,B12,9:00,Süd 4,738\n"
    assert told(text) == (["X arr 07:00", "X.2 dep 09:00"], ["guessed-column", "changed-stand"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SHEET + "X3,23:30,X4,00:40,738,B12\n", ["X3 arr 23:30", "X4 dep 24:40 after X3"]),
        ("id,kind,aircraft,stand,time\nX1,A,738,B12,8:00\n", ["X1 arr 08:00"]),
    ],
)
def test_other_flights_borrow_both_statements_of_a_file(tmp_path, text, expected):
    (tmp_path / "tuesday.csv").write_text(text)
    statements = """
    flights from "turns.csv" { columns { id: In, time: Lands, aircraft: Type } defaults { kind: arrival } }
    flights from "turns.csv" {
      columns { id: Out, time: Leaves, aircraft: Type, after: In } defaults { kind: departure }
    }
    """
    scenario, found = read(tmp_path / "airport.tx", tmp_path / "tuesday.csv", text=AIRPORT + statements)
    assert ([line_of(flight) for flight in scenario.flights], [f.code for f in found]) == (
        expected,
        ["assigned"],
    )
