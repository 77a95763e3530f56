import math
from itertools import pairwise

import pytest

from taxidsl.network import Router
from tests.inputs.maps.sketch import PARALLEL, degrees, imported, refused, written
from tests.support import findings

NODES = [
    *zip(PARALLEL.points, ["runway", "", "", "", "runway"], strict=True),
    ((1000, 280), "gate"),
    ((0, 280), "gate"),
]
EDGES = [*pairwise(range(5)), (5, 2), (6, 1)]
SIX = 1_700_006_400_000 + 6 * 3_600_000  # 06:00 UTC on 2023-11-15
NONE = "[-1,-1,-1]"


def times(minutes):
    return "[{0},{0},{0}]".format(SIX + 60_000 * minutes)


MOVEMENTS = [
    f";1;arrival;4;5;{times(0)};{NONE};1",
    f";2;departure;5;0;{NONE};{times(60)};1",
    f";3;other;5;6;{times(90)};{NONE};1",
]


def tidy(*movements):
    return "\n".join(
        [
            "%%% Made up for a test %%%",
            "%SECTION%1%;General;\n%FIELDS%;separation_distance_on_ground;\n;60;",
            "%SECTION%1%;Nodes;\n%FIELDS%;node_id;x;y;name;specification;",
            *(f";{i};{x + 500_000};{y + 5_000_000};S{i};{kind};" for i, ((x, y), kind) in enumerate(NODES)),
            "%SECTION%1%;Edges;\n%FIELDS%;edge_id;start_node;end_node;directed;specification;name;",
            *(f";{i};{a};{b};0;taxiway;;" for i, (a, b) in enumerate(EDGES)),
            ";9;0;4;0;runway;08 / 26;",
            "%SECTION%1%;Aircraft;\n%FIELDS%;aircraft_id;type;start_node;end_node;start_time;end_time;weight_class",
            *movements,
            "%END",
        ]
    )


@pytest.fixture
def source(tmp_path):
    return lambda content: written(tmp_path / "field.txt", content)


def test_movements_become_flights_that_can_be_on_time(source):
    result = imported("gm", source(tidy(*MOVEMENTS)))
    arrival, departure, tow = result.scenario.flights
    assert (arrival.kind, arrival.destination, arrival.time) == ("arrival", "S5", 6 * 3600)
    assert result.offset(arrival.origin, "S5") == (1000, -280)
    assert departure.slot == 7 * 3600
    assert departure.slot - departure.time - Router(result.scenario).least_time(departure) == pytest.approx(
        180.5, abs=0.6
    )
    assert (tow.kind, tow.origin, tow.destination) == ("tow", "S5", "S6")
    assert list(result.airport.runways) == ["08/26"] and result.airport.origin is None
    assert result.scenario.settings.separation.distance == 60
    assert "each is a B738" in result.summary and "2023-11-15" in result.summary
    assert "Made up for a test" in result.text
    assert findings(result.scenario) == []


def test_a_type_that_lacks_its_distance_at_the_sources_node_names_the_runway(source):
    text = tidy(f";1;departure;5;7;{NONE};{times(60)};1").replace(
        ";0;4;0;runway;08 / 26;", ";0;4;0;runway;08 / 26;\n;10;2;7;0;taxiway;;"
    )
    text = text.replace("%SECTION%1%;Edges", ";7;500900;5000000;;runway;\n%SECTION%1%;Edges")
    result = imported("gm", source(text))
    assert [flight.destination for flight in result.scenario.flights] == ["08"]
    assert "lacks its distance at their node: 1" in result.summary


def test_occupancy_is_off_only_where_the_movements_share_a_stand(source):
    assert imported("gm", source(tidy(*MOVEMENTS[:2]))).scenario.occupancy
    result = imported("gm", source(tidy(*MOVEMENTS[:2], f";4;arrival;4;5;{times(10)};{NONE};1")))
    assert result.scenario.operational and not result.scenario.occupancy
    assert "stand occupancy is off" in result.summary


def test_movements_that_cannot_be_flown_are_named(source):
    odd = [
        f";6;arrival;4;5;[0,0,0];{NONE};1",
        f";7;other;5;5;{times(0)};{NONE};1",
        f";8;arrival;4;77;{times(0)};{NONE};1",
        f";9;arrival;4;5;{NONE};{NONE};1",
    ]
    result = imported("gm", source(tidy(*MOVEMENTS, MOVEMENTS[0], *odd)))
    assert {flight.id for flight in result.scenario.flights} == {"A1", "A1-2", "D2", "T3"}
    assert all(f"({name})" in result.summary for name in ("A6", "T7", "A8", "A9"))
    assert "the same runway node and time: 1" in result.summary


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_that_bends_the_syntax(source, order):
    lines = [
        "%SECTION%1%;Nodes;\n%FIELDS%;node_id;x;y;specification;",
        *(
            ";N{};{};{};{};".format(i, *degrees(point)[::order], kind)
            for i, (point, kind) in enumerate(NODES)
        ),
        "%SECTION%1%;Edges;\n%FIELDS%;edge_id;start_node;end_node;directed;length;type;",
        *(f";{i};N{a};N{b};0;{math.dist(NODES[a][0], NODES[b][0])};0;" for i, (a, b) in enumerate(EDGES)),
        "%SECTION%1%;Aircraft;",
        "%FIELDS%;aircraft_id;type;start_node;end_node;start_time;end_time;speed_profile;weight_class;speed_profile;",
        "1;'arrival';'N4';'N5';[600;600;600];[600;600;600];3;1;",
        "2;'departure';'N5';'N0';[60;60;60];[60;60;60];2;1;",
    ]
    result = imported("gm", source("\n".join(lines)))
    departure, arrival = result.scenario.flights
    assert result.airport.runways["09/27"].length == pytest.approx(2000, abs=1)
    assert (arrival.aircraft, departure.aircraft) == ("A333", "B738")
    assert "warning" not in result.summary
    assert departure.time >= 0 and arrival.time - departure.slot == 540


@pytest.mark.parametrize(("name", "said"), [("H18/H36", "strips for helicopters"), ("Stopway", "stopways")])
def test_runway_edges_that_are_no_runway(source, name, said):
    text = tidy().replace("%SECTION%1%;Edges", ";7;502400;5000000;;runway;\n%SECTION%1%;Edges")
    result = imported("gm", source(text.replace(";9;0;4;", f";8;4;7;0;runway;{name};\n;9;0;4;")))
    assert [(runway.name, runway.length) for runway in result.airport.runways.values()] == [("08/26", 2000)]
    assert said in result.summary


def test_what_cannot_be_imported_says_why(source):
    assert "field.txt:25:1" in refused("gm", source(tidy(";1;arrival;4;5;[soon];;1")))
    assert "may be cut short" in refused("gm", source(tidy().partition("%SECTION%1%;Edges")[0]))
    assert "taxidsl import aptdat" in refused("gm", source("I\n1100 Version\n99"))
