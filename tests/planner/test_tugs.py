"""Pools of tugs: the choice, the day, and the verifier."""

import random
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise, product

import pytest

import taxidsl
from taxidsl import InputError, Planner, plan, verify
from taxidsl.domain.own_rules import EVERYONE
from taxidsl.domain.tugs import BEHIND_A_TUG, Pool, Roads
from taxidsl.language.writer import write
from taxidsl.outputs.formats import plan_file
from taxidsl.planner.snapshot import ResumablePlanner, SnapshotWriter, read_snapshot
from taxidsl.prepare import read_study
from taxidsl.prepare.tug_jobs import chosen_jobs, offers
from tests.planner.random_airports import disturbed, operational, scenario
from tests.simulation.test_practice import FIELD, by_id
from tests.support import airport, read

POOL = "tugs pool { count: 1, mode: towed, for: departures, margin: 0 s }\n"
# The tug can do BIG and then NEXT, with 40 s or so to spare. SMALL leaves together with BIG.
FLIGHTS = """
departure SMALL: E190 from S1 to 27 ready 9:59
departure BIG: B77W from FAR to 27 ready 10:00
departure NEXT: B77W from FAR to 27 ready 10:17:30
"""


def tugs_of(result):
    return {flight.id: flight.tug for flight in result.flights if flight.tug}


def with_pools(drawn, *pools):
    mode = replace(BEHIND_A_TUG, warm_up=10.0, cool_down=10.0)
    return replace(drawn, pools=pools, modes={**drawn.modes, "towed": mode})


def saved_by(chains, savings, roads):
    """The fuel that these tugs' jobs save, less their drives. It is nothing if one cannot be reached."""
    total = 0.0
    for pool, jobs in chains:
        total += sum(savings[pool, job] for job in jobs)
        for first, second in pairwise(sorted(jobs, key=lambda job: job.start)):
            driving = roads.distance(first.destination, second.origin) / pool.speed
            if first.end + pool.uncoupling + pool.margin + driving + pool.coupling > second.start:
                return 0.0
            total -= driving * BEHIND_A_TUG.tug.fuel
    return total


def savings_of(drawn):
    return {(offer.pool, offer.job): offer.saving for offer in offers(drawn)}


def chosen_saving(drawn):
    chains = [(drawn.pool_of(tug), jobs) for tug, jobs in chosen_jobs(drawn).items()]
    return saved_by(chains, savings_of(drawn), Roads(drawn.airport))


@pytest.mark.parametrize("seed", range(1, 11))
def test_the_choice_equals_an_enumeration(seed):
    draw = random.Random(seed)
    pools = [Pool("a", draw.randint(1, 2), group=EVERYONE, coupling=30.0, margin=draw.choice([0.0, 60.0]))]
    pools += [Pool("b", 1, speed=3.0)] * (seed % 2)
    drawn = with_pools(scenario(seed, flights=6, spread=1500), *pools)
    drawn = replace(drawn, flights=tuple(replace(flight, mode=None) for flight in drawn.flights))
    savings, roads, best = savings_of(drawn), Roads(drawn.airport), 0.0
    options = {flight.id: [None] for flight in drawn.flights}
    for pool, job in savings:
        options[job.flight] += [(pool, number, job) for number in range(pool.count)]
    for choice in product(*options.values()):
        jobs = defaultdict(list)
        for pool, number, job in filter(None, choice):
            jobs[pool, number].append(job)
        best = max(best, saved_by([(pool, own) for (pool, _), own in jobs.items()], savings, roads))
    assert best > 0
    assert chosen_saving(drawn) == pytest.approx(best)


def test_more_tugs_never_save_less():
    stands, types = ("S1", "S2", "S3", "FAR", "FAR"), ("B738", "B77W", "E190")
    flights = "".join(
        f"departure D{i}: {types[i % 3]} from {stands[i % 5]} to 27 ready 10:{3 * i:02}\n" for i in range(12)
    )
    fields = [airport(FIELD + flights + f"tugs pool {{ count: {count} }}") for count in (0, 1, 2, 3, 12)]
    chosen, burnt = [chosen_saving(field) for field in fields], [plan(f).totals["fuel_kg"] for f in fields]
    assert chosen == sorted(chosen)
    assert burnt == sorted(burnt, reverse=True)
    assert len(set(burnt[:3])) == 3


def test_a_tug_takes_the_flights_that_save_most_and_its_drive_is_charged():
    field = airport(FIELD + POOL + FLIGHTS)
    result = plan(field)
    assert tugs_of(result) == {"BIG": "pool-1", "NEXT": "pool-1"}
    assert "Towed: 2 flights, by 1 tug" in str(result)
    first, second = by_id(result)["BIG"], by_id(result)["NEXT"]
    metres = sum(field.airport.length(*step) for step in pairwise(first.route))
    drive = second.emissions["fuel_kg"] - second.unimpeded.emissions["fuel_kg"]
    assert drive == pytest.approx(metres / (30 / 3.6) * 60 / 3600, abs=1e-3)
    assert plan_file.loads(plan_file.dumps(result)).flights == result.flights


HELD_UP = "event 10:03: BIG stops for 5 min\n"


def test_a_flight_whose_tug_is_held_up_taxis_by_itself():
    result = plan(airport(FIELD + POOL + FLIGHTS + HELD_UP))
    assert (tugs_of(result), result.missed_tugs) == ({"BIG": "pool-1"}, ("NEXT",))
    (alone,) = plan(airport(FIELD + FLIGHTS), start="10:10").flights
    assert by_id(result)["NEXT"].emissions == alone.emissions
    assert by_id(result)["NEXT"].start == alone.start
    assert plan_file.loads(plan_file.dumps(result)).missed_tugs == ("NEXT",)


def test_a_tug_that_has_no_time_to_uncouple_misses_its_next_flight():
    held_up = FIELD + POOL + FLIGHTS + "event 10:03: BIG stops for 50 s\n"
    assert plan(airport(held_up)).missed_tugs == ("NEXT",)
    assert plan(airport(held_up.replace("margin:", "uncoupling: 0 s, margin:"))).missed_tugs == ()


def test_a_spare_tug_steps_in():
    one = "group big { aircraft: [B77W] }\ntugs pool { count: 2, for: big, margin: 0 s }\n"
    late = FLIGHTS.replace("10:17:30", "10:40") + "departure LAST: B77W from FAR to 27 ready 10:58\n"
    field = airport(FIELD + one + late + "event 10:43: NEXT stops for 5 min")
    result = plan(field)
    assert set(tugs_of(result)) == {"BIG", "NEXT", "LAST"}
    assert tugs_of(result)["NEXT"] != tugs_of(result)["LAST"]


def test_a_planner_resumes_with_its_tugs():
    field = airport(FIELD + POOL + FLIGHTS + HELD_UP)
    first, second = ResumablePlanner(field), ResumablePlanner(field)
    first.advance_to(36_000 + 240)
    assert [flight.tug for flight in first.clearances() if flight.id == "BIG"] == ["pool-1"]
    second.resume(read_snapshot(SnapshotWriter().text_of(first.saved()), field))
    for planner in (first, second):
        planner.advance_to(40_000)
    assert (first.plan().flights, first.plan().missed_tugs) == (second.plan().flights, ("NEXT",))


def test_no_flight_is_towed_past_its_slot_or_against_its_own_mode():
    slow = "mode towed { engines: 0, max_speed: 5 kt }\ntugs pool { count: 5 }\n"
    flights = "departure A: B738 from FAR to 27 ready 10:00 slot 10:08\n"
    flights += "departure B: B738 from S1 to 27 ready 11:00 using all_engines\n"
    flights += "departure C: B738 from S1 to 27 ready 12:00 slot 12:30\n"
    assert [jobs[0].flight for jobs in chosen_jobs(airport(FIELD + slow + flights)).values()] == ["C"]


@pytest.mark.parametrize(
    ("flight", "tug", "words"),
    [("SMALL", "pool-1", "in two places"), ("BIG", "pool-2", "no tug pool-2"), ("BIG", "pool-01", "no tug")],
)
def test_the_verifier_rejects_a_tug_that_cannot_be_there(flight, tug, words):
    field = airport(FIELD + POOL + FLIGHTS)
    result = plan(field)
    flights = tuple(replace(each, tug=tug) if each.id == flight else each for each in result.flights)
    breaches = verify(field, replace(result, flights=flights)).breaches
    assert [breach for breach in breaches if breach.rule == "tug" and words in breach.message]


@pytest.mark.parametrize("stricter", ["coupling: 3 min", "uncoupling: 2 min", "speed: 25 km/h"])
def test_the_verifier_counts_coupling_and_the_drive(stricter):
    result = plan(airport(FIELD + POOL + FLIGHTS))
    verdict = verify(airport(FIELD + POOL.replace("margin: 0 s", stricter) + FLIGHTS), result)
    assert ("BIG", "NEXT") in [breach.flights for breach in verdict.breaches if breach.rule == "tug"]


def test_a_towed_flight_without_its_tug_has_the_wrong_masses():
    field = airport(FIELD + POOL + FLIGHTS)
    result = plan(field)
    bare = replace(result, flights=tuple(replace(flight, tug=None) for flight in result.flights))
    assert {breach.rule for breach in verify(field, bare).breaches} == {"emissions"}
    other = verify(airport(FIELD + POOL.replace("departures", "arrivals") + FLIGHTS), result)
    assert "not for this flight" in str(other)


@pytest.mark.parametrize(("seed", "search"), [(101, "local"), (102, "practice"), (106, "sequential")])
def test_tugs_and_disturbances_together_verify(seed, search):
    drawn = disturbed(seed, operational, flights=6, spread=900).searched_by(search)
    drawn = with_pools(drawn, Pool("a", 2, group=EVERYONE, coupling=0.0, uncoupling=0.0, margin=0.0))
    planner = Planner(drawn)
    planner.advance_to(90_000)
    assert tugs_of(planner.plan())
    assert verify(drawn, planner.plan()).ok


def test_a_pool_is_written_as_it_is_read_and_a_scenario_changes_it_key_by_key():
    text = FIELD + FLIGHTS + "group big { wake: [heavy] }\ntugs pool { count: 2, for: big, speed: 20 km/h }\n"
    assert taxidsl.loads(write(airport(text))).pools == airport(text).pools
    text += "scenario more { tugs pool { count: 5 } }\nscenario none { remove tugs pool }"
    study, found = read_study("field.tx", text=text)
    assert not found
    assert study["more"].pools == (replace(study["baseline"].pools[0], count=5),)
    assert study["none"].pools == ()


@pytest.mark.parametrize(
    ("block", "code"),
    [
        ("mode: towed", "missing-key"),
        ("count: 1.5", "bad-value"),
        ("count: 1, mode: towd", "unknown-mode"),
        ("count: 1, for: departure", "unknown-group"),
        ("count: 1, coupling: 2", "missing-unit"),
    ],
)
def test_a_mistake_in_a_pool_is_located(block, code):
    (found,) = read("field.tx", text=f"tugs pool {{ {block} }}\n{FIELD}")[1]
    assert (found.code, found.span.line) == (code, 1)


def test_a_files_own_towed_inherits_nothing():
    field = airport(FIELD + "mode towed { engines: 1 }\ntugs pool { count: 1 }")
    assert field.modes["towed"].tug.fuel == field.modes["towed"].warm_up == 0


def test_one_program_refuses_tugs():
    with pytest.raises(InputError, match="has tugs"):
        taxidsl.compile(airport(FIELD + POOL + FLIGHTS))
