"""Small maps that are easy to get wrong, imported and planned."""

import shutil
from itertools import pairwise
from pathlib import Path

import taxidsl
from taxidsl.domain.runway_use import runway_at
from tests.inputs.maps.sketch import imported

MAPS = Path(__file__).parent / "maps"


def planned(name, kind, source, tmp_path):
    folder = shutil.copytree(MAPS / name, tmp_path / name)
    assert "(100 %)" in imported(kind, folder / source).summary
    scenario = taxidsl.load(folder / "out.tx", folder / "flights.tx")
    plan = taxidsl.plan(scenario)
    verdict = taxidsl.verify(scenario, plan)
    assert (verdict.breaches, verdict.late) == ((), ())
    return scenario, {flight.id: flight for flight in plan.flights}


def run(scenario, flight):
    landing = flight.kind == "arrival"
    return runway_at(scenario, scenario.flights_by_id[flight.id], flight.route[0 if landing else -1]).run(
        landing
    )


def test_a_field_with_one_taxiway_needs_backtracking(tmp_path):
    scenario, flights = planned("backtrack", "osm", "field.geojson", tmp_path)
    assert run(scenario, flights["D1"]) >= 2000 and run(scenario, flights["A1"]) >= 1400
    for flight in flights.values():
        assert (
            flight.end - flight.start - scenario.pushback_of(scenario.flights_by_id[flight.id]) > 1800 / 8.24
        )


def test_a_landing_counts_from_the_displaced_threshold(tmp_path):
    scenario, flights = planned("displaced-threshold", "aptdat", "apt.dat", tmp_path)
    assert scenario.airport.runways["09/27"].end_of("09").displaced == 900
    assert flights["A1"].route[0] == "09.C"


def test_an_apron_is_reached_along_a_runway(tmp_path):
    scenario, flights = planned("runway-as-taxiway", "aptdat", "apt.dat", tmp_path)
    route = flights["D1"].route
    assert "18/36" in map(scenario.airport.along_runways.get, pairwise(route))
    assert run(scenario, flights["D1"]) >= 2000


def test_one_parking_position_does_not_discard_the_gates(tmp_path):
    scenario, flights = planned("gates-dropped", "osm", "field.geojson", tmp_path)
    assert {"B1", "B2", "B3", "Cargo1"} <= set(scenario.airport.nodes)
    assert flights["D1"].route[0] == "B2"


def read(kind, name, tmp_path):
    return imported(kind, Path(shutil.copy(MAPS / "misread" / name, tmp_path)))


def test_an_airport_with_no_header(tmp_path):
    assert read("aptdat", "no-header.apt.dat", tmp_path).serves("G1")


def test_geojson_with_type_for_aeroway(tmp_path):
    airport = read("osm", "type-key.geojson", tmp_path).airport
    assert (list(airport.runways), list(airport.taxiways)) == (["09/27"], ["A"])


def test_a_helicopter_strip_is_left_out_and_named(tmp_path):
    result = read("osm", "helicopter-strip.geojson", tmp_path)
    assert list(result.airport.runways) == ["09/27"] and "helicopters: 1 (H18/H36)" in result.summary


def test_feet_and_a_blast_pad(tmp_path):
    result = read("osm", "feet-and-blast-pad.json", tmp_path)
    assert {segment.max_wingspan for segment in result.segments("A")} == {36}
    assert round(result.airport.runways["09/27"].length) == 2226


def test_stated_lengths_that_are_not_planned_get_a_warning(tmp_path):
    summary = read("gm", "edge-lengths_GM.txt", tmp_path).summary
    assert "warning: stated lengths are not used, and 2,100 m will be planned as the 700 m" in summary
