import sys
from types import SimpleNamespace

from taxidsl.domain import registry
from taxidsl.verification import verify
from tests.verification.plans import OUT, field, fly, only, plan_of


def test_a_new_rule_is_a_module_and_a_line_in_the_registry(monkeypatch):
    def breaches(flown):
        for movement in flown.movements:
            yield movement.breach("too-loud", "S1", movement.planned.start, "it starts in the curfew")

    monkeypatch.setitem(sys.modules, "taxidsl.verification.curfew", SimpleNamespace(breaches=breaches))
    scenario = field("departure D1: B738 from S1 to R ready 10:00")
    plan = plan_of(fly(scenario, "D1", OUT))
    assert verify(scenario, plan).ok
    monkeypatch.setattr(registry, "RULES", (*registry.RULES, "curfew"))
    assert only(verify(scenario, plan), "too-loud").under == "curfew"
