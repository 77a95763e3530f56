"""Finds aircraft that would leave their stand as another type than they came."""

from collections.abc import Iterator

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.finding import Finding, position_of


def type_change_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a note for each flight that is `after` one of another type. Two codes of one type are alike."""
    for flight in scenario.flights:
        inbound = scenario.flights_by_id.get(flight.after or "")
        if inbound is None:
            continue
        came, leaves = (scenario.aircraft[each.aircraft].name for each in (inbound, flight))
        if came != leaves:
            note = Diagnostic(
                "changed-type",
                f"the {came} of {inbound.id} leaves as the {leaves} of {flight.id}",
                scenario.place("flight", flight.id),
                "one follows the other as the same aircraft: check the two types, and that they are a pair",
                "note",
                ((scenario.place("flight", inbound.id), f"{inbound.id} is here"),),
            )
            yield Finding(note, position_of(scenario, flight.origin))
