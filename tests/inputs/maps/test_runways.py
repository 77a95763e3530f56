"""What an import brings for the operational rules."""

import math
from dataclasses import replace

import pytest

from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, fallback_origins
from taxidsl.inputs.maps.source_map import Line, RunwayLine, Stand
from taxidsl.network import Router
from tests.inputs.maps import test_aptdat, test_groundnet, test_osm
from tests.inputs.maps.sketch import PARALLEL, RUNWAY, STAND, degrees, imported, repaired, written
from tests.inputs.maps.test_repair import arc
from tests.support import findings


def displaced(result):
    (runway,) = result.airport.runways.values()
    return [end.displaced for end in runway.ends]


def strip(result):
    return next(iter(result.airport.runways.values())).strip


def from_osm(folder, *features):
    content = test_osm.overpass([*test_osm.FIELD, test_osm.S1, *features])
    return imported("osm", written(folder / "map.json", content))


def test_an_import_is_under_the_operational_rules_with_pushback(tmp_path):
    scenario = from_osm(tmp_path).scenario
    assert scenario.operational and scenario.occupancy
    assert (scenario.settings.stands.pushback, scenario.settings.stands.engine_start) == (240, 150)


@pytest.mark.parametrize("order", [1, -1])
def test_openstreetmap_brings_thresholds_and_holding_positions(tmp_path, order):
    result = from_osm(
        tmp_path,
        ({"aeroway": "runway", "runway": "displaced_threshold"}, [(-300, 0), (0, 0)][::order]),
        ({"aeroway": "threshold"}, [(1800, 0)]),
        ({"aeroway": "holding_position"}, [(0, 76.5)]),
        ({"aeroway": "holding_position", "holding_position:type": "runway"}, [(2000, 100)]),
        ({"aeroway": "holding_position", "holding_position:type": "intermediate"}, [(2000, 60)]),
    )
    assert (displaced(result), strip(result)) == ([300, 200], 75)


def test_x_plane_brings_thresholds_and_painted_holding_positions(tmp_path):
    at = test_aptdat.at
    paint = [
        "120 Hold",
        f"111 {at(-15, 56.5)} 4 103",
        f"115 {at(15, 66.5)}",
        f"111 {at(0, 50)} 1",
        f"115 {at(0, 55)}",
    ]
    rows = test_aptdat.airport("XAAA", *paint)
    # The higher end comes first, and its threshold lies beyond the middle.
    rows[1] = f"100 45 1 0 0 0 0 0 27 {at(2000, 0)} 1100 0 1 0 0 0 9 {at(0, 0)} 150 0 1 0 0 0"
    result = imported("aptdat", written(tmp_path / "apt.dat", test_aptdat.text(rows)))
    assert (displaced(result), strip(result)) == ([150, 1100], 60)


def test_flightgear_brings_thresholds_and_holding_positions(tmp_path):
    ends = "".join(
        "<threshold><lat>{}</lat><lon>{}</lon><rwy>{}</rwy><displ-m>{}</displ-m></threshold>".format(
            *degrees(point), *more
        )
        for point, *more in (((0, 0), "09", 312.0), ((2000, 0), "27", ""))
    )
    written(tmp_path / "X.threshold.xml", f"<PropertyList><runway>{ends}</runway></PropertyList>")
    hold = f'<node index="30" {test_groundnet.at(0, 71.5)} holdPointType="normal"/>'
    result = imported("groundnet", written(tmp_path / "X.groundnet.xml", test_groundnet.groundnet(hold)))
    assert (displaced(result), strip(result)) == ([312, 0], 70)


@pytest.mark.parametrize(("length", "width"), [(700, 30), (1000, 40), (1500, 75), (2000, 90)])
def test_without_holding_positions_the_strip_suits_the_length(length, width):
    assert strip(repaired(PARALLEL, runways=[replace(RUNWAY, end=(length, 0))])) == width


def test_a_stray_holding_position_does_not_narrow_the_strip():
    assert strip(repaired(PARALLEL, holds=((0, 32), (2000, 96)))) == 95


@pytest.mark.parametrize(("taxiway", "stand", "width"), [(70, 150, 67), (200, 60, 57)])
def test_no_parallel_taxiway_and_no_stand_lies_in_the_strip(taxiway, stand, width):
    beside = Line(((0, 0), (0, taxiway), (2000, taxiway), (2000, 0)), "A")
    result = repaired(beside, stands=[Stand("S1", (500, stand))])
    assert strip(result) == width
    assert "strips narrowed" in result.summary and findings(result.scenario) == []


def test_every_way_into_the_strip_has_a_node_just_outside():
    lines = (
        Line(((1000, 200), (1000, -300)), "B"),
        Line(((1300, 0), (1650, 200)), "C"),
        Line(((600, 200), (600, 105), (600, 0)), "D"),
    )
    airport = repaired(PARALLEL, *lines, stands=[STAND, Stand("S2", (1060, -290))]).airport
    away = {name: airport.runways["09/27"].distance_to(node) for name, node in airport.nodes.items()}
    outside = [away[start] for start, end in airport.steps if away[end] <= 90 < away[start]]
    assert outside == pytest.approx([93] * 6, abs=0.2)


def test_a_rapid_exit_has_a_speed_and_serves_landings_in_its_direction_only():
    rapid = Line(((1000, 0), (1350, 200)), "B")
    curved = Line((*arc((500, 60), 60, -90, 0), (560, 200)), "C")
    airport = repaired(PARALLEL, rapid, curved, stands=[Stand("S1", (1700, 280))]).airport
    east, west = airport.runways["09/27"].ends
    assert [name for name, node in airport.nodes.items() if node.exit_speed] == ["09.B"]
    assert "09.B" in east.exits and "09.B" not in west.exits + east.entries + west.entries


def test_a_turn_pad_is_a_place_to_turn_round():
    way_in = Line(((2800, 0), (2800, 200), (2600, 200)), "A")
    pad = Line(((500, 0), (520, 55), (600, 55), (640, 0)))
    result = repaired(
        way_in, pad, stands=[Stand("S1", (2600, 280))], runways=[replace(RUNWAY, end=(3000, 0))]
    )
    departure = Flight("D", "departure", "B738", "S1", "09", 0)
    route = Router(result.scenario).fastest(departure)
    assert result.offset(route[-1]) == (-2100, -280)
    assert route[-1] in destinations(result.scenario, departure)
    assert route[-1] in fallback_origins(result.scenario, Flight("A", "arrival", "B738", "27", "S1", 0))
    assert (
        "turn pads, each made a node of its runway: 1" in result.summary and findings(result.scenario) == []
    )


FAR_APRON = Line(((1200, 1200), (1500, 1200)), "K")
CARGO = Stand("C1", (1560, 1200))


def test_aprons_that_only_crossing_runways_join():
    spur = Line(((0, 0), (0, 200), (500, 200)), "A")
    result = repaired(
        spur,
        FAR_APRON,
        stands=[STAND, CARGO],
        runways=[RUNWAY, RunwayLine("18/36", (1200, 1700), (1200, -400))],
    )
    assert all(result.serves(stand, way) for stand in ("S1", "C1") for way in ("09", "27", "18", "36"))
    assert "2 of 2 (100 %)" in result.summary and "no route to or from" not in result.summary
    assert findings(result.scenario) == []


def test_a_runway_that_only_another_runway_leads_to_is_kept():
    link = Line(((1500, 0), (1500, -400)), "K")
    result = repaired(PARALLEL, link, runways=[RUNWAY, RunwayLine("09R/27L", (0, -400), (2000, -400))])
    assert result.serves("S1", "09R") and result.serves("S1", "27L")


def test_runways_that_a_stand_cannot_reach_are_named():
    result = repaired(
        PARALLEL,
        FAR_APRON,
        stands=[STAND, CARGO],
        runways=[RUNWAY, RunwayLine("18/36", (1200, 2700), (1200, 600))],
    )
    assert result.serves("C1", "18") and not result.serves("C1", "09")
    assert "2 of 2 (100 %)" in result.summary and "no route to or from: 4 (09, 27, 18, 36)" in result.summary


def test_a_field_too_short_for_every_built_in_type_gets_a_light_jet(tmp_path):
    rows = test_aptdat.airport("XAAA")
    rows[1] = rows[1].replace(test_aptdat.at(2000, 0), test_aptdat.at(1200, 0))
    rows.remove("1202 0 4 twoway runway 09/27")
    result = imported("aptdat", written(tmp_path / "apt.dat", test_aptdat.text(rows)))
    assert math.isclose(result.airport.runways["09/27"].length, 1200, abs_tol=1)
    assert "aircraft LightJet" in result.text
