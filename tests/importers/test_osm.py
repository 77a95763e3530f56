import json
from xml.sax.saxutils import quoteattr

import pytest

from tests.importers.sketch import PARALLEL, degrees, imported, invoke, refused, written

FIELD = [
    ({"aeroway": "runway", "ref": "09/27"}, [(0, 0), (2000, 0)]),
    ({"aeroway": "taxiway", "ref": "A"}, PARALLEL.points),
]


def parking(name, *points):
    return {"aeroway": "parking_position", **({"ref": name} if name else {})}, points


S1 = parking("S1", (1000, 200), (1000, 280))


def numbered(features):
    return {
        point: 1 + i for i, point in enumerate(dict.fromkeys(p for _, points in features for p in points))
    }


def overpass(features, geometry=True):
    ids, elements = numbered(features), []
    place = {point: dict(zip(("lat", "lon"), degrees(point), strict=True)) for point in ids}
    for i, (tags, points) in enumerate(features):
        if len(points) == 1:
            elements.append({"type": "node", "id": ids[points[0]], **place[points[0]], "tags": tags})
        else:
            way = {"type": "way", "id": i, "nodes": [ids[point] for point in points], "tags": tags}
            elements.append(way | ({"geometry": [place[point] for point in points]} if geometry else {}))
    elements += [] if geometry else [{"type": "node", "id": ids[point], **place[point]} for point in ids]
    return json.dumps({"elements": elements}, indent=1)


def geojson(features):
    def shape(points):
        pairs = [degrees(point)[::-1] for point in points]
        return (
            {"type": "LineString", "coordinates": pairs}
            if pairs[1:]
            else {"type": "Point", "coordinates": pairs[0]}
        )

    listed = [{"type": "Feature", "properties": tags, "geometry": shape(points)} for tags, points in features]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def xml(features):
    ids = numbered(features)
    lines = ['<node id="{}" lat="{}" lon="{}"/>'.format(id_, *degrees(point)) for point, id_ in ids.items()]
    for i, (tags, points) in enumerate(features):
        members = "".join(f'<nd ref="{ids[point]}"/>' for point in points)
        tagged = "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())
        lines.append(f'<way id="{i}">{members}{tagged}</way>')
    return "\n".join(['<?xml version="1.0"?>', "<osm>", *lines, "</osm>"])


@pytest.fixture
def field(tmp_path):
    return lambda *features: imported("osm", written(tmp_path / "map.json", overpass([*FIELD, *features])))


@pytest.mark.parametrize("container", [xml, geojson, lambda features: overpass(features, geometry=False)])
def test_every_container_gives_the_same_airport(tmp_path, field, container):
    other = imported("osm", written(tmp_path / "map.data", container([*FIELD, S1])))
    assert other.airport == field(S1).airport
    assert other.serves("S1")


def test_credit_origin_and_true_lengths(field):
    result = field(S1)
    assert "© OpenStreetMap contributors" in result.text.splitlines()[1]
    assert result.airport.origin == pytest.approx((50.0, 0.0), abs=0.02)
    assert result.airport.runways["09/27"].length == pytest.approx(2000, abs=0.2)


def test_a_stand_line_drawn_backwards(field):
    result = field(parking("S1", (1000, 280), (1000, 200)))
    assert result.offset(result.lane("S1")) == (0, -80)
    assert "drawn backwards: 1" in result.summary


def test_a_stand_line_that_stops_short_of_the_taxiway(field):
    result = field(parking("S1", (500, 300), (500, 230)))
    assert result.offset(result.lane("S1")) == (0, -100)


def test_chained_stand_lines(field):
    result = field(
        S1,
        parking("S2", (1030, 330), (1000, 280)),
        parking("", (2000, 200), (2000, 240)),
        parking("S3", (2000, 240), (2000, 300)),
    )
    assert set(result.stands) == {"S1", "S2", "S3"}
    assert result.offset("S2") == (30, 50)
    assert result.serves("S2")


def test_a_node_on_a_stand_line_is_the_same_stand(field):
    result = field(parking("", (1000, 200), (1000, 280)), parking("S1", (1000, 270)))
    assert list(result.stands) == ["S1"]
    assert result.offset(result.lane("S1")) == (0, -70)


def test_a_stand_that_is_taxied_through(field):
    back = {"aeroway": "taxilane"}, [(0, 200), (0, 320), (1000, 320)]
    result = field(back, parking("S1", (1000, 200), (1000, 320)))
    assert abs(result.offset(result.lane("S1"))[1]) == 60


def test_gates_stand_in_only_where_no_stand_is_mapped(field):
    gate = {"aeroway": "gate", "ref": "G1"}, [(300, 290)]
    assert list(field(gate).stands) == ["G1"]
    assert list(field(gate, S1).stands) == ["S1"]


def test_names_limits_and_directions(field):
    tags = {"aeroway": "taxiway", "name": "Taxiway B", "oneway": "-1", "maxspan": "118 ft"}
    segments = field(S1, (tags, [(1000, 200), (1000, 0)])).segments("B")
    assert {(s.start, s.two_way, s.max_wingspan) for s in segments} == {
        ("09.B", False, 36),
        ("B.hold", False, 36),
    }


def test_disused_ways_and_outlines_are_left_out_and_named(field):
    way = [(1000, 200), (1000, 0)]
    result = field(
        S1,
        ({"aeroway": "taxiway", "ref": "OLD", "disused": "yes"}, way),
        ({"aeroway": "taxiway", "ref": "PAD", "area": "yes"}, way),
    )
    assert set(result.airport.taxiways) == {"A"}
    assert "(OLD)" in result.summary and "(PAD)" in result.summary


@pytest.mark.parametrize(
    "name", ['x"\nstand EVIL at (0 m, 0 m)\n#', "a\\", "\x1b[2J", "a\u2028include b", "\ud800", "{", "a->b"]
)
def test_a_name_never_becomes_a_statement(field, name):
    lane = {"aeroway": "taxiway", "ref": name}, [(1000, 200), (1000, 0)]
    title = {"aeroway": "aerodrome", "name": name}, [(5, 5)]
    result = field(
        parking(name, (500, 280)), lane, title, ({"aeroway": name}, [(9, 9)]), parking(name, (500, 5000))
    )
    assert len(result.stands) == 1 and "EVIL" not in result.airport.nodes
    assert "\x1b" not in result.summary + result.text


def test_a_way_with_a_missing_node_is_not_joined_across_it(tmp_path):
    text = xml([*FIELD, S1]).replace('<nd ref="5"/>', '<nd ref="999"/>')
    result = imported("osm", written(tmp_path / "map.osm", text))
    assert "nodes are not in the file: 1" in result.summary
    assert result.airport.reached_by.intersection(result.airport.runways_at) == {"09.A"}


BOMB = '<?xml version="1.0"?><!DOCTYPE osm [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><osm>&b;</osm>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (overpass(FIELD[:1]), "there is no taxiway"),
        (overpass(FIELD)[:300], "JSON is damaged or cut short"),
        (xml(FIELD)[:-20], "XML is damaged or cut short"),
        (BOMB, "declares entities"),
        ("<osm>" + "<a>" * 100, "nested more than"),
        ('<?xml version="1.0" encoding="nothing"?><osm/>', "cannot be decoded"),
        ('{"elements":' + "[" * 100_000, "nested too deep"),
        ('{"elements": [{"type": "node", "id": 7, "lat": NaN, "lon": 0}]}', "node 7 cannot be read"),
        ('{"elements": [3]}', "an element cannot be read"),
        ('{"elements": [{"type": "way", "nodes": [1, 2], "tags": {"aeroway": "taxiway"}}]}', "out geom"),
        ('{"elements": [], "remark": "runtime error: Query timed out"}', "did not finish"),
        (geojson(FIELD).replace("50.0", "5000.0"), "not a latitude and a longitude"),
        ("<groundnet/>", "taxidsl import groundnet"),
        (b"\x1f\x8b\x08\x00", "unpack it"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader", "PBF"),
        ("", "is empty"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_cannot_be_imported_says_why(tmp_path, content, message):
    assert message in refused("osm", written(tmp_path / "map", content))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "map.osm").open("wb") as file:
        file.write(b"<osm>")
        file.truncate(300_000_000)
    assert "the limit is 200 MB" in refused("osm", tmp_path / "map.osm")


def test_nothing_is_overwritten_unasked(tmp_path):
    source, output = written(tmp_path / "map.json", overpass(FIELD)), written(tmp_path / "mine.tx", "mine")
    result = invoke("osm", source, "-o", output)
    assert (result.exit_code, output.read_text()) == (1, "mine") and "--force" in result.stderr
    assert invoke("osm", source, "-o", source, "--force").exit_code == 2
    assert invoke("osm", source, "-o", output, "--force").exit_code == 0
    assert "taxiway A" in output.read_text(encoding="utf-8")


def test_standard_output_gets_the_file_alone(tmp_path, field):
    expected = field(S1).text
    result = invoke("osm", tmp_path / "map.json", "-o", "-")
    assert result.stdout == expected and result.stderr.startswith("Result:")


def test_a_missing_source_and_a_misplaced_option(tmp_path):
    assert "nowhere.osm" in refused("osm", tmp_path / "nowhere.osm")
    assert invoke("osm", tmp_path / "map", "-o", "-", "--airport", "XXXX").exit_code == 2


@pytest.mark.parametrize("kind", ["osm", "aptdat", "groundnet", "gm", "engines"])
def test_a_missing_source_gets_a_located_error(kind, tmp_path):
    source = tmp_path / "absent"
    assert refused(kind, source).startswith(f"{source}:1:1: error[missing-file]")
