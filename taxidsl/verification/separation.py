"""Rules 3 to 5: taking turns at nodes and on segments, and keeping a distance."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from taxidsl.domain.airport import Step
from taxidsl.domain.clock import clock
from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.approaches import close_approaches
from taxidsl.verification.movement import FlownPlan, PlannedMovement, batches
from taxidsl.verification.verdict import Breach

_until = attrgetter("until")


class NodeUse(NamedTuple):
    since: float
    until: float
    flight: str


class SegmentUse(NamedTuple):
    enters: float
    leaves: float
    flight: str
    forward: bool


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for batch in batches(flown.movements, flown.scenario.settings.separation.time):
        yield from _node_breaches(flown, batch)
        yield from _order_breaches(flown, batch)
        needed = flown.scenario.settings.separation.distance
        for approach in close_approaches(flown, batch, [needed / 2] * len(batch)):
            yield approach.breach("distance", f"they must be {needed:g} m apart")


def occupations(movement: PlannedMovement) -> Iterator[tuple[str, NodeUse]]:
    """Yields each node of a route with the flight's time there. A pushback has the lane from its start."""
    for i, visit in enumerate(movement.visits):
        since = movement.planned.start if i == 1 and movement.pushback > 0 else visit.arrive
        yield visit.node, NodeUse(since, visit.leave, movement.id)


def node_uses(movements: Sequence[PlannedMovement]) -> dict[str, list[NodeUse]]:
    """Returns the uses of each node, by rising time."""
    uses: dict[str, list[NodeUse]] = defaultdict(list)
    for movement in movements:
        for node, use in occupations(movement):
            uses[node].append(use)
    return {node: sorted(found) for node, found in uses.items()}


def _node_breaches(flown: FlownPlan, movements: Sequence[PlannedMovement]) -> Iterator[Breach]:
    separation = flown.scenario.settings.separation.time
    needed = separation - tolerance.TIME
    for node, uses in node_uses(movements).items():
        recent: list[NodeUse] = []  # by rising `until`
        for use in uses:
            del recent[: bisect_right(recent, use.since - needed, key=_until)]
            yield from flown.first_of(
                _too_soon(node, earlier, use, separation)
                for earlier in reversed(recent)
                if earlier.flight != use.flight and earlier.since - use.until < needed
            )
            insort(recent, use, key=_until)


def _too_soon(node: str, earlier: NodeUse, use: NodeUse, separation: float) -> Breach:
    first, second = earlier.flight, use.flight
    if use.since < earlier.until:
        message = f"{second} runs into {first}, which occupies the node until {clock(earlier.until)}"
    else:
        message = f"too close: {second} comes {use.since - earlier.until:.3f} s after {first} has left"
    message += f"; they must be {separation:g} s apart"
    return Breach("node-separation", (first, second), node, use.since, message)


def passages(visits: Sequence[Visit], flight: str) -> Iterator[tuple[Step, SegmentUse]]:
    """Yields each segment of a route with its times, under the same key for both directions."""
    for here, there in pairwise(visits):
        forward = here.node < there.node
        pavement = (here.node, there.node) if forward else (there.node, here.node)
        yield pavement, SegmentUse(here.leave, there.arrive, flight, forward)


def segment_uses(movements: Sequence[PlannedMovement]) -> dict[Step, list[SegmentUse]]:
    """Returns the uses of each segment, by rising time."""
    uses: dict[Step, list[SegmentUse]] = defaultdict(list)
    for movement in movements:
        for pavement, passage in passages(movement.visits, movement.id):
            uses[pavement].append(passage)
    return {pavement: sorted(found) for pavement, found in uses.items()}


def disorder(first: SegmentUse, second: SegmentUse) -> str | None:
    """Returns the code of the rule that `second` breaks by entering a segment after `first`, if any."""
    if first.forward != second.forward:
        overlap = min(first.leaves - second.enters, second.leaves - first.enters)
        return "head-on" if overlap > tolerance.TIME else None
    gained = min(second.enters - first.enters, first.leaves - second.leaves)
    return "overtaking" if gained > tolerance.TIME else None


def _order_breaches(flown: FlownPlan, movements: Sequence[PlannedMovement]) -> Iterator[Breach]:
    for pavement, uses in segment_uses(movements).items():
        present: list[SegmentUse] = []
        for use in uses:
            present = [other for other in present if other.leaves > use.enters]
            yield from flown.first_of(_out_of_order(pavement, present, use))
            present.append(use)


def _out_of_order(pavement: Step, present: Sequence[SegmentUse], use: SegmentUse) -> Iterator[Breach]:
    for other in present:
        if code := disorder(other, use):
            place = " -> ".join(pavement if use.forward else reversed(pavement))
            does = "overtakes" if code == "overtaking" else "comes head-on at"
            message = f"{use.flight} {does} {other.flight}, which entered at {clock(other.enters)}"
            yield Breach(code, (other.flight, use.flight), place, use.enters, message)
