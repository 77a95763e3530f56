"""Rule 2: how long a segment may take, and when an aircraft may stand still on one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.events import Stop
from taxidsl.domain.own_rules import KeepBelow
from taxidsl.domain.plan import Plan, Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement, pieces, segment_name, stops
from taxidsl.verification.own import concerning
from taxidsl.verification.verdict import Breach


class _Run(NamedTuple):
    """A segment or a piece of one, as it was taxied, with what rounding may have done to it."""

    begins: float
    seconds: float
    share: float
    share_error: float
    time_error: float


class SegmentTimes(NamedTuple):
    """The seconds that a segment may take. `added` are those for a turn, a break-away or the pushback."""

    here: Visit
    there: Visit
    least: float
    most: float
    length: float
    fastest: float
    added: float
    lag_error: float

    def least_at(self, speed: float) -> float:
        """Returns the least seconds under a speed limit, where an arrival gains nothing by a fast exit."""
        return self.length / min(speed, self.fastest) + max(self.added, 0.0) - self.lag_error


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    if flown.plan.flown is None:  # real crews keep their own pace
        yield from _pace_breaches(flown)
    yield from _stop_breaches(flown.plan, flown.movements)


def _pace_breaches(flown: FlownPlan) -> Iterator[Breach]:
    for movement in flown.movements:
        limits = list(concerning(flown, movement, KeepBelow))
        for pace in paces(flown.scenario, movement):
            here, there, least, most = pace[:4]
            for _, limit, _ in limits:  # keeping to one is never too slow
                if flown.pavements[limit.place].has_some_of(here.node, there.node):
                    most = max(most, pace.least_at(limit.speed) + 2 * pace.lag_error)
            if there.via or not least <= there.arrive - here.leave <= most:
                yield from segment_breach(movement, here, there, least, most)


def paces(scenario: Scenario, movement: PlannedMovement) -> Iterator[SegmentTimes]:
    airport, performance, visits = scenario.airport, movement.performance, movement.visits
    for i, (here, there) in enumerate(pairwise(visits)):
        segment = airport.steps.get((here.node, there.node))
        if segment is None:
            continue
        lag_error = 0.0
        if i > 0:
            added = performance.turn_time(airport.turn(visits[i - 1].node, here.node, there.node))
            added += performance.lag * performance.breakaway_share(here.leave - here.arrive)
            # The lag grows with the hold before it, and so inherits that hold's rounding.
            lag_error = performance.lag * performance.breakaway_share(tolerance.TIME)
        elif movement.flight.kind == "arrival":
            gained, _ = exit_braking(scenario, movement)
            added = -gained
        else:
            added = performance.lag + movement.pushback
        if movement.backtracks and i == (0 if movement.flight.kind == "arrival" else len(visits) - 2):
            added += performance.turn_time(180.0)
        length, fastest = airport.length(here.node, there.node), min(performance.max_speed, segment.max_speed)
        least = length / fastest + added - lag_error
        most = length / min(performance.min_speed, fastest) + added + lag_error
        yield SegmentTimes(here, there, least, most, length, fastest, added, lag_error)


def exit_braking(scenario: Scenario, movement: PlannedMovement) -> tuple[float, Amounts]:
    """Returns the seconds that an arrival gains on its first segment, and the extra mass that it emits."""
    if movement.backtracks:
        return 0.0, Amounts()
    airport, step = scenario.airport, (movement.visits[0].node, movement.visits[1].node)
    speed = min(movement.performance.max_speed, airport.steps[step].max_speed)
    exit_speed = airport.nodes[step[0]].exit_speed or 0.0
    return movement.performance.braking(exit_speed, speed, airport.length(*step))


def _runs(here: Visit, there: Visit) -> Iterator[_Run]:
    """Yields the whole segment and then its pieces. Pieces alone could each gain a rounding's worth."""
    stood = [stop.ends - stop.begins for stop in stops(here, there)]
    rolling = there.arrive - here.leave - sum(stood)
    yield _Run(here.leave, rolling, share=1.0, share_error=0.0, time_error=(1 + len(stood)) * tolerance.TIME)
    for piece in pieces(here, there):
        if not piece.is_stop:
            share = piece.last_share - piece.first_share
            yield _Run(piece.begins, piece.ends - piece.begins, share, piece.share_error, tolerance.TIME)


def segment_breach(
    movement: PlannedMovement, here: Visit, there: Visit, least: float, most: float
) -> Iterator[Breach]:
    for run in _runs(here, there):
        part = "the segment" if run.share == 1 else f"{run.share:.1%} of the segment"
        took = f"{part} takes {run.seconds:.3f} s"
        if run.seconds < (run.share - run.share_error) * least - run.time_error:
            code, message = "too-fast", f"too fast: {took}, and needs at least {run.share * least:.2f} s"
        elif run.seconds > (run.share + run.share_error) * most + run.time_error:
            code, message = "too-slow", f"too slow: {took}, and may take at most {run.share * most:.2f} s"
        else:
            continue
        yield movement.breach(code, segment_name(here, there), run.begins, message)
        return


def _stop_breaches(plan: Plan, movements: Sequence[PlannedMovement]) -> Iterator[Breach]:
    """Yields a breach for each stop event ignored, and for each planned stop between nodes without one."""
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
        if plan.flown is None:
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
