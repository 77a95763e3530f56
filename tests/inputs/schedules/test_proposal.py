"""The mapping that the error for an unreadable table proposes."""

import pytest

from taxidsl.language.diagnostics.render import render
from tests.inputs.schedules.conftest import AIRPORT, line_of
from tests.support import read


def pasted(airport, table):
    """The flights by the statement that the terminal shows, and that statement."""
    (error,) = read(airport, table, text=AIRPORT)[1]
    shown = render([error])
    statement = shown[shown.index("flights from") :]
    scenario, found = read(airport, text=AIRPORT + statement)
    assert [each for each in found if each.level == "error"] == []
    return scenario.flights, statement


@pytest.mark.parametrize(
    ("text", "expected", "is_marked"),
    [
        (
            'Flight No;A/D;"A/C ""type""";Bay;STO;ATO time;Status\n'
            "K1;A;73H;B12;23:50;0:10;Landed\nK2;D;320;B12;;;Cancelled\n",
            ["K1 arr 24:10"],
            True,
        ),
        (
            "callsign,adep,ades,equipment,dep_time,arr_time\nK1,EHAM,EGLL,B738,8:00,9:00\nK2,LFPG,EHAM,B738,11:00,12:00\n",
            ["K1 dep 08:00", "K2 arr 12:00"],
            False,
        ),
        (
            "year,month,day,dep_time,sched_dep_time,arr_time,flight,origin,dest\n"
            "2013,1,1,517,515,830,1545,EWR,IAH\n2013,1,1,42,2359,850,17,EWR,MIA\n2013,1,1,542,540,923,1141,JFK,BOS\n",
            ["1545 dep 05:17", "17 dep 24:42"],
            True,
        ),
        ("Vlucht,Tijd\nK1,8:00\n", ["K1 arr 08:00"], True),
    ],
)
def test_the_proposal_works_as_pasted(tmp_path, text, expected, is_marked):
    (tmp_path / "day.csv").write_text(text)
    flights, statement = pasted(tmp_path / "airport.tx", tmp_path / "day.csv")
    assert ([line_of(flight) for flight in flights], "CHECK" in statement) == (expected, is_marked)


def test_the_proposal_names_the_file_from_beside_the_airport(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "field").mkdir()
    (tmp_path / "day.csv").write_text("Flight,STD\nK1,8:00\n")
    assert pasted("field/airport.tx", "day.csv")[1].startswith('flights from "../day.csv"')
