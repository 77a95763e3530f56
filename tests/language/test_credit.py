"""A map's credit, from its source to what is drawn from it."""

import json
from dataclasses import replace

import pytest

from taxidsl import loads
from taxidsl.apps.study.fingerprint import fingerprint
from taxidsl.inputs.maps.convert import import_map
from taxidsl.language.writer import write
from taxidsl.outputs.tables import geojson
from taxidsl.prepare import load
from tests.support import ROOT, read
from tests.verification.plans import OUT, field, fly, plan_of

LAYOUT = "node a at (0 m, 0 m)\nnode b at (90 m, 0 m)\ntaxiway: a <-> b\n"
FIRST_RELEASE = """\
# Imported by taxidsl from EGCC.osm.
# Map data © OpenStreetMap contributors, under the Open Database Licence (ODbL).
# Those terms apply to this file too: https://www.openstreetmap.org/copyright
#
# Result:
#   nodes: 2

"""
OSM = " ".join(line[2:] for line in FIRST_RELEASE.splitlines()[1:3])


def test_an_import_states_its_credit():
    text = import_map("osm", ROOT / "tests/inputs/maps/maps/backtrack/field.geojson").text
    without_comments = "\n".join(line for line in text.splitlines() if not line.startswith("#"))
    assert loads(without_comments).airport.credit == OSM


@pytest.mark.parametrize(
    ("text", "credit"),
    [
        (f"{FIRST_RELEASE}airport X\n", OSM),
        (f"# Our notes.\n\n{FIRST_RELEASE}", OSM),
        (FIRST_RELEASE.replace("from EGCC", "from\n# EGCC"), OSM),
        (f'{FIRST_RELEASE}airport X {{ credit: "Ours" }}\n', "Ours"),
        (f"{FIRST_RELEASE}airport X {{ credit: [] }}\n", ""),
        (f"airport X\n{FIRST_RELEASE}", ""),
        ("# Imported by taxidsl from x.osm.\n# A private remark.\n", ""),
    ],
)
def test_a_file_of_the_first_release_has_the_credit_of_its_heading(text, credit, tmp_path):
    (tmp_path / "map.tx").write_text(text + LAYOUT, encoding="utf-8")
    (tmp_path / "day.tx").write_text('include "map.tx"\nscenario new { airport Y }\n')
    assert load(tmp_path / "day.tx").airport.credit == credit
    assert load(tmp_path / "day.tx", scenario="new").airport.credit == credit


def test_a_credit_is_no_excuse_for_a_missing_origin():
    text = f'airport X {{ credit: "Ours" }}\n{LAYOUT}node c at (52.3 N, 4.7 E)\n'
    assert [found.code for found in read("x.tx", text=text)[1]] == ["missing-origin"]


def test_it_is_written_and_exported_and_leaves_kept_runs_valid():
    plain, credit = field("departure D1: B738 from S1 to R ready 10:00"), 'By "Us" © # ' * 40 + "all"
    scenario = replace(plain, airport=replace(plain.airport, credit=credit))
    assert loads(write(scenario)).airport.credit == credit
    assert fingerprint(scenario) == fingerprint(plain)
    plan = plan_of(fly(scenario, "D1", OUT))
    for draw in (geojson.tracks, geojson.segments):
        assert json.loads(draw(scenario, plan, (52, 4)))["attribution"] == credit
        assert "attribution" not in json.loads(draw(plain, plan, (52, 4)))
