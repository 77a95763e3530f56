"""PBF files, and extracts that hold more than one airport."""

import re

import osmium
import pytest

from tests.inputs.maps.sketch import imported, refused, written
from tests.inputs.maps.test_osm import FIELD, S1, geojson, numbered, overpass, parking, xml


def moved(features, north):
    return [(tags, [(x, y + north) for x, y in points]) for tags, points in features]


def aerodrome(code, north):
    return {"aeroway": "aerodrome", "icao": code, "name": f"Field {code}"}, [(900, north + 100)]


ROAD = {"highway": "primary"}, [(0, -500), (0, 9000)]
NORTH = moved([*FIELD, parking("N1", (1000, 200), (1000, 280))], 4000)
REGION = [*FIELD, S1, aerodrome("XAAA", 0), *NORTH, aerodrome("XBBB", 4000), ROAD]


def as_osm(features):
    """With a tagged node for each feature of one point, and the seven decimals that PBF keeps."""
    text = xml([feature for feature in features if feature[1][1:]])
    for number, feature in enumerate((f for f in features if not f[1][1:]), len(numbered(features)) + 1):
        place, tags = re.search(r'(lat=.*?)/>.*<nd ref="1"/>(.*)</way>', xml([feature]), re.DOTALL).groups()
        text = text.replace("<osm>", f'<osm>\n<node id="{number}" {place}>{tags}</node>')
    text = text.replace("<osm>", '<osm version="0.6">')
    return re.sub(r"-?\d+\.\d{8}", lambda figure: f"{float(figure[0]):.7f}", text)


def as_pbf(tmp_path, text):
    target = tmp_path / "map.osm.pbf"
    with osmium.SimpleWriter(str(target)) as writer:
        for item in osmium.FileProcessor(str(written(tmp_path / "map.osm", text))):
            writer.add(item)
    return target


@pytest.mark.parametrize("sign", ["", "-"])
def test_pbf_gives_the_same_file_as_xml(tmp_path, sign):
    text = as_osm([*FIELD, S1, ({"aeroway": "gate", "ref": "Ü2"}, [(300, 290)]), aerodrome("XAAA", 0), ROAD])
    result = imported("osm", as_pbf(tmp_path, re.sub(r'(node id|nd ref)="', rf'\1="{sign}', text)))
    assert list(result.stands) == ["S1", "Ü2"]
    assert result.text.replace("map.osm.pbf", "map.osm") == imported("osm", tmp_path / "map.osm").text


def test_a_broken_pbf_is_refused(tmp_path):
    whole = as_pbf(tmp_path, as_osm(REGION)).read_bytes()
    for content in (whole[:40], whole[: len(whole) // 2], whole[:-1], whole[:-30] + bytes(30)):
        assert "PBF file is damaged or cut short" in refused("osm", written(tmp_path / "bad.pbf", content))
    assert "use `taxidsl import osm`" in refused("aptdat", tmp_path / "map.osm.pbf")


@pytest.mark.parametrize("container", [overpass, geojson, as_osm])
def test_one_airport_out_of_several(tmp_path, container):
    source = written(tmp_path / "map", container(REGION))
    assert "there is no airport XZZZ" in refused("osm", source, "--airport", "XZZZ")
    unchosen = imported("osm", source)
    warning = r"2 airports, and only (\w+) is imported; choose another as in --airport (\w+)"
    taken, other = re.search(warning, unchosen.summary).groups()
    assert (unchosen.airport.name, {taken, other}) == (f"Field {taken}", {"XAAA", "XBBB"})
    assert list(unchosen.stands) == [{"XAAA": "S1", "XBBB": "N1"}[taken]]
    result = imported("osm", source, "--airport", "xbbb")
    assert (result.airport.name, list(result.stands)) == ("Field XBBB", ["N1"])
    assert list(result.airport.runways) == ["09/27"] and "chooses: 1 (XAAA)" in result.summary


def test_an_aerodrome_drawn_as_a_relation(tmp_path):
    fence = {}, [(-100, 3900), (2100, 3900), (2100, 4400), (-100, 4400), (-100, 3900)]
    tags = '<tag k="aeroway" v="aerodrome"/><tag k="iata" v="XBB"/>'
    relation = f'<relation id="1"><member type="way" ref="0" role="outer"/>{tags}</relation></osm>'
    text = as_osm([fence, *FIELD, S1, *NORTH]).replace("</osm>", relation)
    for source in (as_pbf(tmp_path, re.sub('(way id|way" ref)="0"', r'\1="99"', text)), tmp_path / "map.osm"):
        assert list(imported("osm", source, "--airport", "XBB").stands) == ["N1"]


def test_airports_with_no_name_are_numbered(tmp_path):
    source = written(
        tmp_path / "map", overpass([*FIELD, S1, *NORTH, ({"aeroway": "taxiway"}, [(0, 200), (0, 400)])])
    )
    assert "1 (at 50.00 -0.01), 2 (at 50.04 -0.01)" in refused("osm", source, "--airport", "3")
    assert list(imported("osm", source, "--airport", "2").stands) == ["N1"]


def test_a_small_neighbour_needs_no_option_and_adds_no_runway(tmp_path):
    strip = {"aeroway": "runway", "ref": "18/36"}, [(0, 3000), (0, 3600)]
    path = {"aeroway": "taxiway"}, [(0, 3000), (100, 3000)]
    result = imported(
        "osm", written(tmp_path / "map", overpass([*FIELD, S1, strip, path, aerodrome("XBBB", 3000)]))
    )
    assert list(result.airport.runways) == ["09/27"] and "chooses: 1 (XBBB)" in result.summary
