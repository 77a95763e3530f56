"""Explains why a flight taxis as it does."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from taxidsl.domain.clock import clock
from taxidsl.domain.events import Change, Event, Position, Stop
from taxidsl.domain.plan import FlightPlan, Incident, Plan, Unimpeded
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import as_lines
from taxidsl.outputs.explanations import losses
from taxidsl.outputs.explanations.clearance import Controller, by_way_of, located
from taxidsl.outputs.explanations.duties import Duties
from taxidsl.outputs.explanations.encounters import PlannedTraffic
from taxidsl.outputs.explanations.inquiry import Cause, Inquiry
from taxidsl.outputs.explanations.losses import Action, Loss, Timetable
from taxidsl.outputs.flown import flown
from taxidsl.rules.rulebook import Rulebook
from taxidsl.verification.movement import PlannedMovement

_NO_CAUSE = "nothing in the final plan is in its way; what was may have been replanned since"
_NO_CAUSE_FLOWN = Cause(
    "crew", None, None, "nobody is in its way: the crew took its time, or was told to wait"
)
_CREW_CAUSES = {
    "pushback": Cause("crew", None, None, "real pushbacks take more or less than the usual time"),
    "pace": Cause("crew", None, None, "this is the crew's own pace, with any slowing down for others"),
}


@dataclass(frozen=True, slots=True)
class Delay:
    """One loss of time with its causes. It begins at `time`, at `node`, and costs `seconds` and kg of `fuel`.

    A `wait` or being `early` moves the whole flight. The other actions add up to the taxi time and the fuel
    that it takes beyond its unimpeded plan. A `rule` is what the file's own rules ask of it even alone.
    """

    action: Action
    time: float
    node: str
    text: str
    seconds: float
    fuel: float
    causes: tuple[Cause, ...]

    @property
    def cost(self) -> str:
        """Returns the cost in words, or nothing for paying a rule's price, which takes no time or fuel."""
        if self.action == "rule" and not (self.seconds or self.fuel):
            return ""
        fuel = "" if self.action in ("wait", "early") and not self.fuel else f", {self.fuel:z.2f} kg"
        return f"{self.seconds:z.1f} s{fuel}"

    @property
    def reasons(self) -> list[str]:
        return [cause.text for cause in self.causes] or [_NO_CAUSE]

    def __str__(self) -> str:
        cost = self.cost and f": {self.cost}"
        return as_lines(
            [f"{clock(self.time)}  {self.text}{cost}", *(f"{'':10}{why}" for why in self.reasons)]
        )


@dataclass(frozen=True, slots=True)
class Explanation:
    """A flight's clearance, its `delays` among the traffic, and its `duties` under the file's own rules."""

    flight: FlightPlan
    clearance: str
    delays: tuple[Delay, ...]
    duties: tuple[Delay, ...] = ()

    @property
    def remarks(self) -> list[str]:
        """Returns the sentences on the flight as a whole: what it takes, its tug, and how late it is."""
        flight, alone = self.flight, self.flight.unimpeded
        lines = [
            f"Takes {_cost(flight)}; "
            + (f"alone, {_cost(alone)}." if alone else "the plan has no unimpeded route."),
        ]
        if (planned := flight.planned) and planned.visits:
            lines.append(
                f"Planned from {clock(planned.start)} to {clock(planned.end)}, with {_cost(planned)}."
            )
        if flight.tug is not None:
            lines.append(f"Tug {flight.tug} tows it. The fuel includes the tug's drive from its last job.")
        if flight.late > 0:
            lines.append(f"Late by {flight.late:.1f} s" + (f": {flight.cause}" if flight.cause else "."))
        return lines

    def __str__(self) -> str:
        flight = self.flight
        lines = [
            f"{flight.id}: {flight.aircraft} {flight.kind} from {flight.route[0]} at {clock(flight.start)} "
            f"to {flight.route[-1]} at {clock(flight.end)}",
            f'"{flight.id}, {self.clearance}."',
            *self.remarks,
        ]
        delays = map(str, self.delays) if self.delays else ["It gives way to nobody."]
        duties = ["", "By the file's own rules:", *map(str, self.duties)] if self.duties else []
        return "\n".join([as_lines(lines), "", *delays, *duties])


def _cost(taxiing: FlightPlan | Unimpeded) -> str:
    fuel = taxiing.emissions.get("fuel_kg")
    return f"{taxiing.end - taxiing.start:.1f} s" + ("" if fuel is None else f" and {fuel:.2f} kg of fuel")


class Explainer:
    """Explains any number of one plan's flights. Raises `InputError` for the plan of another airport."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        followed = flown(scenario, plan)
        self._scenario, self._is_flown = followed.scenario, plan.flown is not None
        self._movements = {movement.id: movement for movement in followed.movements}
        rules = Rulebook(self._scenario)
        self._traffic = PlannedTraffic(rules, followed.movements)
        self._controller = Controller(self._scenario, self._movements.values())
        self._duties = Duties(followed, rules)
        self._upsets: dict[str, list[Event | Incident]] = defaultdict(list)
        for event in plan.notable_events(scenario.events):
            if isinstance(event, Change | Stop | Position):
                self._upsets[event.flight].append(event)
        for incident in plan.incidents:
            for name in incident.flights:
                self._upsets[name].append(incident)

    def explain(self, flight: str) -> Explanation:
        movement = self._movements[flight]
        route = self._controller.clearance(movement)
        delays = sorted(self._delays(movement), key=lambda delay: delay.time)
        duties = sorted((_delay(movement, *duty) for duty in self._duties.of(movement)), key=lambda d: d.time)
        return Explanation(movement.planned, route, tuple(delays), tuple(duties))

    def _delays(self, movement: PlannedMovement) -> Iterator[Delay]:
        scenario, airport = self._scenario, self._scenario.airport
        timetable, planned = self._duties.timetable(movement), movement.planned
        found = [*filter(None, [losses.offset(movement)]), *losses.losses_under_way(movement, timetable)]
        if self._is_flown:  # no segment is taxied at the planned speed, so the pace is told once
            found = [loss for loss in found if loss.action != "slowdown"]
            yield from self._by_the_crew(movement, timetable, found)
        lost = sum(loss.seconds for loss in found)
        found = found if lost > losses.NOTICEABLE else []
        inquiry = Inquiry(scenario, self._traffic, movement, self._upsets.get(movement.id, []), lost)
        if alone := self._other_route(movement):
            loss = losses.detour(scenario, losses.at_full_speed(movement, timetable, planned.start), alone)
            loss = replace(loss, begins=planned.visits[loss.stage].leave, ends=planned.end)
            avoided = losses.avoided(movement.planned.route, alone.planned.route)
            way = by_way_of(airport, avoided) or ", ".join(avoided)
            fork = located(airport, movement.planned.route, loss.stage)
            text = f"takes a detour from {fork}, instead of going via {way}"
            yield _delay(movement, loss, text, inquiry.detour_causes(loss, alone))
        for loss, last, causes in _merged((loss, inquiry.causes(loss, self._is_flown)) for loss in found):
            if self._is_flown and not causes:
                causes = (_NO_CAUSE_FLOWN,)
            yield _delay(movement, loss, self._described(movement, loss, last), causes)

    def _by_the_crew(
        self, movement: PlannedMovement, timetable: Timetable, found: list[Loss]
    ) -> Iterator[Delay]:
        stood = sum(loss.seconds for loss in found if loss.action in ("hold", "stop"))
        for loss in losses.losses_to_the_crew(self._scenario, movement, timetable, stood):
            if abs(loss.seconds) > losses.NOTICEABLE:
                yield _delay(movement, loss, self._described(movement, loss, 0), (_CREW_CAUSES[loss.action],))

    def _other_route(self, movement: PlannedMovement) -> PlannedMovement | None:
        """Returns the flight at full speed on its unimpeded route, or `None` if it takes that route."""
        alone = movement.planned.unimpeded
        if alone is None or alone.route == movement.planned.route or len(alone.route) < 2:
            return None
        if any(step not in self._scenario.airport.steps for step in pairwise(alone.route)):
            return None
        timetable = self._duties.timetable_alone(movement, alone.route, alone.end - alone.start)
        return losses.at_full_speed(movement, timetable, alone.start)

    def _described(self, movement: PlannedMovement, loss: Loss, last: int) -> str:
        airport, route = self._scenario.airport, movement.planned.route
        here = located(airport, route, loss.stage)
        match loss.action:
            case "wait" if movement.flight.booked_takeoff is not None:
                return "takes off later than it would alone"
            case "wait" if movement.flight.kind != "arrival":
                return f"waits at {here}"
            case "wait":
                return "lands late" if self._scenario.operational else f"stays on the runway at {route[0]}"
            case "early":
                return "takes off earlier than it would alone"
            case "pushback":
                return f"pushes back for {movement.pushback:.1f} s"
            case "pace":
                return f"taxis {'slower' if loss.seconds > 0 else 'faster'} than it would be planned to alone"
            case "hold":
                runway = self._controller.runway_ahead(movement, loss.stage)
                short = f" short of runway {runway}" if runway and self._scenario.operational else ""
                return f"holds{short} at {here} for {loss.ends - loss.begins:.1f} s"
            case _:
                verb = "stands still" if loss.action == "stop" else "slows down"
                return f"{verb} between {here} and {located(airport, route, last + 1)}"


def _merged(
    explained: Iterable[tuple[Loss, tuple[Cause, ...]]],
) -> Iterator[tuple[Loss, int, tuple[Cause, ...]]]:
    """Joins slowdowns in a row that have one cause. Yields each loss, its last stage and its causes."""
    for (action, causes), run in groupby(explained, key=lambda pair: (pair[0].action, pair[1])):
        same = [loss for loss, _ in run]
        for group in [same] if action == "slowdown" else [[loss] for loss in same]:
            seconds, fuel = sum(loss.seconds for loss in group), sum(loss.fuel for loss in group)
            if seconds > losses.NOTICEABLE:
                yield replace(group[0], seconds=seconds, fuel=fuel), group[-1].stage, causes


def _delay(movement: PlannedMovement, loss: Loss, text: str, causes: tuple[Cause, ...]) -> Delay:
    node = movement.visits[loss.stage].node
    return Delay(loss.action, loss.begins, node, text, loss.seconds, loss.fuel, causes)


def explain(scenario: Scenario, plan: Plan, flight: str) -> Explanation:
    """Returns the explanation of one flight. Raises `KeyError` if the plan has no such flight."""
    return Explainer(scenario, plan).explain(flight)


def explain_all(scenario: Scenario, plan: Plan) -> dict[str, Explanation]:
    """Returns the explanation of every flight of the plan, by the flight's name."""
    explainer = Explainer(scenario, plan)
    return {flight.id: explainer.explain(flight.id) for flight in plan.flights}
