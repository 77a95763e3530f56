import itertools
from pathlib import Path

import numpy as np
import pytest

import taxidsl
from taxidsl.compiler.parking import best_stands
from tests.prepare.assignment.conftest import WEST_END

REGISTERED = "id,kind,aircraft,time,registration"


def stands(flights):
    return {name: getattr(flight, flight.stand_end) for name, flight in flights.items()}


def test_a_flight_gets_the_nearest_stand_that_fits_and_is_free(day):
    found = stands(day("KL1,D,B738,8:00 BA2,D,B738,8:10 AF3,D,B77W,8:00 LH4,D,B738,12:00"))
    assert {found["KL1"], found["BA2"]} == {"S1", "S2"}
    assert (found["AF3"], found["LH4"]) == ("W4", "S1")


def test_the_only_wide_stand_is_kept_for_the_aircraft_that_needs_it(day):
    east = "configuration east { landing: [09R], takeoff: [27L] }"
    found = stands(day("KL1,A,B738,8:00 AF3,A,B77W,8:20", east))
    assert found == {"KL1": "T3", "AF3": "W4"}


def test_a_registration_pairs_flights_and_holds_their_stand(day):
    rows = "KL1,A,B738,6:00,PH-BXA KL2,A,B738,6:30,PH-BXB KL3,D,B738,8:00,phbxb KL4,D,B738,14:00,PHBXA"
    flights = day(rows, header=REGISTERED)
    assert (flights["KL3"].after, flights["KL4"].after) == ("KL2", "KL1")
    found = stands(flights)
    assert found["KL1"] == found["KL4"] != found["KL2"] == found["KL3"]


def test_without_registrations_an_airline_and_a_type_pair_flights(day):
    flights = day("KL1,A,B738,6:00 BA1,A,B738,6:10 KL2,D,B738,7:30 KL4,D,E190,7:40")
    assert (flights["KL2"].after, flights["KL4"].after) == ("KL1", None)


def test_two_registrations_are_never_one_aircraft(day):
    assert day("KL1,A,B738,6:00,PHBXA KL2,D,B738,7:30,PHBXB", header=REGISTERED)["KL2"].after is None


def test_a_stated_stand_is_kept_and_shared_with_the_same_aircraft_alone(day):
    rows = "KL1,A,B738,6:00,PHBXA,S1 KL2,D,B738,9:00,PHBXA, BA3,D,B738,8:00,,"
    assert stands(day(rows, header=f"{REGISTERED},stand")) == {"KL1": "S1", "KL2": "S1", "BA3": "S2"}


def test_an_aircraft_that_never_leaves_keeps_its_stand_while_there_are_others(day):
    found = stands(day("KL1,A,B738,6:00 BA2,A,B738,12:00"))
    assert set(found.values()) == {"S1", "S2"}


@pytest.mark.parametrize(
    ("pier", "expected"),
    [
        ('pier T { stands: ["T*"], airlines: [KL] }', {"KL1": "T3", "KLM2": "S1"}),
        ("pier S { stands: [S1, S2], airlines: [KL], exclusive: yes }", {"KL1": "S1", "KLM2": "T3"}),
        (
            "group small { aircraft: [E190] }\npier W { stands: [W4], for: small }",
            {"KL1": "S1", "KLM2": "W4"},
        ),
        ("pier hangar { stands: [S1], exclusive: yes }", {"KL1": "S2", "KLM2": "S2"}),
    ],
)
def test_piers(day, pier, expected):
    assert stands(day("KL1,D,B738,8:00 KLM2,D,E190,12:00", WEST_END + pier)) == expected


def test_a_gate_draws_the_flight_to_its_stand_or_its_pier(write):
    path = Path(write("KL1,D,B738,8:00,S2 KL2,D,B738,12:00,T9", header="id,kind,aircraft,time,door"))
    text = path.read_text().replace('"day.csv"', '"day.csv" { columns { gate: door } }')
    assert stands(taxidsl.loads(text).flights_by_id) == {"KL1": "S2", "KL2": "T3"}


def test_a_small_apron_is_told_when_and_by_how_many(refusal):
    rows = " ".join(f"X{n},A,B738,6:0{n},R{n} Y{n},D,B738,9:0{n},R{n}" for n in range(6))
    [(code, message)] = refusal(rows, header=REGISTERED)
    assert code == "apron-too-small"
    assert message.startswith("the apron is up to 2 stands short from 06:04:00 to 09:01:00: ")


def test_guessed_turnarounds_give_way_before_the_apron_is_too_small(day):
    rows = " ".join(
        f"KL1{n},A,B738,{6 + n // 2}:{n % 2 * 3}0 KL2{n},D,B738,{9 + n // 2}:{n % 2 * 3}0" for n in range(6)
    )
    assert len(day(rows)) == 12


def test_a_type_that_its_pier_cannot_hold(refusal):
    found = refusal("KL1,D,B77W,8:00", WEST_END + "pier S { stands: [S1], airlines: [KL] }")
    assert found == [("unassignable", "the B77W of KL1 can use no stand that its piers allow")]


@pytest.mark.parametrize(
    ("pier", "code"),
    [
        ("pier P { stands: [S1] }", "missing-key"),
        ("pier P { airlines: [KL] }", "missing-key"),
        ("pier P { stands: [S9], airlines: [KL] }", "unknown-node"),
        ('pier P { stands: ["Z*"], airlines: [KL] }', "unknown-node"),
        ("pier P { stands: [S1], for: nobody }", "unknown-group"),
    ],
)
def test_a_wrong_pier(refusal, pier, code):
    assert [found for found, _ in refusal("KL1,D,B738,8:00", pier)] == [code]


@pytest.mark.parametrize("seed", range(6))
def test_the_model_parks_as_many_as_cheaply_as_enumeration(seed):
    random = np.random.default_rng(seed)
    since = np.sort(random.integers(0, 100, 6)).astype(float)
    until = since + random.integers(10, 80, 6)
    cost = np.where(random.random((6, 3)) < 0.25, np.inf, 10.0 * random.integers(1, 50, (6, 3)))

    def judged(chosen):
        parked = [(stay, stand) for stay, stand in enumerate(chosen) if stand >= 0]
        clash = any(s == t and since[b] < until[a] for (a, s), (b, t) in itertools.combinations(parked, 2))
        total = sum(cost[place] for place in parked)
        return (1, 0) if clash or np.isinf(total) else (-len(parked), total)

    assert judged(best_stands(cost, since, until)) == min(
        map(judged, itertools.product(range(-1, 3), repeat=6))
    )
