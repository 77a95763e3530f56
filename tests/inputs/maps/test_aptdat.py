import pytest

from tests.inputs.maps.sketch import PARALLEL, degrees, imported, refused, written


def at(*point):
    return "{} {}".format(*degrees(point))


def airport(code, *rows, network=True):
    nodes = [f"1201 {at(*point)} both {i}" for i, point in enumerate(PARALLEL.points)]
    edges = [f"1202 {i} {i + 1} twoway taxiway_D A" for i in range(4)]
    return [
        f"1 10 0 0 {code} Château Field",
        f"100 45 1 0 0 0 0 0 9 {at(0, 0)} 0 0 1 0 0 0 27 {at(2000, 0)} 0 0 1 0 0 0",
        f"1300 {at(500, 280)} 0 gate jets S1",
        *([*nodes, *edges, "1202 0 4 twoway runway 09/27"] if network else []),
        *rows,
    ]


def text(*airports):
    return "\n".join(
        ["I", "1100 Made up for a test", "", *(row for rows in airports for row in rows), "99", ""]
    )


@pytest.fixture
def source(tmp_path):
    return lambda *airports: written(tmp_path / "apt.dat", text(*airports))


def test_a_network_with_its_limits_and_credit(source):
    result = imported("aptdat", source(airport("XAAA", "1302 gw_credits a_mapper")))
    assert result.airport.name == "Château Field (XAAA)"
    assert list(result.airport.runways) == ["09/27"]
    assert {segment.max_wingspan for segment in result.segments("A")} == {52}
    assert result.serves("S1")
    assert "by a_mapper" in result.text and "Made up for a test" in result.text


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_encodings_and_line_ends(tmp_path, encoding):
    content = text(airport("XAAA")).replace("\n", "\r\n").encode(encoding)
    assert imported("aptdat", written(tmp_path / "apt.dat", content)).airport.name == "Château Field (XAAA)"


def test_stands_of_every_sort(source):
    rows = [
        f"1300 {at(600, 280)} 0 gate heavy|jets Gate 2",
        f"1300 {at(700, 280)} 0 gate heavy Gate 2",
        "1301 F airline",
        f"1300 {at(800, 280)} 0 misc helos Pad",
        f"15 {at(502, 280)} 0 S1 again",
        f"15 {at(900, 280)} 0 Old",
    ]
    result = imported("aptdat", source(airport("XAAA", *rows)))
    spans = {name: stand.max_wingspan for name, stand in result.stands.items()}
    assert spans == {"S1": 36, "Gate 2": 65, "Gate 2-2": 80, "Old": float("inf")}
    assert "helicopters only: 1 (Pad)" in result.summary


def test_service_roads_loose_edges_and_one_way_edges(source):
    rows = [
        f"1201 {at(1000, 0)} both 7",
        "1202 7 2 oneway taxiway B",
        "1206 1 3 twoway Road",
        "1202 1 55 twoway taxiway C",
    ]
    result = imported("aptdat", source(airport("XAAA", *rows)))
    assert set(result.airport.taxiways) == {"A", "B"}
    assert {(s.start, s.two_way, s.max_wingspan) for s in result.segments("B")} == {
        ("09.B", False, 65),
        ("B.hold", False, 65),
    }
    assert "service roads: 1" in result.summary and "not in the file: 1" in result.summary


def test_one_airport_out_of_many(source):
    file = source(airport("XAAA"), airport("XBBB", "1302 iata_code XBB"), airport("XCCC", network=False))
    assert "with a taxi network: XAAA, XBBB" in refused("aptdat", file)
    assert "there is no airport XZZZ" in refused("aptdat", file, "--airport", "XZZZ")
    assert "XCCC has no taxi network" in refused("aptdat", file, "--airport", "XCCC")
    assert "XBBB" in imported("aptdat", file, "--airport", "xbb").airport.name


def test_the_only_airport_with_a_network_needs_no_option(source):
    assert "XAAA" in imported("aptdat", source(airport("XAAA"), airport("XCCC", network=False))).airport.name


@pytest.mark.parametrize("head", ["", "1100 Version\n", "# cut\n\n1202 7 8 twoway taxiway Z\n"])
@pytest.mark.parametrize("tail", ["", "\n", "\n99"])
def test_an_airport_cut_from_a_larger_file(tmp_path, source, head, tail):
    whole = imported("aptdat", source(airport("XAAA")))
    result = imported("aptdat", written(tmp_path / "cut.dat", head + "\n".join(airport("XAAA")) + tail))
    assert result.airport == whole.airport
    assert ("no row 99" in result.summary) == ("99" not in tail)


def test_an_airport_pasted_with_no_break_spaces(tmp_path):
    pasted = "\n".join(airport("XAAA")).replace(" ", "\xa0")
    assert imported("aptdat", written(tmp_path / "cut.dat", pasted)).serves("S1")


def test_files_joined_end_to_end(tmp_path):
    file = written(tmp_path / "apt.dat", text(airport("XAAA")) + text(airport("XBBB")).removesuffix("99\n"))
    assert "XAAA, XBBB" in refused("aptdat", file)
    assert imported("aptdat", file, "--airport", "XBBB").serves("S1")


def test_helicopters_and_seaplanes_get_no_runway(source):
    rows = [
        f"100 20 3 0 0 0 0 0 H18 {at(1000, 700)} 0 0 1 0 0 0 H36 {at(1000, 200)} 0 0 1 0 0 0",
        f"1201 {at(1000, 700)} both 7",
        "1202 2 7 twoway runway H18/H36",
        f"100 20 13 0 0 0 0 0 08W {at(0, -900)} 0 0 1 0 0 0 26W {at(900, -800)} 0 0 1 0 0 0",
        f"102 H1 {at(300, 400)} 0 20 20 1 0 0 0.25 0",
    ]
    result = imported("aptdat", source(airport("XAAA", *rows)))
    assert result.airport == imported("aptdat", source(airport("XAAA"))).airport
    assert all(f"({name})" in result.summary for name in ("H18/H36", "08W/26W", "H1"))


def test_a_runway_edge_on_a_blast_pad_adds_no_runway(source):
    rows = airport("XAAA", f"1201 {at(2200, 0)} both 7", "1202 4 7 twoway runway 09/27")
    rows[1] = rows[1].replace(f"{at(2000, 0)} 0 0", f"{at(2000, 0)} 0 200")
    assert imported("aptdat", source(rows)).airport.runways["09/27"].length == pytest.approx(2000, abs=1)


def test_damage_is_located(source, tmp_path):
    assert "apt.dat:17:1" in refused("aptdat", source(airport("XAAA", "1201 north 0 both 9")))
    assert "too few fields" in refused("aptdat", source(airport("XAAA", "1202 1")))
    assert "cut short" in refused("aptdat", written(tmp_path / "apt.dat", text(airport("XAAA"))[:-30]))
    assert "taxidsl import osm" in refused("aptdat", written(tmp_path / "apt.dat", "<osm/>"))
    assert "this is not" in refused("aptdat", written(tmp_path / "apt.dat", "I 1100"))


def test_a_stand_that_no_built_in_type_fits_is_named(source):
    summary = imported(
        "aptdat", source(airport("XAAA", f"1300 {at(600, 280)} 0 misc props Tiny", "1301 A none"))
    ).summary
    assert "need an `aircraft` of yours: 1 (Tiny)" in summary


def test_a_field_that_no_built_in_type_fits_gets_a_light_jet(source):
    rows = airport("XAAA")
    rows.insert(3, "1301 A general_aviation")
    text = imported("aptdat", source(rows)).text
    assert "aircraft LightJet" in text
    assert "too small for every" not in text
    assert "LightJet" not in imported("aptdat", source(airport("XAAB"))).text
