from dataclasses import replace

import pytest

from taxidsl import loads
from taxidsl.apps.study.job import Job
from taxidsl.domain import runway_use
from taxidsl.domain.emissions.legs import legs_of, turns_round
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.language.formatter import formatted
from taxidsl.language.writer import write
from tests.support import read
from tests.verification.runway_field import LAYOUT, STRIP, operational, paper

OUT, BACK = "departure D1: B738 from S to 09 ready 9:00\n", "arrival A1: B738 from 27 to S at 9:00\n"


def test_the_rules_set_the_defaults_and_can_be_switched_both_ways():
    before = paper("aircraft A388 { takeoff_mass: 480 t }", STRIP)
    after = before.ruled_by("operational")
    assert (before.foresight, before.occupancy, before.aircraft["388"].wake_class) == (60, False, "heavy")
    assert (after.foresight, after.occupancy, after.aircraft["388"].wake_class) == (1800, True, "super")
    assert after.ruled_by("operational") == after.ruled_by(None) == after
    assert after.ruled_by("paper") == before
    own = operational("stands { occupancy: off }\nplanning { foresight: 0 s }")
    assert (own.foresight, own.occupancy) == (60, False)
    assert Job(own).key != Job(operational("planning { foresight: 0 s }")).key
    with pytest.raises(ValueError, match="choose from paper, operational"):
        before.ruled_by("tower")


def test_every_new_key_is_written_and_formatted_and_the_pavement_is_not():
    layout = STRIP.replace("[r] }", "[r], strip: 60 m, takeoff: 50 s, end 09 { displaced: 300 m } }")
    scenario = operational(
        "runways { strip: 75 m, landing: 50 s, takeoff: 40 s }\nseparation { wingtip: 5 m }\n"
        "stands { engine_start: 150 s, occupancy: off }\nplanning { foresight: 20 min }\n"
        "aircraft A388 { takeoff_mass: 480 t }\nclosure 09/27 to 5:00\nevent 6:00: closure 09 to 7:00",
        layout,
    )
    runway, text = scenario.airport.runways["09/27"], write(scenario)
    assert (scenario.strip_of(runway), scenario.landing_time(runway), scenario.takeoff_time(runway)) == (
        60,
        50,
        50,
    )
    assert loads(text) == scenario
    assert formatted(text) == text
    assert "start" not in text.replace("engine_start", "")


def test_anything_may_still_be_named_runways():
    scenario = loads("node runways at (0 m, 0 m)\nnode b at (9 m, 0 m)\ntaxiway runways: runways <-> b")
    assert scenario.airport.taxiways["runways"] == {("runways", "b"), ("b", "runways")}


def test_a_threshold_cannot_be_displaced_past_the_far_end():
    _, found = read("field.tx", text=STRIP.replace("[r] }", "[r], end 09 { displaced: 2400 m } }"))
    assert [finding.code for finding in found] == ["bad-value"]


def test_a_taxiway_comes_before_a_runway_of_its_name():
    airport = operational("", STRIP.replace("taxiway:", "taxiway 09:")).airport
    assert airport.closed_runway("09") is None
    assert airport.closed_runway("27").name == "09/27"
    assert airport.closed_steps("27").isdisjoint(airport.taxiways["09"])


def test_the_pavement_joins_the_ends_under_names_that_are_free():
    text = "node 09.start at (0 m, 900 m)"
    airport = operational(text, STRIP).airport
    added = [(segment.start, segment.end) for segment in airport.segments if segment.runway == "09/27"]
    assert added == [("09.start2", "r"), ("r", "27.start")]
    assert as_drawn(airport) == paper(text, STRIP).airport
    assert airport.may_turn("a", "r", "09.start2", 120)
    assert not operational("").airport.may_turn("a1", "a0", "r0", 60)


def ends(scenario, name, fallback=False):
    flight = scenario.flights_by_id[name]
    if flight.kind == "arrival":
        return (runway_use.fallback_origins if fallback else runway_use.origins)(scenario, flight)
    return (runway_use.fallback_destinations if fallback else runway_use.destinations)(scenario, flight)


def test_without_an_entry_or_exit_that_has_the_distance_a_flight_turns_at_a_pad_or_the_end():
    assert ends(paper(OUT, STRIP), "D1") == ("r",)
    assert ends(operational(OUT, STRIP), "D1") == ("09.start",)
    scenario = operational(OUT + BACK + "node pad at (300 m, 0 m)", STRIP.replace("[r]", "[r, pad]"))
    assert ends(scenario, "D1") == ends(scenario, "A1") == ("09.start", "pad")
    assert ends(operational(OUT + "aircraft B738 { takeoff_distance: 2500 m }", STRIP), "D1") == ()
    assert ends(operational(OUT.replace("B738", "B77W"), STRIP), "D1") == ("09.start",)


@pytest.mark.parametrize(
    ("displaced", "exits", "others"), [(0, ("r3",), ("r3", "r4")), (600, ("r4",), ("r4",))]
)
def test_an_arrival_leaves_soon_after_its_distance_from_the_threshold(displaced, exits, others):
    layout = LAYOUT.replace("r3, r4] }", f"r3, r4], end 09 {{ displaced: {displaced} m }} }}")
    text = "arrival A1: B738 from 09 to S3 at 9:00"
    assert ends(operational(text, layout), "A1") == exits
    assert ends(operational(text, layout), "A1", fallback=True) == others
    assert ends(paper(text, layout), "A1") == ("r3", "r4")


@pytest.mark.parametrize(
    ("kind", "named", "node", "expected"),
    [
        ("departure", "27", "r1", ("27", 2600)),
        ("departure", "09/27", "r1", ("09", 400)),
        ("departure", "x", "x", ("09", 800)),
        ("arrival", "r1", "r1", ("27", 2600)),
        ("departure", "a0", "a0", None),
        ("tow", "r1", "r1", None),
    ],
)
def test_the_runway_of_a_flight_at_a_node(kind, named, node, expected):
    scenario = operational("tow F: B738 from S1 to S2 ready 9:00")
    flight = replace(
        scenario.flights[0], kind=kind, **{"origin" if kind == "arrival" else "destination": named}
    )
    use = runway_use.runway_at(scenario, flight, node)
    assert (use and (use.direction, use.along)) == expected


def test_a_backtrack_takes_a_half_turn():
    scenario = operational(OUT + BACK, STRIP)
    out, back = scenario.flights
    performance = performance_of(scenario, back)
    assert turns_round(scenario, out, ("r", "09.start"), at_end=True)
    assert not turns_round(scenario, out, ("09.start", "r"), at_end=True)
    assert not turns_round(scenario, out, ("r", "09.start"), at_end=False)
    assert legs_of(scenario, out, ["a", "r", "09.start"])[1].least == pytest.approx(
        1800 / performance.max_speed + (135 + 180) / 10
    )
    (leg,) = legs_of(scenario, back, ["09.start", "r"])
    assert leg.least == pytest.approx(1800 / performance.max_speed + 18)
    assert leg.extra == performance.turn_extra(180)


@pytest.mark.parametrize(
    ("pushback", "using", "seconds"), [(240, "", 150), (100, "", 100), (240, "using tow", 0)]
)
def test_engine_start_is_the_end_of_the_pushback_at_the_hold_thrust(pushback, using, seconds):
    def first_leg(engine_start):
        stands = f"stands {{ pushback: {pushback} s, engine_start: {engine_start} s }}"
        scenario = paper(f"{OUT.strip()} {using}\n{stands}", STRIP)
        return legs_of(scenario, scenario.flights[0], ["S", "a"])[0]

    plain = paper(OUT, STRIP)
    hold = performance_of(plain, plain.flights[0]).hold.fuel
    assert first_leg(150).least == first_leg(0).least
    assert first_leg(150).extra.fuel - first_leg(0).extra.fuel == pytest.approx(hold * seconds)
