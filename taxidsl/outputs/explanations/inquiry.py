"""What made a flight lose time, worked out from the plan alone.

The flight is moved a little earlier or later, and then by more, until it meets something. What it meets
further on when it is early is what it waited for. What it meets further back when it is late is what it had
to get ahead of, and so why it had time to lose before its slot.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.domain.events import Change, Event, Position, Stop
from taxidsl.domain.plan import Incident
from taxidsl.outputs.explanations.clearance import located
from taxidsl.outputs.explanations.encounters import Encounter, Traffic
from taxidsl.outputs.explanations.losses import Loss, shifted
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement

_NUDGES = (0.25, 1.0, 3.0, 10.0, 20.0, 40.0, 80.0, 160.0)
_MOST_NAMED = 3
_LONG_WAIT = 60.0
_BETWEEN_NODES = ("distance", "wingtip", "head-on", "overtaking")
_LASTING = ("closure", "stand", "runway", "wake")


@dataclass(frozen=True, slots=True)
class Cause:
    """`rule` is the one that would have been broken, or `event` or `incident`."""

    rule: str
    flight: str | None
    node: str | None
    text: str


class Inquiry:
    """The causes of one flight's losses. `lost` is all the time that it lost, and so the largest nudge."""

    def __init__(
        self,
        airport: Airport,
        traffic: Traffic,
        movement: PlannedMovement,
        upsets: Sequence[Event | Incident],
        lost: float,
    ) -> None:
        self._airport, self._traffic, self._movement, self._upsets = airport, traffic, movement, upsets
        self._nudges = [*(nudge for nudge in _NUDGES if nudge < lost), max(lost, _NUDGES[0])]
        self._met: dict[float, list[Encounter]] = {}

    def causes(self, loss: Loss) -> tuple[Cause, ...]:
        if forced := tuple(self._forced(loss)):
            return forced
        has_slot = self._movement.flight.slot is not None
        for nudge in self._nudges:
            ahead = self._got_ahead_of(loss, nudge) if has_slot and loss.action != "wait" else ()
            behind = self._waited_for(loss, nudge) if loss.action != "early" else ()
            if ahead or behind:
                return (*ahead, *behind, *self._first_in_the_way(loss, behind))
        return tuple(self._changes(loss))

    def detour_causes(self, loss: Loss, alone: PlannedMovement) -> tuple[Cause, ...]:
        """What lay on its own best route: at the times that it really had, or else at its best times."""
        planned, best = self._movement.planned, alone.planned
        taken, at_fork = set(planned.route), loss.begins - best.visits[loss.stage].leave
        shifts = (at_fork, 0.0, planned.start - best.start, planned.end - best.end, -10.0, 10.0, -30.0, 30.0)
        for shift in dict.fromkeys(shifts):
            met = self._traffic.encounters(shifted(alone, shift))
            closed = [e for e in met if (e.flight is None if e.is_own else e.rule == "closure")]
            avoided = [e for e in met if not taken.issuperset(best.route[e.stage : e.stage + 2])]
            # Both routes lead past these, so all that the detour can do is to get there at another time.
            # Only a slot, which fixes the end and not the start, lets it do so before the two part.
            since = loss.stage if self._movement.flight.slot is None else 0
            shared = _plainest([encounter for encounter in met if encounter.stage >= since])
            if found := closed or avoided or shared:
                own_first = sorted(found, key=lambda e: not e.is_own)
                first = {e.flight or e.what: e for e in reversed(own_first)}
                named = sorted(first.values(), key=lambda encounter: encounter.time)[:_MOST_NAMED]
                return tuple(self._cause("would have met", alone, encounter) for encounter in named)
        return tuple(self._changes(loss))

    def _waited_for(self, loss: Loss, nudge: float) -> tuple[Cause, ...]:
        further = [e for e in self._meets(-nudge) if e.time > loss.begins + tolerance.TIME]
        return tuple(self._cause("gives way to", self._movement, e) for e in _plainest(further))

    def _first_in_the_way(self, loss: Loss, last: tuple[Cause, ...]) -> tuple[Cause, ...]:
        """A long wait may end behind one flight, and have begun for another: a queue for a runway, say."""
        if not last or loss.action not in ("wait", "hold") or loss.seconds < _LONG_WAIT:
            return ()
        met = [e for e in self._meets(-loss.seconds) if e.time >= loss.ends - tolerance.TIME]
        if loss.action == "hold":  # it would have come to this node no sooner
            met = [e for e in met if (e.stage, e.rule) != (loss.stage, "node-separation")]
        first = _plainest([e for e in met if _lasts(e)] or met)
        is_told = last[0].rule == "stand"
        others = (e for e in first if e.flight != last[0].flight or (e.rule == "stand" and not is_told))
        return tuple(self._cause("without the wait, it would have met", self._movement, e) for e in others)

    def _got_ahead_of(self, loss: Loss, nudge: float) -> tuple[Cause, ...]:
        back = [e for e in reversed(self._meets(nudge)) if e.time < loss.ends - tolerance.TIME]
        return tuple(self._cause("leaves early to be ahead of", self._movement, e) for e in _plainest(back))

    def _meets(self, shift: float) -> list[Encounter]:
        """With the times at which the flight really was at those places."""
        if shift not in self._met:
            met = self._traffic.encounters(shifted(self._movement, shift))
            self._met[shift] = [replace(encounter, time=encounter.time - shift) for encounter in met]
        return self._met[shift]

    def _cause(self, verb: str, movement: PlannedMovement, encounter: Encounter) -> Cause:
        route = movement.planned.route
        at = "beyond" if encounter.rule in _BETWEEN_NODES else "at"
        text = f"{verb} {encounter.what} {at} {located(self._airport, route, encounter.stage)}"
        if rules := self._traffic.outranking(movement, encounter.flight):
            text += f"; {encounter.flight} has priority by rule {' and '.join(rules)}"
        return Cause(encounter.rule, encounter.flight, route[encounter.stage], text)

    def _forced(self, loss: Loss) -> Iterator[Cause]:
        for upset in self._upsets if loss.action in ("stop", "hold") else ():
            lasts = upset.duration if isinstance(upset, Stop) else 0.0
            if upset.time - tolerance.EVENT > loss.ends or upset.time + lasts + tolerance.EVENT < loss.begins:
                continue
            if isinstance(upset, Stop):
                yield Cause(
                    "event", None, None, f"an event stopped it at {clock(upset.time)} for {lasts:g} s"
                )
            elif isinstance(upset, Incident):
                other = next((name for name in upset.flights if name != self._movement.id), None)
                yield Cause("incident", other, None, f"incident at {clock(upset.time)}: {upset.message}")

    def _changes(self, loss: Loss) -> Iterator[Cause]:
        """News that came once it was under way."""
        planned = self._movement.planned
        until = planned.end if loss.action == "wait" else loss.ends
        for upset in self._upsets:
            if not planned.start <= upset.time <= until:
                continue
            when = clock(upset.time)
            if isinstance(upset, Change):
                changed = "slot" if upset.destination is None else "destination"
                yield Cause("event", None, None, f"its {changed} changed at {when}, when it was under way")
            elif isinstance(upset, Position):
                yield Cause("event", None, upset.node, f"it was reported at {upset.node} at {when}")
            elif isinstance(upset, Stop):
                yield Cause("event", None, None, f"an event had stopped it at {when}")


def _lasts(encounter: Encounter) -> bool:
    return encounter.is_own or encounter.rule in _LASTING


def _plainest(encounters: list[Encounter]) -> list[Encounter]:
    """The first, but told by a runway, a stand or a rule of time where that concerns the same flight."""
    same = [e for e in encounters if e.flight == encounters[0].flight]
    return sorted(same, key=lambda e: (not _lasts(e), e.rule in ("distance", "wingtip")))[:1]
