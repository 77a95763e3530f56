"""What is wrong with a Scenario, as far as can be told without planning it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

from taxidsl.domain.diagnostic import Diagnostic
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
from taxidsl.prepare.checks.shared_stands import shared_stand_findings
from taxidsl.prepare.checks.type_changes import type_change_findings
from taxidsl.prepare.checks.unit_slips import value_findings
from taxidsl.verification.uncounted import uncounted_fuel

__all__ = ["Finding", "each_finding", "findings", "study_findings"]


def findings(scenario: Scenario) -> list[Diagnostic]:
    """Returns what is wrong with the scenario, without the warnings and notes that the file allows."""
    return [finding.diagnostic for finding in each_finding(scenario)]


def each_finding(scenario: Scenario) -> list[Finding]:
    """Returns the same as `findings`, each with its position on the map."""
    return _not_allowed(scenario, chain(_beyond_layout(scenario), _of_layout(scenario)))


@working("Checking")
def study_findings(study: Mapping[str, Scenario]) -> list[Finding]:
    """Returns the findings of the first scenario, and then what each of the others adds."""
    found: dict[Finding, Finding] = {}
    for i, (name, scenario) in enumerate(study.items()):
        if i == 0:
            baseline = scenario
            found = {finding: finding for finding in each_finding(scenario)}
        elif not _only_reweighs(baseline, scenario):
            is_rebuilt = as_drawn(scenario.airport) != as_drawn(baseline.airport)
            layout = _of_layout(scenario) if is_rebuilt else ()
            for finding in _not_allowed(scenario, chain(_beyond_layout(scenario), layout)):
                message = f'in scenario "{name}", {finding.diagnostic.message}'
                named = replace(finding, diagnostic=replace(finding.diagnostic, message=message))
                found.setdefault(finding, named)
    return list(found.values())


def _of_layout(scenario: Scenario) -> Iterator[Finding]:
    yield from connection_findings(scenario)
    yield from geometry_findings(scenario)


def _beyond_layout(scenario: Scenario) -> Iterator[Finding]:
    yield from traffic_findings(scenario)
    yield from own_rule_findings(scenario)
    yield from value_findings(scenario)
    yield from strip_findings(scenario)
    yield from shared_stand_findings(scenario)
    yield from type_change_findings(scenario)
    yield from clash_findings(scenario)
    yield from map(Finding, uncounted_fuel(scenario))


def _not_allowed(scenario: Scenario, found: Iterable[Finding]) -> list[Finding]:
    return [f for f in found if f.diagnostic.level == "error" or f.diagnostic.code not in scenario.allowed]


def _only_reweighs(baseline: Scenario, other: Scenario) -> bool:
    usual = baseline.settings
    settings = replace(other.settings, objective=usual.objective, typical=usual.typical)
    return replace(other, settings=settings) == baseline
