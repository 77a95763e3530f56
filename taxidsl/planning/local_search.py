"""The `local` search: replanning a flight with those in its way, in ever wider groups."""

import os
from collections.abc import Sequence
from dataclasses import replace

from taxidsl.model.footing import Footing
from taxidsl.model.scope import Scope
from taxidsl.model.track import Track
from taxidsl.planning.effort import Effort
from taxidsl.planning.group import Group
from taxidsl.planning.replanning import Outcome, Replanner
from taxidsl.planning.sequential import USUAL_DELAY, WORTH_HOLDING

TRIFLE = float(os.environ.get("TRIFLE", 1.0))
"""A gain worth fewer seconds of taxiing than this is not sought, and changes nobody's clearance."""

# Each group's size, and the seconds of taxiing that must be at stake to try it. Lateness always is enough.
_WIDENING = eval(os.environ.get("W", "((3, TRIFLE), (5, 5.0), (7, float('inf')))"))
_ROUNDS = int(os.environ.get("ROUNDS", 12))


def improve(replanner: Replanner, flight: str, met: Sequence[str], effort: Effort) -> None:
    traffic, involved, tried = replanner.traffic, dict.fromkeys([flight, *met]), 1
    for size, worth in _WIDENING:
        flights = [name for name in involved if traffic.is_active(name)][:size]
        if len(flights) <= tried:
            return
        group, tried = Group(traffic, flights), len(flights)
        if not (group.could_be_less_late or group.excess >= worth * group.second) or effort.is_over(True):
            return
        outcome = _solve(replanner, group, effort)
        involved.update(dict.fromkeys(outcome.met))
        if outcome.tracks:
            group.adopt(outcome.tracks)


def _solve(replanner: Replanner, group: Group, effort: Effort) -> Outcome:
    def attempt(holds_needed: bool, cutoff: float) -> Outcome:
        pairs = zip(group.tracks, group.footings, strict=True)
        scopes = [_scope(group, track, footing, effort, holds_needed) for track, footing in pairs]
        return replanner.solve(scopes, effort.limits(cutoff, improving=True), _ROUNDS)

    cutoff = group.cost - TRIFLE * group.second
    best = attempt(False, cutoff)
    left = group.excess - group.cost + min(best.cost, group.cost)
    if (
        effort.holding
        and left > WORTH_HOLDING * group.second * len(group.tracks) / 2
        and not effort.is_over(True)
    ):
        held = attempt(True, min(cutoff, best.cost))
        return replace(held if held.tracks else best, met=(*best.met, *held.met))
    return best


def _scope(group: Group, track: Track, footing: Footing, effort: Effort, holds_needed: bool) -> Scope:
    movement, flight = track.movement, track.movement.flight
    lost = track.end - track.course.duration - (flight.time if flight.slot is None else track.start)
    at_stand = flight.kind != "arrival" and flight.slot is None and footing.flown is None
    price = movement.finish if at_stand else movement.taxi
    delay = min(USUAL_DELAY + lost, group.excess / price if price > 0 else float("inf"))
    late = 3 * group.late if group.could_be_less_late else track.late
    holds = effort.holds(footing, holds_needed or bool(track.holds[footing.first // 2 :].any()))
    return Scope(footing, group.courses(footing), delay, late, holds)
