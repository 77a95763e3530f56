"""The report: one HTML file with a map. These modules gather its data, and scripts draw it."""

from collections.abc import Sequence

from taxidsl.domain.airport import Airport
from taxidsl.domain.plan import Plan
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.pages.html_file import Content
from taxidsl.outputs.pages.report.airport_data import airport_data, as_shown
from taxidsl.outputs.pages.report.notices import finding_notices
from taxidsl.outputs.pages.report.own_rules_data import own_rules_data
from taxidsl.outputs.pages.report.plan_data import plan_data
from taxidsl.prepare.checks import Finding
from taxidsl.verification import Verdict
from taxidsl.verification.roster import under_its_rules


@working("Drawing the report")
def plan_content(scenario: Scenario, plan: Plan, verdict: Verdict) -> Content:
    """Returns the data of a plan's report. The plan may break any rule: all that can be drawn is drawn."""
    scenario = under_its_rules(scenario, plan)
    routes = [flight.route for flight in plan.flights]
    routes += (flight.unimpeded.route for flight in plan.flights if flight.unimpeded)
    airport = as_shown(scenario, routes)
    data = {"airport": airport_data(airport), "own": own_rules_data(scenario, airport)}
    return Content(scenario.airport.name, data | plan_data(scenario, airport, plan, verdict))


def airport_content(
    airport: Airport, findings: Sequence[Finding], scenario: Scenario | None = None
) -> Content:
    """Returns the data of a report without a plan. A `scenario` adds the file's own rules to it."""
    data = {"airport": airport_data(airport), "plan": None, "own": own_rules_data(scenario, airport)}
    return Content(airport.name, data | finding_notices(findings, is_empty=not airport.nodes))
