"""Judges that a runway has one take-off or landing at a time, no holding, and enough distance."""

from collections.abc import Iterator
from itertools import pairwise

from taxidsl.domain import runway_use
from taxidsl.domain.clock import clock
from taxidsl.domain.events import Stop
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement, segment_name, stops
from taxidsl.verification.pairs import Pairs
from taxidsl.verification.strips import Strip, Strips, StripStay
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    if not flown.scenario.operational:
        return
    strips = Strips(flown.scenario)
    yield from _conflicts(flown, strips)
    yield from _holds(flown, strips)
    for movement in flown.movements:
        yield from _too_short(flown.scenario, movement)


def _conflicts(flown: FlownPlan, strips: Strips) -> Iterator[Breach]:
    """Yields one breach for each two flights that have a runway, or crossing runways, at the same time."""
    runways = flown.scenario.airport.runways
    crossing = {
        (name, other.name)
        for name, strip in strips.by_name.items()
        for other in runways.values()
        if strip.is_crossed_by(other)
    }

    def clash(one: StripStay, other: StripStay) -> bool:
        if one.runway == other.runway:
            return one.is_exclusive or other.is_exclusive
        return one.is_exclusive and other.is_exclusive and (one.runway, other.runway) in crossing

    present: list[StripStay] = []
    reported: set[frozenset[str]] = set()
    pairs = Pairs(flown.plan)
    for second in strips.occupations(flown.movements):
        present = [first for first in present if first.until > second.since + tolerance.TIME]
        for first in present:
            if not pairs.are_judged(first.movement.id, second.movement.id):
                continue
            pair = frozenset((first.movement.id, second.movement.id))
            overlaps = second.until > first.since + tolerance.TIME
            if overlaps and len(pair) == 2 and pair not in reported and clash(first, second):
                reported.add(pair)
                pairs.add(*pair)
                yield _conflict(first, second)
        present.append(second)


def _conflict(first: StripStay, second: StripStay) -> Breach:
    which = "the runway" if first.runway == second.runway else f"runway {first.runway}, which crosses it,"
    message = (
        f"the {second.use} of {second.movement.id} begins {first.until - second.since:.3f} s too soon: "
        f"the {first.use} of {first.movement.id} has {which} until {clock(first.until)}"
    )
    flights = first.movement.id, second.movement.id
    return Breach("runway-conflict", flights, f"runway {second.runway}", second.since, message)


def _holds(flown: FlownPlan, strips: Strips) -> Iterator[Breach]:
    """Yields a breach for each hold in a strip. Unless it was flown, `speed` judges one between nodes."""
    nodes = flown.scenario.airport.nodes
    in_use = {movement.runway.runway.name for movement in flown.movements if movement.runway}
    guarded = [strip for name, strip in strips.by_name.items() if name in in_use]
    for movement in flown.movements:
        for visit in movement.visits[1:-1]:
            if (held := visit.leave - visit.arrive) <= tolerance.TIME:
                continue
            strip = next((strip for strip in guarded if strip.holds(nodes[visit.node])), None)
            if strip and not is_forced(flown.plan, movement.id, visit.arrive, visit.leave):
                message = f"it holds for {held:.3f} s in the strip of runway {strip.name}"
                yield movement.breach("runway-hold", visit.node, visit.arrive, message)
        if flown.plan.flown is not None:
            yield from _stops_between_nodes(flown, movement, guarded)


def _stops_between_nodes(
    flown: FlownPlan, movement: PlannedMovement, guarded: list[Strip]
) -> Iterator[Breach]:
    nodes = flown.scenario.airport.nodes
    for here, there in pairwise(movement.visits):
        for begins, ends, share, _, error, _ in stops(here, there):
            if ends - begins <= tolerance.TIME:
                continue
            for strip in guarded:
                inside = strip.shares(nodes[here.node], nodes[there.node])
                if (
                    inside is None
                    or max(share - error, 0.0) < inside[0]
                    or min(share + error, 1.0) > inside[1]
                ):
                    continue
                if not is_forced(flown.plan, movement.id, begins, ends):
                    message = f"it stands for {ends - begins:.3f} s in the strip of runway {strip.name}"
                    yield movement.breach("runway-hold", segment_name(here, there), begins, message)
                break


def is_forced(plan: Plan, flight: str, begins: float, ends: float) -> bool:
    """Returns whether an incident befalls the flight in this hold, or stop events last for all of it."""
    if any(
        flight in incident.flights and begins - tolerance.EVENT <= incident.time <= ends + tolerance.EVENT
        for incident in plan.incidents
    ):
        return True
    stopped_until = begins
    events = (event for event in plan.events if isinstance(event, Stop) and event.flight == flight)
    for stop in sorted(events, key=lambda stop: stop.time):
        if stop.time <= stopped_until + tolerance.EVENT:
            stopped_until = max(stopped_until, stop.time + stop.duration)
    return stopped_until > begins and stopped_until >= ends - tolerance.EVENT


def _too_short(scenario: Scenario, movement: PlannedMovement) -> Iterator[Breach]:
    flight, aircraft, use = movement.flight, movement.performance.aircraft, movement.runway
    if use is None:
        return
    landing = flight.kind == "arrival"
    visit = movement.visits[0 if landing else -1]
    node, (start, end) = scenario.airport.nodes[visit.node], use.runway.thresholds(use.direction)
    along = ((complex(node.x, node.y) - complex(*start)) / (complex(*end) - complex(*start))).real
    along = min(max(along, 0.0), 1.0) * use.runway.length
    run = along - use.runway.end_of(use.direction).displaced if landing else use.runway.length - along
    needed = runway_use.distance_of(aircraft, landing)
    if run >= needed - tolerance.RUN:
        return
    if runway_use.stated_distance(aircraft, landing) is None:
        # Our estimate yields where the file names the node, and where the runway has no more to give.
        best_there_is = runway_use.fallback_origins if landing else runway_use.fallback_destinations
        if visit.node in best_there_is(scenario, flight):
            return
    where = "beyond the threshold" if landing else "ahead"
    message = f"it has {run:,.0f} m of runway {use.direction} {where}, and needs {needed:,.0f} m"
    yield movement.breach("runway-distance", visit.node, visit.arrive, message)
