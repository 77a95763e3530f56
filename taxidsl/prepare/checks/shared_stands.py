"""Stands that the schedule gives to two aircraft at once, where no waiting can part them."""

from collections.abc import Iterator

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay, overlaps, stays_by_stand
from taxidsl.prepare.checks.finding import Finding, position_of


def shared_stand_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a note on each stand's first clash only, since an aircraft that stays meets all that follow."""
    if not scenario.occupancy:
        return
    for stand, stays in stays_by_stand(scenario).items():
        stays = [stay for stay in stays if stay.outbound or not _was_assigned(scenario, stay)]
        if pair := next((pair for pair in overlaps(stays) if not _waits(*pair)), None):
            first, second = pair
            note = Diagnostic(
                "shared-stand",
                f"stand {stand} would hold two aircraft: {first} and {second}",
                scenario.place("flight", second.flight.id),
                "give one of them another stand, or add the flight that is missing",
                "note",
                ((scenario.place("flight", first.flight.id), f"{first.flight.id} is here"),),
            )
            yield Finding(note, position_of(scenario, stand))


def _waits(first: Stay, second: Stay) -> bool:
    """Tells whether occupancy makes the second aircraft wait until the first has left."""
    return first.outbound is not None and second.inbound is not None and first.since < second.since


def _was_assigned(scenario: Scenario, stay: Stay) -> bool:
    """Tells whether taxidsl chose the stand. Its note then says that the aircraft is taken off it."""
    return stay.flight.stand_end in scenario.assigned.get(stay.flight.id, ())
