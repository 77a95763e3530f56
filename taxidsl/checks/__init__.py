"""What is wrong with a Scenario, as far as can be told without planning it."""

from itertools import chain

from taxidsl.checks.connections import connection_findings
from taxidsl.checks.finding import Finding, grouped
from taxidsl.checks.geometry import geometry_findings
from taxidsl.checks.values import value_findings
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.scenario import Scenario

__all__ = ["Finding", "each_finding", "findings", "grouped"]


def findings(scenario: Scenario) -> list[Diagnostic]:
    """For people to read: the errors, and then the warnings, with like ones folded into one."""
    return grouped(finding.diagnostic for finding in each_finding(scenario))


def each_finding(scenario: Scenario) -> list[Finding]:
    """Every finding by itself, with its position. Warnings that the file allows are left out."""
    found = chain(value_findings(scenario), connection_findings(scenario), geometry_findings(scenario))
    if scenario.flights:
        from taxidsl.checks.traffic import traffic_findings  # routing is slow to import

        found = chain(traffic_findings(scenario), found)
    return [f for f in found if f.diagnostic.level == "error" or f.diagnostic.code not in scenario.allowed]
