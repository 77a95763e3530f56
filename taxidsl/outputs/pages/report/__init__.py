"""The report: one HTML file that needs no network. Python gathers its data, and `assets/` draws it."""

from collections.abc import Sequence

from taxidsl.domain.airport import Airport
from taxidsl.domain.plan import Plan
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.pages.report.airport_data import airport_data, as_shown
from taxidsl.outputs.pages.report.html_file import Content, document
from taxidsl.outputs.pages.report.notices import finding_notices, plan_notices
from taxidsl.outputs.pages.report.own_rules_data import own_rules_data
from taxidsl.outputs.pages.report.plan_data import plan_data
from taxidsl.prepare.checks import Finding
from taxidsl.verification import Verdict
from taxidsl.verification.roster import under_its_rules

__all__ = ["airport_content", "airport_page", "plan_content", "plan_page"]


def plan_page(scenario: Scenario, plan: Plan, verdict: Verdict) -> str:
    return document(*plan_content(scenario, plan, verdict))


def airport_page(airport: Airport, findings: Sequence[Finding], scenario: Scenario | None = None) -> str:
    return document(*airport_content(airport, findings, scenario))


@working("Drawing the report")
def plan_content(scenario: Scenario, plan: Plan, verdict: Verdict) -> Content:
    """`scenario` is the whole file. The plan may break any rule: all of it that can be drawn is."""
    scenario = under_its_rules(scenario, plan)
    routes = [flight.route for flight in plan.flights]
    routes += (flight.unimpeded.route for flight in plan.flights if flight.unimpeded)
    airport = as_shown(scenario, routes)
    data = {"airport": airport_data(airport), "plan": plan_data(scenario, airport, plan, verdict)}
    data["own"] = own_rules_data(scenario, airport)
    return Content(scenario.airport.name, data | plan_notices(scenario, plan, verdict))


def airport_content(
    airport: Airport, findings: Sequence[Finding], scenario: Scenario | None = None
) -> Content:
    """With the airport's `scenario`, the page has that one's own rules too."""
    data = {"airport": airport_data(airport), "plan": None, "own": own_rules_data(scenario, airport)}
    return Content(airport.name, data | finding_notices(findings))
