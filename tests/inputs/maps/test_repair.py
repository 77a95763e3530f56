import math
import random
from dataclasses import replace

import pytest

from taxidsl import loads
from taxidsl.domain.diagnostic import InputError
from taxidsl.inputs.maps.repair.step2_runways import designator
from taxidsl.inputs.maps.source_map import Line, RunwayLine, Stand
from taxidsl.language.writer import write
from taxidsl.prepare.checks.geometry import geometry_findings
from tests.inputs.maps.sketch import PARALLEL, RUNWAY, STAND, repaired
from tests.support import findings


def arc(centre, radius, first, last, count=20):
    angles = (math.radians(first + (last - first) * i / count) for i in range(count + 1))
    return tuple(
        (round(centre[0] + radius * math.cos(a), 6), round(centre[1] + radius * math.sin(a), 6))
        for a in angles
    )


def test_a_plain_layout_needs_no_warning():
    result = repaired(PARALLEL)
    assert result.serves("S1", "09") and result.serves("S1", "27")
    assert findings(result.scenario) == []
    assert "1 of 1 (100 %)" in result.summary


def test_a_curve_becomes_a_few_chords_that_stay_near_it():
    bend = Line(arc((1000, 0), 600, 0, 180, 200), "C")
    result = repaired(bend, stands=[Stand("S1", (1000, 680))])
    assert 6 <= len(result.segments("C")) <= 10
    for segment in result.segments("C"):
        (x0, y0), (x1, y1) = result.offset(segment.start), result.offset(segment.end)
        assert 600 - math.hypot((x0 + x1) / 2, (y0 + y1) / 2 + 680) <= 17


def test_a_small_gap_is_closed():
    short = Line(((1000, 0), (1000, 190)), "B")
    result = repaired(PARALLEL, short)
    assert "gaps of up to 15 m closed: 1" in result.summary
    assert "09.B" in result.airport.runways["09/27"].nodes
    assert min(result.airport.length(s.start, s.end) for s in result.airport.segments) > 25


def test_a_cut_off_apron_is_joined():
    apron = Line(((1000, 240), (1000, 700)), "P")
    result = repaired(PARALLEL, apron, stands=[Stand("S1", (1070, 690))])
    assert "cut-off pieces joined" in result.summary
    assert result.serves("S1")


def test_what_lies_too_far_off_is_left_out_by_name():
    island = Line(((1000, 900), (1200, 900)), "Z")
    result = repaired(PARALLEL, island, stands=[STAND, Stand("FAR", (1100, 950))])
    assert "cut-off pieces of taxiway: 1 (Z)" in result.summary
    assert "within 300 m: 1 (FAR)" in result.summary
    assert "1 of 2 (50 %)" in result.summary


def test_another_airport_in_the_file_is_left_out():
    result = repaired(PARALLEL, Line(((50_000, 0), (50_100, 0)), "Q"))
    assert "taxiways more than 10 km from the airport: 1 (Q)" in result.summary


def test_taxiways_that_cross_get_a_node():
    across = Line(((700, 0), (700, 500)), "B")
    result = repaired(PARALLEL, across, stands=[STAND, Stand("S2", (760, 490))])
    ends = [{name for s in result.segments(taxiway) for name in (s.start, s.end)} for taxiway in "AB"]
    assert [result.offset(name) for name in ends[0] & ends[1]] == [(200, -80)]


def test_a_taxiway_across_a_runway_gets_a_runway_node():
    across = Line(((1000, 200), (1000, -300)), "B")
    result = repaired(PARALLEL, across, stands=[STAND, Stand("S2", (1060, -290))])
    assert result.offset("09.B") == (500, -280)
    assert findings(result.scenario) == []


def test_a_taxiway_that_stops_at_the_holding_point_is_taken_on_to_the_runway():
    result = repaired(PARALLEL, Line(((1000, 200), (1000, 75)), "B"))
    assert result.offset("09.B") == (500, -280)


def test_no_taxiway_runs_along_a_runway():
    result = repaired(PARALLEL, Line(((0, 0), (900, 3), (2000, 0)), "R"))
    assert result.segments("R") == []
    assert "edges along a runway, replaced by the runway itself: 2" in result.summary


def test_a_staggered_crossing_can_still_be_crossed():
    crossing = Line(((1000, 200), (1000, 0), (1045, 0), (1045, -300)), "B")
    result = repaired(PARALLEL, crossing, stands=[STAND, Stand("S2", (1100, -290))])
    assert len(result.airport.runways["09/27"].nodes) == 3
    assert result.serves("S2")


def test_a_rapid_exit_serves_one_direction_and_a_one_way_exit_is_no_entry():
    rapid = Line(((650, 0), (1000, 200)), "B", one_way=True)
    east, west = repaired(PARALLEL, rapid).airport.runways["09/27"].ends
    assert ("09.B" in east.exits, "09.B" in west.exits) == (False, False)  # its turn to S1 is too sharp
    east, west = repaired(PARALLEL, rapid, stands=[Stand("S1", (1500, 280))]).airport.runways["09/27"].ends
    assert ("09.B" in east.exits, "09.B" in west.exits) == (True, False)
    assert "09.B" not in east.entries + west.entries


def test_fillets_give_way_to_the_junction():
    lane = Line(((0, 0), (0, 200), (950, 200), (1000, 200), (1050, 200), (2000, 200), (2000, 0)), "A")
    fillets = Line(arc((950, 250), 50, -90, 0)), Line(arc((1050, 250), 50, 180, 270))
    stands = [Stand("S1", (1060, 600))]
    plain = repaired(PARALLEL, Line(((1000, 200), (1000, 600)), "P"), stands=stands)
    for stem in (((1000, 200), (1000, 250), (1000, 600)), ((1000, 250), (1000, 600))):
        result = repaired(lane, *fillets, Line(stem, "P"), stands=stands)
        assert len(result.airport.nodes) == len(plain.airport.nodes)
        assert result.serves("S1")


def test_a_corner_too_sharp_to_turn_is_cut_across():
    hairpin = Line(((0, 0), (0, 400), (1500, 400), (700, 900)), "A")
    result = repaired(hairpin, stands=[Stand("S1", (700, 960))])
    assert "corners too sharp to turn, cut across: 1" in result.summary
    assert result.serves("S1")


def test_one_way_rules_are_kept_unless_they_trap_a_stand():
    trap = Line(((1000, 200), (1000, 700)), "P", one_way=True)
    result = repaired(replace(PARALLEL, one_way=True), trap, stands=[Stand("S1", (1070, 690))])
    assert not any(segment.two_way for segment in result.segments("A"))
    assert all(segment.two_way for segment in result.segments("P"))
    assert result.serves("S1")


def test_a_stand_that_cannot_be_served_is_named():
    result = repaired(
        Line(((0, 0), (0, 200), (1000, 200)), one_way=True),
        Line(((2000, 0), (2000, 200), (1000, 200)), one_way=True),
    )
    assert "0 of 1 (0 %)" in result.summary
    assert "keep from the runways: 1 (S1)" in result.summary


def test_a_stand_is_joined_behind_its_aircraft_and_not_through_the_pier():
    loop = Line(((0, 200), (0, 400), (2000, 400), (2000, 200)), "B")
    result = repaired(PARALLEL, loop, stands=[Stand("S1", (500, 320), heading=0)])
    assert result.offset(result.lane("S1")) == (0, -120)


def test_a_curved_lead_in_becomes_one_segment_so_that_both_directions_serve_it():
    lead_in = Line((*arc((1000, 230), 30, -90, 0), (1030, 300)))
    result = repaired(PARALLEL, lead_in, stands=[Stand("S1", (1030, 300))])
    assert result.offset(result.lane("S1"))[1] == -100
    assert result.serves("S1", "09") and result.serves("S1", "27")


def test_stands_side_by_side_share_a_node_and_do_not_cross():
    stands = [Stand("S1", (500, 280), leads=((560, 200),)), Stand("S2", (550, 280), leads=((510, 200),))]
    result = repaired(PARALLEL, stands=stands)
    assert result.lane("S1") == result.lane("S2")


def test_a_stand_on_the_taxiway_does_not_block_it():
    result = repaired(PARALLEL, stands=[STAND, Stand("ON", (1000, 200))])
    assert math.hypot(*result.offset(result.lane("ON"), "ON")) >= 10
    assert result.serves("S1", "27") and result.serves("ON")


def test_names_are_unique_and_never_hide_a_runway():
    names = ["B2", "B2", "B2-2", "27", "", "A.1"]
    result = repaired(PARALLEL, stands=[Stand(name, (200 * i + 100, 280)) for i, name in enumerate(names)])
    assert set(result.stands) == {"B2", "B2-2", "B2-3", "stand_27", "stand.1", "A.1"}


def test_stands_on_one_spot():
    stands = [STAND, STAND, replace(STAND, name="S1L"), Stand("line-up", (100, 0))]
    result = repaired(PARALLEL, stands=stands)
    assert set(result.stands) == {"S1", "S1L"}
    assert "listed twice: 1 (S1)" in result.summary and "on a runway: 1 (line-up)" in result.summary
    assert findings(result.scenario) == []


def test_a_runway_in_pieces_is_one_runway():
    pieces = [
        RunwayLine("", (0, 0), (150, 0)),
        RunwayLine("27-9", (1200, 0), (150, 0)),
        RunwayLine("9/27", (1200, 0), (2000, 0)),
    ]
    (runway,) = repaired(PARALLEL, runways=pieces).airport.runways.values()
    assert (runway.name, runway.end[0] - runway.start[0]) == ("09/27", 2000)


def test_nameless_parallel_runways_are_left_and_right():
    points = [(x, y) for x in (0, 800, 2000) for y in (0, 900)]
    runways = repaired(PARALLEL, runways=(), on_runway=points).airport.runways
    assert runways["09L/27R"].start[1] - runways["09R/27L"].start[1] == 900


@pytest.mark.parametrize(
    ("text", "name"),
    [("4L/22R", "04L/22R"), ("05R / 23L", "05R/23L"), ("RWY 27-09", "09/27"), ("H1", ""), ("99/00", "")],
)
def test_runway_designators(text, name):
    assert designator(text) == name


def test_a_dense_scribble_is_refused():
    lines = [Line(line) for i in range(300) for line in (((i, 50), (i, 400)), ((-1, 60 + i), (400, 60 + i)))]
    with pytest.raises(InputError, match="meetings of taxiways"):
        repaired(*lines)


def test_only_a_runway_is_no_network():
    with pytest.raises(InputError, match="no-network"):
        repaired(Line(((0, 0), (2000, 0))), stands=())


@pytest.mark.parametrize("seed", range(25))
def test_any_scribble_gives_a_file_that_loads(seed):
    dice = random.Random(seed)
    grid = dice.choice([1, 20, 100])

    def point():
        return grid * dice.randint(0, 600 // grid), grid * dice.randint(-200 // grid, 400 // grid)

    lines = [
        Line(tuple(point() for _ in range(3)), dice.choice("AB "), dice.random() < 0.3) for _ in range(6)
    ]
    stands = [Stand(dice.choice(["", "1", "2", "09"]), point(), (point(),)[: seed % 2]) for _ in range(8)]
    result = repaired(PARALLEL, *lines, stands=stands, runways=[RUNWAY, RunwayLine("", point(), point())])
    airport = loads(write(result.scenario)).airport
    assert len(airport.nodes) == len(result.airport.nodes)
    assert not any(start in result.stands and end in result.stands for start, end in airport.steps)
    assert not result.stands.keys() & airport.runways_at.keys()
    assert list(geometry_findings(result.scenario)) == []


def test_stands_whose_lines_cross_are_untangled():
    left, right = Stand("L", (500, 300), ((640, 200),)), Stand("R", (640, 290), ((500, 200),))
    result = repaired(PARALLEL, stands=[left, right])
    assert findings(result.scenario) == []
    assert result.serves("L") and result.serves("R")
