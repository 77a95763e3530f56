from itertools import pairwise

import pytest

from tests.inputs.maps.sketch import PARALLEL, degrees, imported, refused, written


def at(*point):
    def spelt(value, letters):
        return f"{letters[value < 0]}{int(abs(value))} {abs(value) % 1 * 60:.6f}"

    latitude, longitude = degrees(point)
    return f'lat="{spelt(latitude, "NS")}" lon="{spelt(longitude, "EW")}"'


def groundnet(*more, both_ways=True):
    nodes = [
        f'<node index="{i}" {at(x, y)} isOnRunway="{int(y == 0)}"/>'
        for i, (x, y) in enumerate(PARALLEL.points)
    ]
    steps = [*pairwise(range(5)), *(pairwise(range(4, -1, -1)) if both_ways else ())]
    arcs = [f'<arc begin="{a}" end="{b}" name="A"/>' for a, b in steps]
    stand = f'<Parking index="10" name="S" number="1" {at(1000, 300)} heading="0" radius="18M"/>'
    pushback = f'<node index="11" {at(1000, 250)}/><arc begin="10" end="11" isPushBackRoute="1"/>'
    pushback += '<arc begin="11" end="2" isPushBackRoute="1" name="Route"/>'
    return "\n".join(["<groundnet>", stand, *nodes, *arcs, pushback, *more, "</groundnet>"])


@pytest.fixture
def source(tmp_path):
    ends = "".join(
        "<threshold><lat>{}</lat><lon>{}</lon><rwy>{}</rwy></threshold>".format(*degrees(point), name)
        for name, point in (("08", (0, 0)), ("26", (2000, 0)))
    )
    written(tmp_path / "XAAA.threshold.xml", f"<PropertyList><runway>{ends}</runway></PropertyList>")
    return lambda content, code="XAAA": written(tmp_path / f"{code}.groundnet.xml", content)


def test_a_network_with_the_thresholds_beside_it(source):
    result = imported("groundnet", source(groundnet()))
    assert result.stands["S1"].max_wingspan == 36
    assert result.offset(result.lane("S1")) == (0, -100)
    assert result.serves("S1", "08") and result.serves("S1", "26")
    assert all(segment.two_way for segment in result.airport.segments)
    # The west end is at 0 degrees and some minutes west, and must not be read as east.
    assert sorted(result.offset(node) for node in result.airport.runways_at) == [(-1000, -300), (1000, -300)]
    assert "General Public License" in result.text


def test_a_single_arc_is_one_way(source):
    result = imported("groundnet", source(groundnet(both_ways=False)))
    assert not any(segment.two_way for segment in result.segments("A"))


def test_without_thresholds_the_runway_is_worked_out(source):
    result = imported("groundnet", source(groundnet(), "XBBB"))
    assert list(result.airport.runways) == ["09/27"]
    assert "no XBBB.threshold.xml" in result.summary


def test_a_stand_with_no_arc_is_joined(source):
    result = imported("groundnet", source(groundnet(f'<Parking index="20" name="S1" {at(400, 280)}/>')))
    assert result.serves("S1-2", "08")


def test_what_cannot_be_imported_says_why(source, tmp_path):
    assert "no taxiways" in refused(
        "groundnet", source(f'<groundnet><Parking index="0" {at(0, 0)}/></groundnet>')
    )
    assert "node 9 cannot be read" in refused(
        "groundnet", source(groundnet('<node index="9" lat="N5x" lon="0"/>'))
    )
    assert "the groundnet.xml file that goes" in refused("groundnet", tmp_path / "XAAA.threshold.xml")
    written(tmp_path / "XAAA.threshold.xml", "<PropertyList><runway>")
    assert "XAAA.threshold.xml:1:" in refused("groundnet", source(groundnet()))


def test_helicopter_stands_and_stopways(source, tmp_path):
    thresholds = tmp_path / "XAAA.threshold.xml"
    written(thresholds, thresholds.read_text().replace("26</rwy>", "26</rwy><stopw-m>200</stopw-m>"))
    pad = f'<Parking index="20" type="vtol" name="V1" {at(400, 280)}/>'
    result = imported("groundnet", source(groundnet(pad, f'<node index="21" {at(2150, 0)} isOnRunway="1"/>')))
    assert list(result.stands) == ["S1"] and "helicopters only: 1 (V1)" in result.summary
    assert result.airport.runways["08/26"].length == pytest.approx(2000, abs=1)
