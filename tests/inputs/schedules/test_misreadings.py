"""Each kind of table that is easy to misread gives its right flights, or a warning that says how."""

import pytest

from taxidsl.prepare import read_study
from tests.inputs.schedules.conftest import AIRPORT, line_of
from tests.inputs.schedules.test_files import workbook
from tests.support import read

PLAIN = "id,kind,aircraft,time"
LEGS = "ZA1,XAA,XHB,8:00,9:00|ZA2,XHB,XAA,10:00,11:00|ZA3,XHB,XBB,12:00,13:00|ZA4,XCC,XDD,14:00,15:00"
AT_THE_HUB = ["ZA1 arr 09:00", "ZA2 dep 10:00", "ZA3 dep 12:00"]
LISTS = "Out,STD,In,STA,Type|ZA1,7:40,ZA2,5:10,320|ZA3,9:15,ZA4,12:40,320|ZA5,14:05,ZA6,14:20,320"
WEEKLY = "Flight,Equip,Dep Time,Eff Date,Disc Date,Op Days|"


def codes(found, *levels):
    return [each.code for each in found if each.level in (levels or ("error", "warning"))]


@pytest.mark.parametrize(
    ("text", "mapping", "expected"),
    [
        # an airline and a number
        (
            f"airline,{PLAIN}|ZA,0101,D,320,8:00|9W,202.0,D,320,9:00",
            "columns { airline: airline }",
            ["ZA101 dep 08:00", "9W202 dep 09:00"],
        ),
        (f"Carrier,{PLAIN}|ZA,101,D,320,8:00|ZB,ZB7,D,320,9:00", "", ["101 dep 08:00", "ZB7 dep 09:00"]),
        (f"airline,{PLAIN}|ZA,101,D,320,8:00", "columns { airline: [] }", ["101 dep 08:00"]),
        ('Airline,Flight,STD|ZA,"1,015",8:00', "", ["ZA1015 dep 08:00"]),
        (
            "Airline,Flight,STD|ZA,1,6:00|ZB,2,7:00|ZA,3,8:00",
            "",
            ["ZA1 dep 06:00", "ZB2 dep 07:00", "ZA3 dep 08:00"],
        ),
        ("Airline,Flight,STD|Air France,1,8:00", "", ["Air France 1 dep 08:00"]),
        (
            f"airline,{PLAIN}|ZA,1,D,320,6:00|ZA,2,D,320,7:00|ZA,3,D,320,8:00",
            "",
            ["1 dep 06:00", "2 dep 07:00", "3 dep 08:00"],
        ),
        (
            f"airline,{PLAIN},after|ZA,10,A,320,8:00,|ZB,10,A,320,8:10,|ZB,11,D,320,9:00,10",
            "columns { airline: airline }",
            ["ZA10 arr 08:00", "ZB10 arr 08:10", "ZB11 dep 09:00 after ZB10"],
        ),
        (
            "Arr Airline,Arr Flt,STA,Dep Airline,Dep Flt,STD,Type|ZA,1,8:00,ZB,2,9:00,320",
            "",
            ["1 arr 08:00", "2 dep 09:00 after 1"],
        ),
        # two lists
        (
            LISTS,
            "turnarounds: no",
            [
                "ZA2 arr 05:10",
                "ZA1 dep 07:40",
                "ZA4 arr 12:40",
                "ZA3 dep 09:15",
                "ZA6 arr 14:20",
                "ZA5 dep 14:05",
            ],
        ),
        # the block time, and not the take-off
        ("Flight,ATOT,AOBT,SOBT|ZA1,8:25,8:08,8:00", "", ["ZA1 dep 08:08"]),
        ("Flight,Actual takeoff,Scheduled departure|ZA1,8:25,8:00", "", ["ZA1 dep 08:00"]),
        ("Flight,a_dep_time,pb_time|ZA1,1926,1918", "", ["ZA1 dep 19:18"]),
        (
            "Flight,A/D,Runway time,Gate time|ZA1,D,8:25,8:00|ZA2,A,9:25,9:30",
            "",
            ["ZA1 dep 08:00", "ZA2 arr 09:25"],
        ),
        # numbers
        (
            "carrier,dest,dep_time_m,sch_dep|ZA,AAA,323,9|ZB,BBB,1085,42",
            "",
            ["ZA1 dep 05:23", "ZB2 dep 18:05"],
        ),
        ("flight,dep_minutes|ZA1,323|ZA2,610", "", ["ZA1 dep 05:23", "ZA2 dep 10:10"]),
        ("flight,direction,seconds|ZA1,D,28800|ZA2,A,36060", "", ["ZA1 dep 08:00", "ZA2 arr 10:01"]),
        (
            f"{PLAIN}|ZA1,D,320,5|ZA2,D,320,1500.5",
            "time_format: minutes",
            ["ZA1 dep 00:05", "ZA2 dep 25:00:30"],
        ),
        (f"{PLAIN}|ZA1,D,320,1714979125|ZA2,D,320,1714984200.0", "", ["ZA1 dep 07:05:25", "ZA2 dep 08:30"]),
        (f"{PLAIN}|ZA1,D,320,1714984200000", 'zone: "Europe/Paris"', ["ZA1 dep 10:30"]),
        (f"{PLAIN}|ZA1,D,320,946713600", "time_format: unix", ["ZA1 dep 08:00"]),
        ("flight,dep_time_utc|ZA1,2025-01-01 8:00", 'zone: "Europe/Paris"', ["ZA1 dep 09:00"]),
        # legs
        (f"Voo,Aeródromo Origem,Aeródromo Destino,Partida Real,Chegada Real|{LEGS}", "", AT_THE_HUB),
        (f"Lento,Mistä,Mihin,Lähtö,Saapuminen|{LEGS}", "", AT_THE_HUB),
        (f"Flight,dep_iata,arr_iata,STD,STA|{LEGS}", "airport: xaa", ["ZA1 dep 08:00", "ZA2 arr 11:00"]),
        (
            "Flight,Departure Airport,Arrival Airport,STD,STA|ZA1,Rome,Oslo,"
            "8:00,9:00|ZA2,Oslo,Nice,10:00,11:00",
            "",
            AT_THE_HUB[:2],
        ),
        (
            "Flight,Date,From,To,STD,STA|ZA1,2025-01-01,JFK,XHB,22:00,7:00|ZA2,2025-01-01,XHB,SIN,10:00,5:00"
            "|ZA3,2025-01-01,XEE,XHB,12:00,11:50",
            "",
            ["ZA1 arr 31:00", "ZA2 dep 10:00", "ZA3 arr 11:50"],
        ),
        # timetables
        (
            WEEKLY + "ZA1,320,1115,2025-10-06,2025-10-26,..34...|ZA1,320,1145,2025-10-06,2025-10-26,12..567"
            "|ZA4,738,1500,2025-10-20,2025-10-26,1234567",
            "dates: [2025-10-09, 2025-10-10]",
            ["ZA1 dep 11:15", "ZA1.2 dep 35:45"],
        ),
        (
            "Flight,Origin,Dest,STD,STA,Valid From,Valid To,Days|ZA1,JFK,XHB,"
            "2200,0700,06OCT25,08OCT25,..3...."
            "|ZA2,XHB,BOS,1000,1300,06OCT25,,Daily",
            "dates: 2025-10-09",
            ["ZA1 arr 07:00", "ZA2 dep 10:00"],
        ),
        (
            f"{PLAIN},Mo,Tu,We,Th,Fr,Sa,Su|ZA1,D,320,8:00,1,0,0,1,0,0,0|ZA2,D,320,9:00,,x,,,,,",
            "dates: 2025-10-09",
            ["ZA1 dep 08:00"],
        ),
        (f"{PLAIN},Day|ZA1,D,320,8:00,Thu|ZA2,D,320,9:00,Fri", "dates: 2025-10-10", ["ZA2 dep 09:00"]),
        (
            f"{PLAIN},Datum,Days|ZA1,D,320,8:00,2025-10-09,1234567",
            "dates: [2025-10-09, 2025-10-10]",
            ["ZA1 dep 08:00"],
        ),
        # gaps in the names
        (
            "flight_number,callsign,reg,STD|ZA 1,ZZA1,PHA,7:00|ZB 6,,PHB,8:00|,,PHC,9:00",
            "",
            ["ZZA1 dep 07:00", "ZB 6 dep 08:00", "PHC dep 09:00"],
        ),
        # cells beside the table
        (
            f"{PLAIN}|ZA1,D,320,8:00,12.5|ZA2,D,320,9:00,,sum|,,,,,19.5",
            "",
            ["ZA1 dep 08:00", "ZA2 dep 09:00"],
        ),
        # the planned time of a turnaround's departure is on the next day, and so is the actual one
        (
            "id,STA,ATD,STD|X,22:00,6:10,6:00",
            "stand_in: A320, columns arrival { time: STA } columns departure { time: [ATD, STD] }",
            ["X arr 22:00", "X.2 dep 30:10 after X"],
        ),
    ],
)
def test_the_right_flights(followed, text, mapping, expected):
    flights, found, _ = followed(text, mapping)
    assert [line_of(flight) for flight in flights] == expected
    assert set(codes(found)) <= {"skipped-rows"}


@pytest.mark.parametrize(
    ("text", "mapping", "advice"),
    [
        (LISTS, "", "turnarounds: no"),
        (
            "In,STA,Out,STD,Type|A,6:00,B,7:00,320|C,19:00,D,9:00,320|E,22:00,F,23:00,320",
            "",
            "turnarounds: no",
        ),
        ("In,STA,Out,STD,Type|ZA1,6:00,ZB2,7:00,320|ZB3,8:00,ZA4,9:00,320", "", "turnarounds: no"),
        ("In,STA,Out,STD,Type|ZA1,2025-01-01 9:00,ZA2,2025-01-01 6:00,320", "", "turnarounds: no"),
        ("id,kind,aircraft,ATOT,AOBT|ZA1,D,320,8:25,8:08", "columns { time: ATOT }", "time: AOBT"),
        ("id,kind,aircraft,ATD,Pushback|ZA1,D,320,8:25,8:08", "columns { time: ATD }", "time: Pushback"),
        ("id,kind,aircraft,Dep,Arr|ZA1,A,320,8:00,9:00", "columns { time: Dep }", "time: Arr"),
        ("id,kind,aircraft,dep_min|ZA1,D,320,323", "columns { time: dep_min }", "time_format: minutes"),
        (
            f"id,origin,dest,time,other|{LEGS}",
            "defaults { kind: departure, aircraft: A320 }",
            "airport: XHB, columns { origin: origin, destination: dest }",
        ),
        (f"{PLAIN},Frequency|ZA1,D,320,8:00,135|ZA2,D,320,9:00,246", "", "weekdays: Frequency"),
        (f"{PLAIN},Days|ZA1,D,320,8:00,1......", "day: 2025-10-09", "weekdays: Days"),
    ],
)
def test_a_misreading_is_a_warning_that_says_what_to_write(followed, text, mapping, advice):
    (warning,) = [each for each in followed(text, mapping)[1] if each.level != "note"]
    assert (warning.code, advice in warning.hint) == ("doubtful-mapping", True)


@pytest.mark.parametrize(
    ("text", "mapping"),
    [
        (LISTS, "turnarounds: yes"),
        ("In,STA,Out,STD,Type|A,18:00,B,6:00,320|C,19:00,D,7:00,320|E,21:00,F,7:30,320", ""),
        (
            "In,STA,Out,STD,Type|A,6:00,B,7:00,320|C,8:00,D,6:30,320|E,9:00,F,10:00,320|G,11:00,H,12:00,320",
            "",
        ),
        ("id,kind,aircraft,ATOT|ZA1,D,320,8:25", "columns { time: ATOT }"),
        ("id,kind,aircraft,ATOT,AOBT|ZA1,D,320,8:25,8:08", "columns { time: ATOT } offsets { time: -9 min }"),
        ("id,kind,aircraft,ATD,SOBT|ZA1,D,320,8:25,8:08", "columns { time: ATD }"),
        (f"{PLAIN}|ZA1,D,320,615|ZA2,D,320,1130", ""),
        (f"{PLAIN},origin,destination|ZA1,A,320,8:00,XAA,XHB|ZA2,D,320,9:00,XHB,XAA", ""),
        (f"{PLAIN},Days|ZA1,D,320,8:00,1234567|ZA2,D,320,9:00,1.3.5..", ""),
        (f"{PLAIN},CTOT,Via|ZA1,D,320,8:00,soon,Rome", ""),
    ],
)
def test_a_sound_table_gets_no_warning(followed, text, mapping):
    flights, found, _ = followed(text, mapping)
    assert (bool(flights), codes(found)) == (True, [])


def test_a_guess_is_marked_with_what_it_passed_over(followed):
    *_, proposal = followed("Flight,Type,ATOT,AOBT|ZA1,320,8:25,8:08")
    assert 'columns { time: AOBT }  # CHECK: passes over "ATOT"' in proposal
    assert "CHECK: this seems to be the take-off" in followed("Flight,Type,Takeoff|ZA1,320,8:25")[2]


@pytest.mark.parametrize(
    ("days", "flown"),
    [
        *(
            (days, [1, 3, 5])
            for days in ("1.3.5..", "135", "1030500", "1-3-5--", "1 3 5", "1010100", "M.W.F..")
        ),
        *((days, [1, 3, 5]) for days in ("Mon/Wed/Fri", "Monday and Wed; Fr", "YNYNYNN", "X2467")),
        *((days, [1, 2, 3, 4, 5]) for days in ("1-5", "Mon-Fri", "Mo to Fr", "daily except Sat Sun")),
        *((days, [3, 4]) for days in ("34000", "11000", "34.0")),
        ("Sat-Mon", [1, 6, 7]),
        *((days, None) for days in ("8", "0", "SMTWTFS", "weekly", "113", "-")),
    ],
)
def test_days_of_the_week(followed, days, flown):
    mapping = "dates: [2025-10-06, 2025-10-12], columns { weekdays: On }"
    flights, found, _ = followed(f"{PLAIN},On|ZA1,D,320,8:00,{days}", mapping)
    assert [flight.time // 86400 + 1 for flight in flights] == (flown or [])
    assert codes(found) == ([] if flown else ["bad-time"])


@pytest.mark.parametrize(
    ("text", "mapping", "code"),
    [
        (WEEKLY + "ZA1,320,1115,01/10/2025,05/11/2025,1234567", "dates: 2025-10-09", "ambiguous-time"),
        (WEEKLY + "ZA1,320,1115,2025-10-26,2025-10-06,1234567", "dates: 2025-10-09", "bad-time"),
        (f"{PLAIN},On|ZA1,D,320,8:00,135", "columns { weekdays: On }", "bad-mapping"),
        (f"{PLAIN}|ZA1,D,320,8:00", "airport: XHB", "bad-mapping"),
        (
            f"{PLAIN},A,B|ZA1,D,320,8:00,XAA,XBB",
            "airport: XHB, columns { origin: A, destination: B }",
            "bad-mapping",
        ),
        (f"{PLAIN}|ZA1,D,320,8:00", "encoding: rot13", "bad-mapping"),
        (f"{PLAIN}|Zü,D,320,8:00", "encoding: ascii", "not-text"),
        (f"{PLAIN}|ZA1,D,320,1714979125|ZA2,D,320,0", "", "bad-time"),
    ],
)
def test_what_cannot_be_settled_is_an_error(followed, text, mapping, code):
    assert codes(followed(text, mapping)[1], "error") == [code]


@pytest.mark.parametrize(
    ("heading", "encoding", "stated"),
    [
        ("航班号", "gbk", ""),
        ("班機編號", "big5", ""),
        ("편명", "cp949", ""),
        ("Číslo", "cp1250", ""),
        ("便名", "shift_jis", "encoding: shift_jis"),
        ("便名", "utf-8-sig", "encoding: shift_jis"),
    ],
)
def test_encodings(told, heading, encoding, stated):
    text = f"{heading},kind,aircraft,time\nZA1,D,320,8:00\n".encode(encoding)
    assert told(text, f'{stated}\ncolumns {{ id: "{heading}" }}') == (["ZA1 dep 08:00"], [])


def test_cells_beside_a_workbooks_table(told):
    rows = [PLAIN.split(","), ["ZA1", "D", 320, "8:00", "9:00"], [None] * 5 + ["sum", 3]]
    assert told(workbook({"Day": rows})) == (["ZA1 dep 08:00"], [])


def test_a_ctot_binds_only_if_it_is_mapped_and_may_be_before_midnight(followed):
    text = f"{PLAIN},ctot,via|ZA1,D,320,2025-01-01 6:00,,|ZA2,D,320,2025-01-02 0:03,23:59,BERGI"
    flights = followed(text, "columns { ctot: ctot, via: via }")[0]
    assert [(flight.ctot, flight.via) for flight in flights] == [(None, None), (86340, "BERGI")]
    for headings in ("ctot,via", "CTOT,Via"):
        flights, found, _ = followed(text.replace("ctot,via", headings))
        assert (flights[1].ctot, flights[1].via, codes(found, "note")) == (None, None, ["unread-column"] * 2)


@pytest.mark.parametrize(
    ("headings", "mapping", "slot", "ctot"),
    [
        ("CTOT,Note", "", 33600, None),
        ("CTOT,Slot", "", 33600, None),
        ("Slot,CTOT", "", 34200, None),
        ("Dep Slot,CTOT", "", 33600, None),
        ("CTOT,Note", "columns departure { ctot: CTOT }", None, 33600),
    ],
)
def test_a_guessed_turnarounds_ctot_is_a_slot_until_it_is_mapped(followed, headings, mapping, slot, ctot):
    last = "9:30" if "Slot" in headings else ""
    flights, _, proposal = followed(
        f"In,STA,Out,STD,Type,{headings}|ZA1,8:00,ZA2,9:00,320,9:20,{last}", mapping
    )
    assert (flights[1].slot, flights[1].ctot, proposal) == (slot, ctot, "")


def test_a_proposal_offers_the_ctot(followed):
    (flight,), _, proposal = followed("Flight,STD,Type,CTOT|ZA2,9:00,320,9:20")
    assert (flight.slot, flight.ctot, "ctot: CTOT" in proposal) == (None, 33600, True)


@pytest.mark.parametrize(("heading", "mapping"), [("airline", ""), ("Carrier", "{ columns { id: id } }")])
def test_events_name_flights_as_a_mapping_without_airlines_does(tmp_path, heading, mapping):
    (tmp_path / "day.csv").write_text(f"{heading},{PLAIN}\nZA,0101,D,320,8:00\n")
    text = f'{AIRPORT}flights from "day.csv" {mapping}\nevent 7:00: "0101" ready 8:05\n'
    scenario, found = read(tmp_path / "a.tx", text=text)
    assert (scenario.flights[0].id, scenario.events[0].flight, codes(found)) == ("0101", "0101", [])


def test_the_summary(tmp_path):
    rows = "A1,A,320,22:10\nD1,D,320,23:05\nA2,A,738,23:50\nD2,D,738,0:40\n"
    (tmp_path / "day.csv").write_text(f"{PLAIN}\n{rows}")
    text = AIRPORT + 'flights from "day.csv" { day_starts: 4:00 }'
    (note,) = [each for each in read_study(tmp_path / "a.tx", text=text)[1] if each.code != "assigned"]
    assert note.message == "2 arrivals, 2 departures; the first is A1 at 22:10, and the last D2 at 24:40"
    assert note.hint == "the busiest hour, from 23:00, has 2 flights; 1 flight is moved to another day"


@pytest.mark.parametrize(("first", "second"), [("ZA", "ZB"), ("Air France", "Air Canada")])
@pytest.mark.parametrize(("heading", "id_"), [("airline", "1"), ("Carrier", "1"), ("airline", "leg-")])
def test_piers_and_turnarounds_go_by_the_airlines_column(tmp_path, first, second, heading, id_):
    rows = f"{first},{id_}1,A,320,6:00\n{second},{id_}2,D,320,7:00\n"
    (tmp_path / "day.csv").write_text(f"{heading},{PLAIN}\n{rows}")
    pier = f'pier home {{ stands: ["Süd 4"], airlines: ["{first}"], exclusive: yes }}\n'
    scenario, found = read(tmp_path / "a.tx", tmp_path / "day.csv", text=AIRPORT + pier)
    came, left = scenario.flights
    assert (came.destination, left.origin, left.after) == ("Süd 4", "B12", None)
    assert (came.id, set(codes(found, "note")) - {"guessed-column"}) == (f"{id_}1", {"assigned"})


def test_a_stand_answers_to_each_of_its_names(tmp_path):
    (tmp_path / "day.csv").write_text(f"{PLAIN},stand\nZA1,D,320,8:00,B1\nZA3,D,320,10:00,b01a\n")
    text = AIRPORT.replace("B12", '"B1;B1A"') + (
        'flights from "day.csv"\ndeparture ZA5: A320 from B1A to 24 ready 12:00\n'
        "pier P { stands: [B1], airlines: [ZA] }\nevent 7:00: ZA5 from B1\n"
    )
    scenario, found = read(tmp_path / "a.tx", text=text)
    assert ({flight.origin for flight in scenario.flights}, codes(found)) == ({"B1;B1A"}, [])
    shared = text.replace("Süd 4", "B1;B1B")
    assert set(codes(read(tmp_path / "a.tx", text=shared)[1])) == {"unknown-node"}
