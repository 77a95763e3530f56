"""What an update tells the crews beside times: whom to give way to, how fast to go, and their targets."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner import Planner, Update
from taxidsl.planner.conflicts.encounter import SECOND
from taxidsl.planner.control.controller import Controller
from taxidsl.planner.control.course import Course
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.messages import Clearance, Instructions
from taxidsl.planner.records import record_of
from taxidsl.planner.updates import Briefing, Passing, Target

_NEW_TIMES = 5.0
"""A clearance is sent again once a flight's end is expected this many seconds sooner or later."""
_NEW_TARGET = 60.0
"""A target changes only by at least this many seconds, so that the ground crew can go by it."""
_NEAR = 120.0
"""An exact clearance names the flights that pass less than this many seconds ahead of it."""


class Briefer:
    """Completes updates, and remembers what it has sent so that only real changes are sent again."""

    def __init__(self) -> None:
        self._targets: dict[str, Target] = {}
        self._ends: dict[str, float] = {}

    def of_exact(self, update: Update, planner: Planner) -> Update:
        """Returns the exact planner's update, with its passing orders."""
        standing = planner.state.trajectories
        briefings = {
            each.id: Briefing(tuple(_passings(planner, standing[each.id]))) for each in update.clearances
        }
        return replace(update, briefings=briefings)

    def of_controller(self, now: float, instructions: Instructions | None, controller: Controller) -> Update:
        """Returns a controller's instructions as an update, or without any, all that holds at present."""
        field, changed = controller.field, instructions.clearances if instructions else ()
        expected, briefings = {}, {}
        for flight, clearance in controller.radio.sent.items():
            end = float(field.orders.row(flight)["end"])
            if end > now and (clearance in changed or abs(end - self._ends.get(flight, 0.0)) > _NEW_TIMES):
                self._ends[flight], expected[flight] = end, field.expected(flight)
                briefings[flight] = _briefing(field, clearance)
        scenario, waiting = field.state.scenario, field.state.waiting
        plans = tuple(
            replace(
                record_of(scenario, each, each, "").plan,
                unimpeded=None,
                cause=field.state.causes.get(each.id, "") if each.late else "",
                tug=field.state.tugs.get(each.id),
            )
            for each in expected.values()
        )
        foreseen = {name: intended for name in waiting if (intended := field.intended(name))}
        targets = self._new_targets(foreseen | expected, now)
        update = Update(now, plans, briefings=briefings, targets=targets)
        if instructions is None:
            return update
        news = {
            name: getattr(instructions, name)
            for name in ("withdrawn", "applied", "refused", "incidents", "window")
        }
        return replace(update, **news)

    def _new_targets(self, trajectories: Mapping[str, Trajectory], now: float) -> tuple[Target, ...]:
        new = []
        for each in trajectories.values():
            if each.movement.flight.kind != "departure" or each.start < now:
                continue
            old = self._targets.get(each.id)
            if old is None or max(abs(each.start - old.start), abs(each.end - old.takeoff)) >= _NEW_TARGET:
                new.append(Target(each.id, round(each.start, 3), round(each.end, 3)))
        self._targets.update((target.flight, target) for target in new)
        return tuple(new)


def _briefing(field: Field, clearance: Clearance) -> Briefing:
    course, passings = clearance.course, []
    seen = field.orders.row(clearance.flight.id)["seen"]
    for order in sorted(clearance.give_way, key=lambda order: order.gates[0]):
        ahead = [gate for gate in order.gates if gate.stand >= seen - 1e-6]
        if ahead:
            clear = field.aircraft[order.flight].course.place(ahead[0].clear)
            passings.append(
                Passing(order.flight, course.place(ahead[0].stand), clear, course.place(ahead[-1].at))
            )
    advice = clearance.advice
    speed = (round(1 / advice.pace, 2), course.place(advice.until)) if advice.pace else (None, None)
    return Briefing(
        tuple(passings), None if field.has_started(clearance.flight.id) else round(clearance.start, 3), *speed
    )


def _passings(planner: Planner, mine: Trajectory) -> Iterator[Passing]:
    """Yields the zones in which a planned flight closely follows another."""
    traffic, found = planner.traffic, []
    for other in traffic.near(mine, ignoring=planner.state.waiting, seconds=_NEAR):
        if not isinstance(other, Trajectory) or not (encounter := traffic.encounter(mine, other)):
            continue
        courses = [Course.along(each.route, 0.0, ()) for each in (mine, other)]
        for zone, spare in enumerate(encounter.worst(encounter.margins(mine, other))):
            rows = encounter.rows(zone, SECOND)
            at, clear = (
                courses[0].progress(encounter.first[rows]),
                courses[1].progress(encounter.second[rows]),
            )
            if (
                spare.argmax() == SECOND
                and spare.max() < _NEAR
                and mine.when(encounter.first[rows].max()) > traffic.now
            ):
                places = (
                    courses[0].place(at.min()),
                    courses[1].place(clear[at.argmin()]),
                    courses[0].place(at.max()),
                )
                found.append((at.min(), Passing(other.id, *places)))
    yield from (passing for _, passing in sorted(found, key=lambda each: each[0]))
