"""Works out whom each of a file's own rules concerns, and when a flight is in its place."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

from taxidsl.domain.clock import clock
from taxidsl.domain.events import Change
from taxidsl.domain.own_rules import Form, OwnRule
from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement, pieces
from taxidsl.verification.pavement import Shares

F = TypeVar("F", bound=Form)


def concerning(
    flown: FlownPlan, movement: PlannedMovement, *forms: type[F]
) -> Iterator[tuple[OwnRule, F, float]]:
    """Yields each rule of these forms that concerns a flight, its form, and the time since which it does."""
    for rule in flown.scenario.own_rules:
        if isinstance(rule.form, forms) and rule.concerns(movement.flight, movement.performance.aircraft):
            yield rule, rule.form, _concerned_since(flown, movement, rule)


def _concerned_since(flown: FlownPlan, movement: PlannedMovement, rule: OwnRule) -> float:
    """Returns since when the flight is in the rule's group, which a change by an event can bring it into."""
    since, filed = -math.inf, flown.filed.get(movement.id)
    if filed is None or not (rule.group.stands or rule.group.runways or rule.group.routes):
        return since
    bound_for, via = filed.destination, filed.via
    for event in flown.plan.events:
        if isinstance(event, Change) and event.flight == movement.id:
            before = replace(movement.flight, destination=bound_for, via=via)
            was_in_group = rule.group.has(before, movement.performance.aircraft)
            if event.time > movement.planned.start and not was_in_group:
                since = event.time + tolerance.EVENT
            after = event.applied_to(before)
            bound_for, via = after.destination, after.via
    return since


class Passage(NamedTuple):
    """One unbroken stay in a place, at the shortest that rounding allows. `where` is where it begins."""

    begins: float
    ends: float
    where: str


def passages(visits: Sequence[Visit], parts_of: Callable[[str, str], Sequence[Shares]]) -> list[Passage]:
    """Returns a route's stays in a place. A hold counts if the ways to and from its node are both inside."""
    found: list[Passage] = []
    reached = -1.0
    for leg, (here, there) in enumerate(pairwise(visits)):
        for first, last in parts_of(here.node, there.node):
            ends = _time_at(here, there, last, -1)
            if leg + first == reached:
                found[-1] = found[-1]._replace(ends=max(ends, found[-1].ends))
            else:
                begins = _time_at(here, there, first, +1)
                where = there.node if first == 1 else f"{here.node} -> {there.node}"
                found.append(Passage(begins, max(begins, ends), where))
            reached = leg + last
    return found


def _time_at(here: Visit, there: Visit, share: float, lean: int) -> float:
    """Returns when a flight is this far along a segment: at the latest for `lean` +1, or earliest for -1."""
    if share in (0, 1):
        return there.arrive if share else here.leave
    times = []
    for piece in pieces(here, there):
        covered, error = piece.last_share - piece.first_share, piece.share_error
        if piece.first_share - error <= share <= piece.last_share + error:
            part = (share + lean * error - piece.first_share) / covered if covered else lean
            times.append(piece.begins + min(max(part, 0.0), 1.0) * (piece.ends - piece.begins))
    return max(times) if lean > 0 else min(times)


def in_force(rule: OwnRule, begins: float, ends: float) -> float | None:
    """Returns the first moment of a stay at which the rule's hours hold, if there is one."""
    if rule.hours is None or not rule.goes_by_the_clock:
        return begins
    for start, end in rule.hours.spans(begins, ends):
        if ends > start + tolerance.TIME and begins < end - tolerance.TIME:
            return max(begins, start)
    return None


def during(rule: OwnRule) -> str:
    """Returns the rule's hours as ` from 06:00:00 to 22:00:00`, if they are about when a flight is there."""
    if rule.hours is None or not rule.goes_by_the_clock:
        return ""
    return f" from {clock(rule.hours.start)} to {clock(rule.hours.end)}"
