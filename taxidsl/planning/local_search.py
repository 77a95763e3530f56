"""The `local` search: replanning a flight with those in its way, in ever wider groups."""

import math
from collections.abc import Iterator, Sequence

from taxidsl.model.alone import ideals
from taxidsl.model.footing import Footing
from taxidsl.model.scope import Scope
from taxidsl.model.track import Track
from taxidsl.planning.effort import Effort
from taxidsl.planning.group import Group
from taxidsl.planning.replanning import Replanner
from taxidsl.planning.sequential import USUAL_DELAY, WORTH_HOLDING

TRIFLE = 1.0
"""A gain worth fewer seconds of taxiing than this is not sought, and changes nobody's clearance."""

# Each group's size, and the seconds of taxiing that must be at stake to try it. Lateness always is enough.
_WIDENING = ((3, TRIFLE), (5, 2.0), (8, 10.0))
# The solver's work that one flight's improvement may take, and how many times that if someone is late.
_WORK = 6_000
_IF_LATE = 4


def improve(replanner: Replanner, flight: str, met: Sequence[str], effort: Effort) -> None:
    traffic, involved, tried = replanner.traffic, dict.fromkeys([flight, *met]), 1
    begun = replanner.solver.work
    for size, worth in _WIDENING:
        flights = [name for name in involved if traffic.is_active(name)][:size]
        if len(flights) <= tried:
            return
        tried = len(flights)
        for group, punctual, holds in _attempts(replanner, flights, worth, effort):
            until = begun + _WORK * (_IF_LATE if group.could_be_less_late else 1)
            if replanner.solver.work >= until or effort.is_over(improving=True):
                return
            pairs = zip(group.tracks, group.footings, strict=True)
            scopes = [_scope(group, track, footing, effort, punctual, holds) for track, footing in pairs]
            limits = effort.limits(until, group.cost - TRIFLE * group.second, improving=True)
            outcome = replanner.solve(scopes, limits)
            involved.update(dict.fromkeys(outcome.met))
            if outcome.tracks:
                group.adopt(outcome.tracks)
            if outcome.status in ("feasible", "failed") and effort.is_over(improving=True):
                return


def _attempts(
    replanner: Replanner, flights: list[str], worth: float, effort: Effort
) -> Iterator[tuple[Group, bool, bool]]:
    """The group as it then stands, whether nobody may be late, and whether holds are on offer."""
    for punctual, holds in ((True, False), (True, True), (False, True)):
        group = Group(replanner.traffic, flights)
        if holds and punctual and not effort.holding:
            continue
        needed = WORTH_HOLDING * len(flights) / 2 if holds else worth
        if group.could_be_less_late or (punctual and group.excess >= max(needed, worth) * group.second):
            yield group, punctual, holds


def _scope(
    group: Group, track: Track, footing: Footing, effort: Effort, punctual: bool, holds: bool
) -> Scope:
    movement, flight = track.movement, track.movement.flight
    lost = track.end - track.course.duration - (flight.time if flight.slot is None else track.start)
    at_stand = flight.kind != "arrival" and flight.slot is None and footing.flown is None
    price = movement.finish if at_stand else movement.taxi
    delay = min(USUAL_DELAY + lost, group.excess / price if price > 0 else math.inf)
    unavoidable = ideals(footing)[0].quickest.late
    late = unavoidable + group.late * (not punctual) if group.could_be_less_late else track.late
    offered = effort.holds(footing, holds or bool(track.holds[footing.first // 2 :].any()))
    return Scope(footing, group.courses(footing), delay, late, offered)
