"""Finds stands that the schedule gives to two aircraft at once, and aircraft that change type on one."""

from collections.abc import Iterator

from taxidsl.domain.clock import clock
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay, overlaps, stays_by_stand
from taxidsl.prepare.checks.finding import Finding, about_two, listed


def shared_stand_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields one note, on the first time that a stand would hold two aircraft, with a count of the stands."""
    clashes = list(_first_clashes(scenario)) if scenario.occupancy else []
    if not clashes:
        return
    first, second = min(clashes, key=lambda clash: clash[1].since)
    message = f"stand {first.stand} would hold two aircraft: {first} and {second}"
    hint = "give one of them another stand, or add the flight that is missing"
    if clashes[1:]:
        message = f"the schedule leaves out a tow at {len(clashes):,} stands; the first is that {message}"
        hint += f"; the stands are {listed(stay.stand for stay, _ in clashes)}"
    yield about_two(
        scenario, (first.flight, second.flight), first.stand, "note", "shared-stand", message, hint
    )


def _first_clashes(scenario: Scenario) -> Iterator[tuple[Stay, Stay]]:
    for stays in stays_by_stand(scenario).values():
        # Where taxidsl chose the stand, its own note says that an aircraft with no flight out is taken off.
        stays = [s for s in stays if s.outbound or not scenario.was_assigned(s.flight, s.flight.stand_end)]
        for first, second in overlaps(stays):
            if not _waits(first, second):
                yield first, second
                break


def _waits(first: Stay, second: Stay) -> bool:
    """Tells whether occupancy makes the second aircraft wait until the first has left."""
    return first.outbound is not None and second.inbound is not None and first.since < second.since


def parked_in_the_way_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a note for each flight that has no way until a parked aircraft has left."""
    if scenario.settings.stands.clearance is None or not scenario.flights:
        return
    from taxidsl.rules.parking_order import parking_order  # it loads shapely

    order = parking_order(scenario)
    for name, culprits in order.held_by.items():
        leaving = [(each.gone_with, each) for each in culprits if each.gone_with]
        if name in order.stuck or not leaving:
            continue
        flight, (frees, parked) = scenario.flights_by_id[name], max(leaving, key=lambda pair: pair[0].time)
        message = (
            f"{name} is due at {clock(flight.time)}, but {parked.stay} on stand {parked.spot.stand} "
            f"blocks its way until {frees.id} moves, at {clock(frees.time)} or later"
        )
        hint = f"{name} will have to wait: give one of them another stand"
        yield about_two(
            scenario, (frees, flight), parked.spot.stand, "note", "parked-in-the-way", message, hint
        )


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
