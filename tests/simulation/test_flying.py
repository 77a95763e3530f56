"""Days that are flown by crews who drift. The seeds are fixed."""

import math
from dataclasses import replace
from statistics import mean, stdev

import pytest

from taxidsl import load, plan, verify
from taxidsl.domain.own_rules import EVERYONE
from taxidsl.domain.settings import Crews
from taxidsl.domain.tugs import Pool
from taxidsl.outputs.formats.plan_file import dumps
from taxidsl.planner import Planner, kernel
from taxidsl.simulation import fly, rehearse
from taxidsl.simulation.habits import EXACT_CREWS, Habits
from tests.planner.random_airports import disturbed, operational
from tests.planner.random_rules import ruled
from tests.planner.test_tugs import with_pools
from tests.simulation.test_practice import FIELD, THREE, by_id
from tests.support import CASES, airport

WILD = Crews(pace=0.22, unevenness=0.52, pushback=116.0, reaction=50.0, landing=30.0, ready=60.0)


def flown_by(crews, scenario, seed=1):
    return fly(replace(scenario, settings=replace(scenario.settings, crews=crews)), seed=seed)


@pytest.mark.parametrize("search", ["local", "practice"])
@pytest.mark.parametrize(
    ("kind", "seed"),
    [(operational, 1), (operational, 4), (disturbed, 57), (disturbed, 5), (ruled, 43), (ruled, 2)],
)
def test_twice_the_usual_spreads_break_no_rule_and_lose_no_flight(kind, seed, search):
    drawn = kind(seed, flights=8)
    flown = flown_by(WILD, drawn.searched_by(search), seed)
    assert verify(drawn, flown).ok
    assert {flight.id for flight in flown.flights} == set(drawn.after(flown.events).flights_by_id)


@pytest.mark.parametrize("case", ["alone", "bypass", "crossing", "head_on", "queue"])
def test_exact_crews_fly_the_plan(case):
    scenario = load(CASES / f"{case}.tx")
    flown, planned = flown_by(EXACT_CREWS, scenario), plan(scenario)
    assert flown.totals["fuel_kg"] == pytest.approx(planned.totals["fuel_kg"], rel=0.005)
    assert [flight.planned.visits for flight in flown.flights] == [
        flight.visits for flight in planned.flights
    ]


@pytest.mark.parametrize("case", ["alone", "bypass", "crossing", "head_on"])
def test_the_controller_keeps_close_to_the_plan_with_crews_who_hardly_drift(case):
    scenario = load(CASES / f"{case}.tx")
    flown = flown_by(replace(EXACT_CREWS, pace=1e-4), scenario)
    assert flown.totals["fuel_kg"] == pytest.approx(plan(scenario).totals["fuel_kg"], rel=0.01)


@pytest.mark.parametrize("search", ["local", "practice"])
def test_no_tug_is_in_two_places(search):
    drawn = with_pools(operational(2, flights=8, spread=1500), Pool("pool", 2, group=EVERYONE))
    flown = flown_by(WILD, drawn.searched_by(search))
    assert verify(drawn, flown).ok
    assert len([flight for flight in flown.flights if flight.tug]) > 2


def test_a_seed_gives_the_same_flights_compiled_or_not_and_another_seed_others(monkeypatch):
    queue = airport(FIELD + THREE).searched_by("practice")
    monkeypatch.setattr(kernel, "_WORTH_COMPILING", math.inf)
    first, other = fly(queue, seed=1), fly(queue, seed=2)
    monkeypatch.setattr(kernel, "_WORTH_COMPILING", 0)
    assert dumps(replace(fly(queue, seed=1), windows=())) == dumps(replace(first, windows=()))
    assert other.flights != first.flights


@pytest.mark.parametrize("search", ["local", "practice"])
@pytest.mark.parametrize(
    "drawn",
    [
        lambda: disturbed(57, operational, flights=8),
        lambda: with_pools(operational(2, flights=8, spread=1500), Pool("pool", 2, group=EVERYONE)),
    ],
)
def test_seeds_that_share_a_rehearsal_fly_as_each_would_by_itself(drawn, search):
    """The second crews land so far off their times that the rehearsal no longer holds."""
    scenario = drawn().searched_by(search)
    rehearsal = rehearse(scenario)
    for seed, crews in ((1, Crews()), (2, Crews(landing=200.0)), (3, Crews())):
        day = replace(scenario, settings=replace(scenario.settings, crews=crews))
        shared, alone = fly(day, seed=seed, rehearsal=rehearsal), fly(day, seed=seed)
        assert replace(shared, windows=()) == replace(alone, windows=())


def test_a_rehearsal_that_was_interrupted_begins_again(monkeypatch):
    scenario, steps, step = operational(1, flights=8), [], Planner.step

    def interrupted(planner):
        steps.append(planner)
        if len(steps) == 3:
            raise KeyboardInterrupt
        return step(planner)

    rehearsal = rehearse(scenario)
    monkeypatch.setattr(Planner, "step", interrupted)
    with pytest.raises(KeyboardInterrupt):
        fly(scenario, seed=1, rehearsal=rehearsal)
    assert fly(scenario, seed=1, rehearsal=rehearsal).flights == fly(scenario, seed=1).flights


def test_the_draws_have_their_spreads_and_depend_only_on_the_seed_and_the_name():
    crews = [Habits(Crews(), 3, f"F{number}") for number in range(2000)]
    paces = [crew.paces(1)[0] for crew in crews]
    assert (mean(paces), stdev(paces)) == pytest.approx((1.0, (0.11**2 + 0.26**2) ** 0.5), abs=0.02)
    assert stdev(crew.landing for crew in crews) == pytest.approx(15, abs=1)
    assert mean(crew.reaction for crew in crews) == pytest.approx(25 * 0.798, abs=1)
    assert min(crew.pushback(100.0) for crew in crews) == 40.0
    assert Habits(Crews(), 3, "F7").paces(5)[:2] == crews[7].paces(2)


def test_guidance_keeps_a_queue_on_its_stands_and_burns_less_than_practice():
    queue = airport(FIELD + THREE)
    guided, practice = (fly(queue.searched_by(search), seed=1) for search in ("local", "practice"))
    assert guided.totals["stand_wait_s"] > practice.totals["stand_wait_s"] + 60
    assert guided.totals["fuel_kg"] < practice.totals["fuel_kg"]


@pytest.mark.parametrize("search", ["local", "practice"])
def test_the_order_changes_when_a_crew_is_not_ready(search, monkeypatch):
    monkeypatch.setattr(Habits, "unready", property(lambda crew: 900.0 * (crew.flight == "A")))
    flights = "departure A: B738 from S3 to 27 ready 10:00\ndeparture B: B738 from S1 to 27 ready 10:00:30"
    flown = by_id(flown_by(replace(EXACT_CREWS, ready=1.0), airport(FIELD + flights).searched_by(search)))
    assert flown["A"].start == 36_900
    assert flown["B"].end < flown["B"].unimpeded.end + 30
