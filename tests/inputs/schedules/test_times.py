import pytest

from taxidsl.domain.clock import clock

ZONE = 'zone: "Europe/Amsterdam"'


@pytest.fixture
def times(schedule):
    """The times of arrivals at these cells, or else each diagnostic's code and row."""

    def run(cells, mapping=""):
        rows = "".join(f"F{i};A;B738;06;B12;{cell}\n" for i, cell in enumerate(cells))
        flights, found = schedule("id;kind;aircraft;from;to;time\n" + rows, mapping)
        return [(f.code, f.span.line) for f in found] or [clock(f.time).removesuffix(":00") for f in flights]

    return run


@pytest.mark.parametrize(
    "cell",
    [
        "18:05",
        "18:05:00.000",
        "1805",
        "180500",
        "18.05",
        "18h05",
        "6:05 PM",
        "6:05pm",
        "06:05:00 p.m.",
        "18:05 LT",
        "1805Z",
        "18:05 UTC",
        "0.753472",
        "0,753472",
        "45959.753472",
        "2025-10-29 18:05",
        "2025-10-29T18:05:00+01:00",
        "2025/10/29 18:05-0500",
        "29.10.2025 18:05",
        "29/10/25 18:05",
        "10/29/2025 6:05 PM",
        "01/02/2025 18:05",
        "29-Oct-25 18:05",
        "29OCT2025 1805",
        "20251029T1805",
        "Wed, Oct 29, 2025 at 6:05 PM",
    ],
)
def test_ways_to_write_one_time(times, cell):
    assert times([cell]) == ["18:05"]


@pytest.mark.parametrize(
    ("cells", "mapping", "expected"),
    [
        (["12:10 AM", "12:10 PM", "6 pm"], "", ["00:10", "12:10", "18:00"]),
        (["25:10", "01:20+1"], "", ["25:10", "25:20"]),
        (["2025-03-01 25:10"], "", ["25:10"]),
        (["2025-12-31 23:50", "2026-01-01 00:10"], "", ["23:50", "24:10"]),
        (["23:50", "00:10"], "day_starts: 4:00", ["23:50", "24:10"]),
        (["23:50", "00:10"], "day_starts: 0:00", ["23:50", "00:10"]),
        (["00:10", "23:50"], "", ["00:10", "23:50"]),
        (["23:50", "18:00", "12:00", "06:00", "00:10"], "", ["23:50", "18:00", "12:00", "06:00", "00:10"]),
        (["01/02/2025 23:00", "02/02/2025 01:00"], "date_order: day_first", ["23:00", "25:00"]),
        (["01/02/2025 23:00", "01/03/2025 01:00"], "date_order: month_first", ["23:00", "25:00"]),
        (["12/02/2025 23:00", "13/02/2025 01:00"], "", ["23:00", "25:00"]),
        (["2025-10-28T23:30Z"], "", ["23:30"]),
        (["2025-10-28T23:30Z", "2025-10-29 00:40"], ZONE, ["00:30", "00:40"]),
        (["2025-10-29 06:00", "07:00"], "day: 2025-10-28", ["30:00", "07:00"]),
        (["06:00+01:00", "05:10Z"], "", ["06:00", "06:10"]),
        (["2025-03-30T01:55+01:00", "2025-03-30T03:05+02:00"], "", ["01:55", "02:05"]),
        (["2025-10-26T02:55+02:00", "2025-10-26T02:05+01:00"], "", ["02:55", "03:05"]),
        (["01:55", "03:05"], f"{ZONE}, day: 2025-03-30", ["01:55", "02:05"]),
        (["2025-10-26 06:00"], ZONE, ["07:00"]),
    ],
)
def test_times_are_put_on_one_line(times, cells, mapping, expected):
    assert times(cells, mapping) == expected


@pytest.mark.parametrize(
    ("cells", "mapping", "expected"),
    [
        (["06:00+05:30", "01:00Z"], "", ["06:00", "06:30"]),
        (["06:00-0330", "10:00Z"], "", ["06:00", "06:30"]),
        (["2025-10-29T06:00+05:45"], "zone: UTC", ["00:15"]),
        (["2025-10-29T01:00Z", "2025-10-29 07:00"], 'zone: "Asia/Kolkata"', ["06:30", "07:00"]),
    ],
)
def test_a_utc_offset_keeps_its_minutes(times, cells, mapping, expected):
    assert times(cells, mapping) == expected


@pytest.mark.parametrize(
    ("cells", "mapping", "row"),
    [
        (["23:50", "00:10"], "", 3),
        (["06:00", "14:00", "23:50", "00:10", "00:30"], "", 5),
        (["23:40", "00:10", "23:50", "00:20"], "", 3),
        (["00:05", "12:00", "23:50", "00:20"], "", 5),
        (["01/02/2025 23:00", "02/02/2025 01:00"], "", 2),
        (["2025-10-26 02:30"], ZONE, 2),
        (["2025-03-30 02:30"], ZONE, 2),
        (["2025-10-29 06:00", "07:00"], "", 3),
        (["06:00Z", "07:00"], "", 3),
        (["06:00Z"], ZONE, 2),
        (["0.25"], "", 2),
        (["6.5"], "", 2),
    ],
)
def test_an_ambiguous_time_names_its_row(times, cells, mapping, row):
    assert times(cells, mapping) == [("ambiguous-time", row)]


@pytest.mark.parametrize(
    "cell", ["6:75", "13:00 PM", "6", "21600", "-6:00", "2025-02-30 06:00", "2025-10-29"]
)
def test_what_is_no_time_is_refused(times, cell):
    assert times([cell]) == [("bad-time", 2)]


def test_dates_keep_to_one_order_and_follow_the_first_midnight(times):
    assert times(["13/02/2025 06:00", "02/13/2025 07:00"]) == [("bad-time", 3)]
    assert times(["2025-10-28 23:00"], "day: 2025-10-29") == [("bad-time", 2)]


def test_a_wrong_year_is_past_the_limit(times):
    assert times(["2025-10-29 06:00", "2052-10-29 07:00"]) == [("too-large", 3)]


def test_arrivals_listed_before_departures_are_one_day(schedule):
    rows = [f"A{t},A,B738,06,B12,{t}" for t in ("0010", "1200", "2350")]
    rows += [f"D{t},D,B738,B12,24,{t}" for t in ("0020", "1200", "2340")]
    flights, found = schedule("\n".join(["id,kind,aircraft,from,to,time", *rows]))
    assert (flights[3].time, found) == (1200, [])


@pytest.mark.parametrize(
    ("day", "ready"), [("", "23:55"), ("", "2025-10-29 23:55"), ("29.10.25", "23:55"), ("45959", "23:55")]
)
def test_a_slot_follows_its_ready_time_past_midnight(schedule, day, ready):
    (flight,), _ = schedule(
        f"id,kind,aircraft,from,to,date,time,slot\nD1,D,B738,B12,24,{day},{ready},00:05\n"
    )
    assert (clock(flight.time), clock(flight.slot)) == ("23:55:00", "24:05:00")


def test_a_slot_shortly_before_its_ready_time_stays_a_mistake(schedule):
    _, (found,) = schedule("id,kind,aircraft,from,to,time,slot\nD1,D,B738,B12,24,6:00,5:50\n")
    assert found.code == "slot-before-ready"


def test_a_doubtful_date_is_blamed_on_its_own_cell(schedule):
    rows = "A1,A,B738,06,B12,01/03/2025,6:00\nA2,A,B738,06,B12,02/03/2025,6:00\n"
    _, (found,) = schedule("id,kind,aircraft,from,to,date,time\n" + rows)
    assert found.message == 'row 2: "01/03/2025" could have the day or the month first'
