"""The report: one HTML file that needs no network. Python gathers its data, and `assets/` draws it."""

from collections.abc import Sequence

from taxidsl.checks import Finding
from taxidsl.domain.airport import Airport
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.reports.page.document import document
from taxidsl.reports.page.layout import airport_data
from taxidsl.reports.page.notices import finding_notices, plan_notices
from taxidsl.reports.page.traffic import plan_data
from taxidsl.verification import Verdict

__all__ = ["airport_page", "plan_page"]


def plan_page(scenario: Scenario, plan: Plan, verdict: Verdict) -> str:
    """`scenario` is the whole file. The plan may break any rule: all of it that can be drawn is."""
    data = {"airport": airport_data(scenario.airport), "plan": plan_data(scenario, plan, verdict)}
    return document(scenario.airport.name, data | plan_notices(scenario, plan, verdict))


def airport_page(airport: Airport, findings: Sequence[Finding]) -> str:
    data = {"airport": airport_data(airport), "plan": None}
    return document(airport.name, data | finding_notices(findings))
