import json
from xml.sax.saxutils import quoteattr

import pytest

from taxidsl.inputs.maps.osm.tags import tidy, wingspan_of
from tests.inputs.maps.sketch import PARALLEL, degrees, imported, invoke, refused, written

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


def test_elements_that_lost_their_type(tmp_path, field):
    text = overpass([*FIELD, S1], geometry=False).replace('"type": "way",', "").replace('"node"', '"Node"')
    assert imported("osm", written(tmp_path / "map.bare", text)).airport == field(S1).airport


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


@pytest.mark.parametrize(("line", "node"), [("B1;B1A", "B1A"), ("B1", "B1;B1A")])
def test_a_stand_keeps_both_of_its_names(field, line, node):
    assert list(field(parking(line, (1000, 200), (1000, 280)), parking(node, (1000, 270))).stands) == [
        "B1;B1A"
    ]


def test_a_stand_that_is_taxied_through(field):
    back = {"aeroway": "taxilane"}, [(0, 200), (0, 320), (1000, 320)]
    result = field(back, parking("S1", (1000, 200), (1000, 320)))
    assert abs(result.offset(result.lane("S1"))[1]) == 60


def gate(name, *point):
    return {"aeroway": "gate", "ref": name}, [point]


def test_a_gate_with_no_stand_beside_it_becomes_one(field):
    assert list(field(gate("G1", 300, 290)).stands) == ["G1"]
    assert list(field(gate("G1", 300, 290), S1).stands) == ["G1", "S1"]


def test_each_gate_names_one_unnamed_stand(field):
    lines = (parking("", (x, 200), (x, 280)) for x in (300, 345))
    result = field(S1, *lines, gate("G2", 340, 305), gate("G1", 305, 305), gate("G3", 390, 305))
    assert {name: result.offset(name) for name in result.stands} == {
        "G1": (-700, 0),
        "G2": (-655, 0),
        "G3": (-610, 25),
        "S1": (0, 0),
    }


@pytest.mark.parametrize(("name", "said"), [("s01", "of their name: 1"), ("12", "(12 at S1)")])
def test_a_gate_at_a_named_stand_is_no_second_stand(field, name, said):
    result = field(S1, parking("", (1050, 200), (1050, 280)), gate(name, 1000, 300))
    assert list(result.stands) == ["S1", "stand.1"] and said in result.summary


@pytest.mark.parametrize(
    "text",
    [
        *("36", 36.0, "36m", "36,0 m", "36 metres", "0.036 km", "3600 cm", "<36 M", "52; 36", "Code C"),
        *("118'", "118'1\"", "118' 1\"", "118'1", "118′1″", "118'1''", "118 ft 1 in", "118 feet", "1417 in"),
    ],
)
def test_every_way_to_write_a_wingspan(text):
    assert wingspan_of(tidy({"maxspan": text})) == 36


@pytest.mark.parametrize("text", ["wide", "36 kg", "24-36", "0", "-36", "36;wide", "36 m 5 ft"])
def test_a_wingspan_that_cannot_be_read_is_named(field, text):
    result = field(S1, ({"aeroway": "taxiway", "ref": "B", "maxspan": text}, [(1000, 200), (1000, 0)]))
    assert f"any aircraft may pass: 1 (B {text})" in result.summary


@pytest.mark.parametrize(
    "tags",
    [{"runway": "stopway"}, {"runway": "Overrun"}, {"blast_pad": "yes"}, {"name": "Blast Pad 27"}],
    ids=str,
)
def test_a_stopway_is_no_runway(field, tags):
    result = field(S1, ({"aeroway": "runway", **tags}, [(2000, 0), (2300, 0)]))
    assert result.airport.runways["09/27"].length == pytest.approx(2000, abs=1)
    assert "stopways and blast pads: 1" in result.summary


@pytest.mark.parametrize(
    "tags",
    [{"ref": "18H/36H"}, {"ref": "H1"}, {"description": "FATO"}, {"ref": "18/36", "aircraft": "helicopter"}],
    ids=str,
)
def test_a_helicopter_strip_is_no_runway(field, tags):
    result = field(S1, ({"aeroway": "runway", **tags}, [(1500, 200), (1500, 700)]))
    assert list(result.airport.runways) == ["09/27"] and "for helicopters: 1" in result.summary


def test_what_only_sounds_like_helicopters_stays(field):
    tags = {"aeroway": "runway", "ref": "18/36", "name": "Heliopolis", "aircraft": "helicopter;airplane"}
    result = field(
        parking("H1", (500, 280)), parking("Helipad 2", (600, 280)), (tags, [(1500, 200), (1500, 900)])
    )
    assert list(result.airport.runways) == ["09/27", "18/36"] and list(result.stands) == ["H1"]


@pytest.mark.parametrize(
    "tags",
    [
        {"AEROWAY": "Taxiway", "REF": "B", "oneway": True, "maxspan": 36.0, "disused": False, "area": ""},
        {"name": "B", "other_tags": '"aeroway"=>"taxiway","oneway"=>"yes","maxspan"=>"118\'1\\""'},
        {"class": "taxiway", "ref": "B", "oneway": 1, "maxspan": "36", "abandoned": None},
    ],
    ids=["typed", "gdal", "class"],
)
def test_geojson_as_exporters_write_it(tmp_path, tags):
    source = written(tmp_path / "map.geojson", geojson([*FIELD, S1, (tags, [(1000, 200), (1000, 0)])]))
    assert {(s.two_way, s.max_wingspan) for s in imported("osm", source).segments("B")} == {(False, 36)}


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
        ("// saved today\n" + overpass(FIELD), "map:1:1: error[damaged-source]: this JSON"),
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
    assert invoke("gm", tmp_path / "map", "-o", "-", "--airport", "XXXX").exit_code == 2


@pytest.mark.parametrize("kind", ["osm", "aptdat", "groundnet", "gm", "engines"])
def test_a_missing_source_gets_a_located_error(kind, tmp_path):
    source = tmp_path / "absent"
    assert refused(kind, source).startswith(f"{source}:1:1: error[missing-file]")
