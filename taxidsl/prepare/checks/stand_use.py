"""Finds stands that the schedule gives to two aircraft at once, and aircraft that change type on one."""

from collections.abc import Iterator

from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay, overlaps, stays_by_stand
from taxidsl.prepare.checks.finding import Finding, about_two


def shared_stand_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a note on each stand's first clash only, since an aircraft that stays meets all that follow."""
    if not scenario.occupancy:
        return
    for stand, stays in stays_by_stand(scenario).items():
        # Where taxidsl chose the stand, its own note says that an aircraft with no flight out is taken off.
        stays = [s for s in stays if s.outbound or not scenario.was_assigned(s.flight, s.flight.stand_end)]
        for first, second in overlaps(stays):
            if not _waits(first, second):
                message = f"stand {stand} would hold two aircraft: {first} and {second}"
                hint = "give one of them another stand, or add the flight that is missing"
                pair = first.flight, second.flight
                yield about_two(scenario, pair, stand, "note", "shared-stand", message, hint)
                break


def _waits(first: Stay, second: Stay) -> bool:
    """Tells whether occupancy makes the second aircraft wait until the first has left."""
    return first.outbound is not None and second.inbound is not None and first.since < second.since


def type_change_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a note for each flight that is `after` one of another type. Two codes of one type are alike."""
    for flight in scenario.flights:
        inbound = scenario.flights_by_id.get(flight.after or "")
        if inbound is None:
            continue
        came, leaves = (scenario.aircraft[each.aircraft].name for each in (inbound, flight))
        if came != leaves:
            message = f"the {came} of {inbound.id} leaves as the {leaves} of {flight.id}"
            hint = "one follows the other as the same aircraft: check the two types, and that they are a pair"
            yield about_two(scenario, (inbound, flight), flight.origin, "note", "changed-type", message, hint)
