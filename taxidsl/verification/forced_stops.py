"""Standing still between nodes: only when something forces it, and always when something does."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from taxidsl.domain.events import Stop
from taxidsl.domain.plan import Plan
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement, pieces, segment_name, stops
from taxidsl.verification.verdict import Breach


def stop_breaches(plan: Plan, movements: Sequence[PlannedMovement]) -> Iterator[Breach]:
    events: dict[str, list[Stop]] = defaultdict(list)
    excused: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for event in plan.events:
        if isinstance(event, Stop):
            events[event.flight].append(event)
            excused[event.flight].append((event.time, event.time + event.duration))
    for incident in plan.incidents:
        for flight in incident.flights:
            excused[flight].append((incident.time, incident.time))
    for movement in movements:
        yield from _unforced(movement, excused.get(movement.id, []))
        for event in events.get(movement.id, []):
            yield from _ignored(movement, event)


def _unforced(movement: PlannedMovement, excused: list[tuple[float, float]]) -> Iterator[Breach]:
    for here, there in pairwise(movement.visits):
        for stop in stops(here, there):
            stood = stop.ends - stop.begins
            forced = any(a - tolerance.EVENT <= stop.begins <= b + tolerance.EVENT for a, b in excused)
            if stood > tolerance.TIME and not forced:
                message = f"it stands {stood:.3f} s between two nodes, and no event or incident stops it"
                yield movement.breach("stop", segment_name(here, there), stop.begins, message)


def _ignored(movement: PlannedMovement, event: Stop) -> Iterator[Breach]:
    for here, there in pairwise(movement.visits):
        for piece in pieces(here, there):
            begins, ends = max(piece.begins, event.time), min(piece.ends, event.time + event.duration)
            if piece.last_share > piece.first_share and ends - begins > tolerance.EVENT:
                message = f"it moves while an event stops it for {event.duration:g} s"
                yield movement.breach("stop", segment_name(here, there), begins, message)
                return
