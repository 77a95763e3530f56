"""Rules 3 to 5: taking turns at nodes and on segments, and keeping a distance."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from taxidsl.domain.airport import Step
from taxidsl.domain.clock import clock
from taxidsl.verification import tolerance
from taxidsl.verification.closest_approach import close_approaches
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


def _node_uses(movements: Sequence[PlannedMovement]) -> dict[str, list[NodeUse]]:
    """Returns the uses of each node, by rising time. A pushback has the lane's node from its start."""
    uses: dict[str, list[NodeUse]] = defaultdict(list)
    for movement in movements:
        for i, visit in enumerate(movement.visits):
            since = movement.planned.start if i == 1 and movement.pushback > 0 else visit.arrive
            uses[visit.node].append(NodeUse(since, visit.leave, movement.id))
    return {node: sorted(found) for node, found in uses.items()}


def _node_breaches(flown: FlownPlan, movements: Sequence[PlannedMovement]) -> Iterator[Breach]:
    separation = flown.scenario.settings.separation.time
    needed = separation - tolerance.TIME
    for node, uses in _node_uses(movements).items():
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


def _segment_uses(movements: Sequence[PlannedMovement]) -> dict[Step, list[SegmentUse]]:
    """Returns the uses of each segment, by rising time and under the same key for both directions."""
    uses: dict[Step, list[SegmentUse]] = defaultdict(list)
    for movement in movements:
        for here, there in pairwise(movement.visits):
            forward = here.node < there.node
            pavement = (here.node, there.node) if forward else (there.node, here.node)
            uses[pavement].append(SegmentUse(here.leave, there.arrive, movement.id, forward))
    return {pavement: sorted(found) for pavement, found in uses.items()}


def _order_breaches(flown: FlownPlan, movements: Sequence[PlannedMovement]) -> Iterator[Breach]:
    for pavement, uses in _segment_uses(movements).items():
        present: list[SegmentUse] = []
        for use in uses:
            present = [other for other in present if other.leaves > use.enters]
            yield from flown.first_of(_out_of_order(pavement, present, use))
            present.append(use)


def _out_of_order(pavement: Step, present: Sequence[SegmentUse], use: SegmentUse) -> Iterator[Breach]:
    """Yields a breach for each flight already on the segment that this one overtakes or meets head-on."""
    for other in present:
        if other.forward == use.forward:
            code, does = "overtaking", "overtakes"
            seconds = min(use.enters - other.enters, other.leaves - use.leaves)
        else:
            code, does = "head-on", "comes head-on at"
            seconds = min(other.leaves - use.enters, use.leaves - other.enters)
        if seconds > tolerance.TIME:
            place = " -> ".join(pavement if use.forward else reversed(pavement))
            message = f"{use.flight} {does} {other.flight}, which entered at {clock(other.enters)}"
            yield Breach(code, (other.flight, use.flight), place, use.enters, message)
