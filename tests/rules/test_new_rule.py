"""A rule is its module, its twin and a name in the registry. This one speaks of many flights."""

import sys
from functools import cached_property
from types import ModuleType

import pytest

import taxidsl
from taxidsl import plan, verify
from taxidsl.domain import registry
from taxidsl.network.trajectory.demands import Area
from taxidsl.rules.claims import Claim
from taxidsl.rules.rule import Rule
from taxidsl.verification import Breach
from tests.planner.test_rules import field
from tests.support import airport


class Crowding(Rule):
    def claims(self, flight):
        return [Claim(self.name, "A", "user", "inside", self._taxiway)]

    def capacity(self, resource):
        return 2

    def describe(self, mine, theirs, other, time):
        return f"{other} (taxiway A is full)"

    @cached_property
    def _taxiway(self):
        return Area(dict.fromkeys(self.scenario.airport.taxiways["A"], (0.0, 1.0)))


def breaches(flown):
    on_it = {}
    for movement in flown.movements:
        visits = {visit.node: visit for visit in movement.visits}
        if "m" in visits:
            on_it[movement.id] = visits["a"].leave, visits["b"].arrive
    for flight, (enters, _) in on_it.items():
        if sum(since <= enters < until - 0.002 for since, until in on_it.values()) > 2:
            yield Breach("crowding", (flight,), "A", enters, "it is the third on A")


@pytest.fixture
def add_the_rule(monkeypatch):
    def add():
        rule, twin = ModuleType("taxidsl.rules.crowding"), ModuleType("taxidsl.verification.crowding")
        rule.Crowding, twin.breaches = Crowding, breaches
        monkeypatch.setattr(Crowding, "__module__", rule.__name__)
        for module in (rule, twin):
            monkeypatch.setitem(sys.modules, module.__name__, module)
        monkeypatch.setattr(registry, "RULES", (*registry.RULES, "crowding"))

    return add


THREE = field("".join(f"arrival A{n}: B738 from r0 to S2 at 10:0{2 * n}\n" for n in range(3)))
THREE = (
    THREE.replace("taxiway U: a <-> u <-> b", "").replace("10:04", "10:03:30") + "stands { occupancy: off }"
)


@pytest.mark.parametrize("rules", ["paper", "operational"])
@pytest.mark.parametrize("search", ["sequential", "local", "exact"])
def test_the_planner_keeps_it_and_the_verifier_judges_it(add_the_rule, search, rules):
    scenario = airport(THREE).ruled_by(rules)
    free = plan(scenario)
    add_the_rule()
    assert [breach.rule for breach in verify(scenario, free).breaches] == ["crowding"]
    first, _, third = plan(scenario, search=search).flights
    assert third.visits[1].leave == pytest.approx(first.visits[3].arrive, abs=0.002)


def test_one_program_has_it_too(add_the_rule):
    add_the_rule()
    scenario = airport(THREE)
    objective = taxidsl.compile(scenario).solve().totals["objective"]
    assert objective == pytest.approx(plan(scenario, search="exact").totals["objective"], rel=1e-5)
