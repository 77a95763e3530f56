"""Cells and columns that are missing, unknown or not read."""

import pytest

HEADER = "id,kind,aircraft,stand,runway,time,slot,using,after\n"


@pytest.mark.parametrize("nothing", ["NA", "N/A", "#N/A", "null", "NULL", "NaN", "<NA>", "None", "\\N", "-"])
def test_placeholders_are_empty_in_any_column(schedule, nothing):
    text = HEADER + f"Z,D,{nothing},{nothing},{nothing},8:00,{nothing},{nothing},{nothing}\n"
    (flight,), found = schedule(text, "defaults { aircraft: A320, stand: B12, runway: 24 }")
    assert (flight.aircraft, flight.origin, flight.slot, flight.mode, found) == (
        "A320",
        "B12",
        None,
        None,
        [],
    )


def test_a_placeholder_that_the_mapping_names_is_text(schedule):
    text = "id,kind,aircraft,stand,runway,time,region\nZ,D,NA,B12,24,8:00,NA\nY,D,738,B12,24,9:00,EU\n"
    (flight,), _ = schedule(text, "map aircraft { NA: E190 } keep region { is: NA }")
    assert (flight.id, flight.aircraft) == ("Z", "E190")


def test_rows_without_an_id_column_are_numbered(told):
    text = "kind,aircraft,time,Callsign\nA,A320,7:00,KLM1\n\nA,A320,8:00,KLM2\n"
    assert told(text) == (["1 arr 07:00", "2 arr 08:00"], ["unread-column"])


def test_a_stand_in_takes_the_place_of_unknown_and_missing_types(schedule):
    rows = "".join(f"F{i},D,{name},B12,24,{8 + i}:00\n" for i, name in enumerate(["738", "ZZZZ", "", "ZZZZ"]))
    flights, (note,) = schedule(HEADER + rows, "stand_in: a320")
    assert [flight.aircraft for flight in flights] == ["738", "A320", "A320", "A320"]
    assert note.message == "a320 stands in for 3 of the 4 flights of day.csv: 2 ZZZZ, 1 without a type"
    assert all("stand_in: A320" in error.hint for error in schedule(HEADER + rows)[1])
    errors = [f for f in schedule(HEADER + rows, "stand_in: ZZ9")[1] if f.level == "error"]
    assert [(error.code, error.span.file) for error in errors] == [("unknown-aircraft", "airport.tx")]


@pytest.mark.parametrize(
    ("heading", "cell", "field"),
    [
        ("Parking pos", "Z9", "stand"),
        ("Platz", "B12", "stand"),
        ("RWY", "24", "runway"),
        ("Used", "06", "runway"),
    ],
)
def test_a_column_of_stands_or_runways_is_not_passed_over(schedule, told, heading, cell, field):
    text = f"id,kind,aircraft,time,{heading},Seats\nZ,D,738,8:00,{cell},24\n"
    (note,) = [found for found in schedule(text)[1] if found.code != "assigned"]
    assert (note.level, f'columns {{ {field}: "{heading}" }}' in note.hint) == ("note", True)
    assert told(text, f"columns {{ {field}: [] }}")[1] == []


@pytest.mark.parametrize("ends", ["AMS,LHR", "Amsterdam,London (T5)"])
def test_cities_are_not_taken_for_nodes(told, ends):
    text = f"id,kind,aircraft,from,to,time\nZ,D,738,{ends},8:00\n"
    assert told(text) == (["Z dep 08:00"], ["unread-column"])
    assert told(text, "columns { from: from, to: to }") == ([], ["bad-mapping"])


def test_a_misspelt_stand_is_no_city(told):
    assert told("id,kind,aircraft,from,to,time\nZ,D,738,B21,,8:00\n") == ([], ["unknown-node"])
