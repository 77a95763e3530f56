"""Which day a row's times are on."""

import io
from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from taxidsl.domain.clock import clock
from tests.inputs.schedules.conftest import AIRPORT
from tests.support import read

DEFAULTS = "defaults { kind: departure, aircraft: B738, stand: B12, runway: 24 }\n"
BOTH = "columns { time: [Actual, Planned] }\n"


@pytest.fixture
def times(schedule):
    def run(text, mapping=""):
        flights, found = schedule(
            text if isinstance(text, bytes) else text.replace("|", "\n"), DEFAULTS + mapping
        )
        return [clock(flight.time).removesuffix(":00") for flight in flights], [f.code for f in found]

    return run


@pytest.mark.parametrize(
    ("planned", "actual", "mapping", "expected"),
    [
        ("23:15", "0:40", "", "24:40"),
        ("2315", "40", "", "24:40"),
        ("2315", "5", "", "24:05"),
        ("21:07", "13:29", "", "37:29"),
        ("23:15", "22:50", "", "22:50"),
        ("23:15", "NA", "", "23:15"),
        ("NA", "0:40", "", "00:40"),
        ("23:15", "24:40", "", "24:40"),
        ("0:05", "24:00", "", "00:00"),
        ("2024-03-05 23:15", "0:40", "", "24:40"),
        ("0:10", "23:55", "day: 2024-03-04", "23:55"),
        ("0:10", "23:55", "day_starts: 4:00", "23:55"),
        ("3:50", "4:20", "day_starts: 4:00", "28:20"),
        ("23:15", "0:40", "day_starts: 4:00", "24:40"),
    ],
)
def test_an_actual_time_is_on_the_day_that_its_planned_time_shows(times, planned, actual, mapping, expected):
    assert times(f"date,Planned,Actual|2024-03-05,{planned},{actual}", BOTH + mapping) == ([expected], [])


def test_a_flight_before_the_first_midnight_moves_that_and_says_so(times):
    text = "date,Planned,Actual|2024-03-05,0:10,23:55|2024-03-05,6:00,6:00"
    assert times(text, BOTH) == (["23:55", "30:00"], ["first-midnight"])
    assert times(text, BOTH + "dates: 2024-03-05") == (["06:00"], ["skipped-rows"])


def test_a_list_of_unrelated_times_moves_nothing(times):
    assert times("Landed,Left|8:00,16:00", "columns { time: [Landed, Left] }") == (["08:00"], [])
    assert times("Planned,Actual|23:15,0:40", "columns { time: [Planned, Actual] }") == (["23:15"], [])


def test_an_actual_date_is_not_moved(times):
    text = "Actual date,Planned,Actual|2024-03-05,6:00,6:00|2024-03-06,23:15,0:40"
    assert times(text, BOTH + 'columns { date: "Actual date" }') == (["06:00", "24:40"], [])


def test_a_planned_time_that_cannot_be_read_is_mentioned(times):
    assert times("Planned,Actual|late,0:40", BOTH) == (["00:40"], ["unread-column"])


def test_a_planned_time_that_would_matter_is_not_passed_over(times):
    text = "Scheduled,Actual|14:50,14:40|23:15,0:40"
    assert times(text, "columns { time: Actual }") == (["14:40", "00:40"], ["unread-column"])


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("year,month,day", "2021,4,30", "2021,5,1"),
        ("YEAR,MONTH,DAY_OF_MONTH,DAY_OF_WEEK", "2021,4,30,5", "2021,5,1,6"),
        ("DayofMonth,Month,Year", "30.0,Apr,21", "1.0,May,21"),
        ("Y,M,D", "2021,4,30", "2021,5,1"),
        ("", "2021-04-30", "2021-05-01"),
        ("month,day", "4,30", "5,1"),
        ("FlightDate", "2021-04-30", "2021-05-01"),
        ("FL_DATE", "4/30/2021 12:00:00 AM", "5/1/2021 12:00:00 AM"),
        ("Day", "30APR21", "01MAY21"),
        ("Datum", "30.04.2021", "01.05.2021"),
        ("päivä", "2021-04-30", "2021-05-01"),
        ("DOF,Year,Month", "20210430,2021,4", "20210501,2021,5"),
        ("Op date,Last updated", "44316,2021-01-01", "44317,2021-02-02"),
    ],
)
def test_dates_are_found_under_other_headings(times, headings, first, second):
    assert times(f"{headings},time|{first},6:15|{second},6:40") == (["06:15", "30:40"], ["guessed-column"])


@pytest.mark.parametrize(
    ("text", "mapping", "expected"),
    [
        (
            "J,M,T,time|2021,4,1,6:15|2021,4,2,6:40",
            "columns { year: J, month: M, day: T }",
            (["06:15", "30:40"], []),
        ),
        ("FlightDate,time|2021-04-01,6:15|2021-04-02,6:40", "columns { date: [] }", (["06:15", "06:40"], [])),
        ("Eff date,time|2021-04-01,6:15|2021-04-02,6:40", "", (["06:15", "06:40"], ["unread-column"])),
        ("date,Dep date,time|2021-04-01,2021-04-02,6:15", "", (["06:15"], ["unread-column"])),
        ("When,time|29-Oct,6:15|30-Oct,6:40", "", (["06:15", "06:40"], ["unused-column"])),
        ("Service date,time|251029,6:15|251030,6:40", "", (["06:15", "06:40"], ["unused-column"])),
        ("Day,time|Mon,6:15|Tue,6:40", "", (["06:15", "06:40"], ["unused-column"])),
        ("Tag,time|Mo,6:15|Di,6:40", "", (["06:15", "06:40"], ["unused-column"])),
        ("Day,time|Mon,6:15|Tue,6:40", "day_starts: 4:00", (["06:15", "06:40"], ["unused-column"])),
        ("Day,time|Mon,6:15|MONDAY,6:40", "", (["06:15", "06:40"], ["unread-column"])),
        ("Day,time|Mon,23:00|Tue,24:30", "", (["23:00", "24:30"], ["unread-column"])),
        ("Day,time|Mon,23:00|Tue,0:30", "day_starts: 4:00", (["23:00", "24:30"], ["unread-column"])),
        ("Day,time|1234567,6:15|12345,6:40", "", (["06:15", "06:40"], ["unread-column"])),
        ("Year,time|2004,6:15|2016,6:40", "", (["06:15", "06:40"], ["unread-column"])),
        ("Y,M,D,time|150,120,15,6:15|180,200,80,6:40", "", (["06:15", "06:40"], [])),
        ("Day,time|2021-04-01,23:00|2021-04-02,0:30+1", "", (["23:00", "24:30"], ["unread-column"])),
        (
            "Day,time|2021-04-01,6:15|2021-04-02,6:40",
            "day_starts: 4:00",
            (["06:15", "30:40"], ["guessed-column"]),
        ),
        ("Day,time|2021-04-01,6:15|,6:40", "", (["06:15", "06:40"], ["unread-column"])),
        ("Retimed on,time|,6:15|2021-04-02,6:40", "", (["06:15", "06:40"], ["unread-column"])),
        ("Painted,time|2004-01-05,6:15|2016-08-03,6:40", "", (["06:15", "06:40"], ["unread-column"])),
        (
            "FlightDate,Wash date,time|2021-04-01,2021-03-01,6:15|2021-04-01,2021-03-03,6:40",
            "",
            (["06:15", "06:40"], ["guessed-column"]),
        ),
        ("month,day,time|12,31,6:15|1,1,6:40", "", (["06:15", "06:40"], ["unused-column"] * 2)),
        ("As of,time|2020-01-01,6:15", "day: 2021-04-01", (["06:15"], ["unread-column"])),
        (
            "A date,B date,time|2021-04-01,2021-04-01,6:15|2021-04-02,2021-04-03,6:40",
            "",
            ([], ["ambiguous-time"]),
        ),
        ("year,month,day,time|2021,2,30,6:15", "", ([], ["guessed-column", "bad-time"])),
        ("year,month,day,time|2021,,3,6:15", "", ([], ["guessed-column", "missing-cell"])),
    ],
)
def test_no_date_column_is_passed_over_in_silence(times, text, mapping, expected):
    assert times(text, mapping) == expected


def test_hours_and_minutes_as_one_number(times):
    text = "id,time|a,5|b,42.0|c,517.0|d,1345|e,2400"
    assert times(text) == (["00:05", "00:42", "05:17", "13:45", "24:00"], [])
    assert times('id,time|a,615|b,"1,200"') == (["06:15", "12:00"], [])
    assert times('id,time|a,"1,115"|b,"1,200"') == (["11:15", "12:00"], [])
    assert times("id,time|a,6|b,7") == ([], ["bad-time"] * 2)


@pytest.mark.parametrize("cells", [(None, 44497.25), (44497, "6:00"), (None, datetime(2025, 10, 29, 6))])
def test_a_workbook_may_count_its_days_from_1904(times, cells):
    book = openpyxl.Workbook()
    book.epoch = MAC_EPOCH
    book.active.append(["date", "time"])
    book.active.append(cells)
    book.save(stream := io.BytesIO())
    assert times(stream.getvalue(), "day: 2025-10-29") == (["06:00"], [])


def test_dates_choose_days_from_a_long_file(schedule):
    text = "id,time\nA,2018-01-01 6:00\nB,2022-05-02 6:00\nC,2022-05-03 23:59\nD,2022-05-04 0:00\n"
    flights, (found,) = schedule(text, DEFAULTS + "dates: [2022-05-01, 2022-05-03]")
    assert [(flight.id, clock(flight.time)) for flight in flights] == [("B", "30:00:00"), ("C", "71:59:00")]
    assert [note for _, note in found.related] == ["2 outside the dates (rows 2, 5)"]


@pytest.mark.parametrize(
    ("first", "second", "zone"),
    [
        ("2025-10-29T00:30+01:00", "2025-10-30T00:40+01:00", ""),
        ("2025-10-29 00:30", "2025-10-30 00:40", 'zone: "Europe/Amsterdam"'),
        ("2025-10-28T23:30Z", "2025-10-29T23:40Z", 'zone: "Europe/Amsterdam"'),
    ],
)
def test_dates_are_local_days(times, first, second, zone):
    assert times(f"id,time|A,{first}|B,{second}", f"dates: 2025-10-29\n{zone}") == (
        ["00:30"],
        ["skipped-rows"],
    )


@pytest.mark.parametrize("dates", ["soon", "[2022-05-03, 2022-05-01]", "[2020-01-01, 2022-01-01]"])
def test_wrong_dates(times, dates):
    assert times("id,time|A,2022-05-02 6:00", f"dates: {dates}") == ([], ["bad-mapping"])


def test_two_statements_share_their_files_first_midnight(tmp_path):
    (tmp_path / "day.csv").write_text(
        "kind,aircraft,stand,time\nA,B738,B12,2025-01-01 23:00\nD,B738,B12,2025-01-02 6:00\n"
    )
    statements = "".join(f'flights from "day.csv" {{ keep kind {{ is: {kind} }} }}\n' for kind in "AD")
    scenario, _ = read(tmp_path / "airport.tx", text=AIRPORT + statements)
    assert [clock(flight.time) for flight in scenario.flights] == ["23:00:00", "30:00:00"]
