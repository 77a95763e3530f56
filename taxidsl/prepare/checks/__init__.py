"""Finds what is wrong with a scenario, as far as that can be told without planning it."""

from collections.abc import Mapping
from dataclasses import replace

from taxidsl.domain.progress import working
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.clashes import clash_findings
from taxidsl.prepare.checks.connections import connection_findings
from taxidsl.prepare.checks.finding import Finding
from taxidsl.prepare.checks.geometry import geometry_findings
from taxidsl.prepare.checks.idle_rules import own_rule_findings
from taxidsl.prepare.checks.lone_flights import traffic_findings
from taxidsl.prepare.checks.runway_limits import strip_findings
from taxidsl.prepare.checks.stand_use import (
    parked_in_the_way_findings,
    shared_stand_findings,
    type_change_findings,
)
from taxidsl.prepare.checks.unit_slips import value_findings
from taxidsl.verification.uncounted import uncounted_fuel

__all__ = ["Finding", "study_findings"]


@working("Checking")
def study_findings(study: Mapping[str, Scenario]) -> list[Finding]:
    """Returns the findings of the first scenario, and then what each of the others adds.

    The warnings and notes that a file allows are left out.
    """
    found: dict[Finding, Finding] = {}
    for i, (name, scenario) in enumerate(study.items()):
        if i == 0:
            baseline = scenario
            found = {finding: finding for finding in _findings(scenario, with_layout=True)}
        elif not _only_reweighs(baseline, scenario):
            is_rebuilt = as_drawn(scenario.airport) != as_drawn(baseline.airport)
            for finding in _findings(scenario, with_layout=is_rebuilt):
                message = f'in scenario "{name}", {finding.diagnostic.message}'
                named = replace(finding, diagnostic=replace(finding.diagnostic, message=message))
                found.setdefault(finding, named)
    return list(found.values())


def _findings(scenario: Scenario, with_layout: bool) -> list[Finding]:
    found = [
        *traffic_findings(scenario),
        *own_rule_findings(scenario),
        *value_findings(scenario),
        *strip_findings(scenario),
        *shared_stand_findings(scenario),
        *parked_in_the_way_findings(scenario),
        *type_change_findings(scenario),
        *clash_findings(scenario),
        *map(Finding, uncounted_fuel(scenario)),
    ]
    if with_layout:
        found += [*connection_findings(scenario), *geometry_findings(scenario)]
    return [f for f in found if f.diagnostic.level == "error" or f.diagnostic.code not in scenario.allowed]


def _only_reweighs(baseline: Scenario, other: Scenario) -> bool:
    usual = baseline.settings
    settings = replace(other.settings, objective=usual.objective, typical=usual.typical)
    return replace(other, settings=settings) == baseline
