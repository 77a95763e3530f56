"""Finds what a file's own rules ask of a flight even when it is alone: stops, limits and ways round."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.clock import clock
from taxidsl.domain.emissions.legs import legs_of
from taxidsl.domain.own_rules import Counts, KeepBelow, OwnRule, StopAt, UseFullLength
from taxidsl.language.rule_writer import rule_text
from taxidsl.network.trajectory.timetables import limited_legs
from taxidsl.outputs.explanations import losses
from taxidsl.outputs.explanations.clearance import by_way_of, located
from taxidsl.outputs.explanations.inquiry import Cause
from taxidsl.outputs.explanations.losses import Loss, Timetable
from taxidsl.rules.rulebook import Rulebook
from taxidsl.verification import avoiding, stops, tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement

if TYPE_CHECKING:
    from taxidsl.network import Router

Route = tuple[str, ...]


class Duty(NamedTuple):
    loss: Loss
    text: str
    causes: tuple[Cause, ...]


class Duties:
    """Works out what the file's own rules cost each flight of one plan."""

    def __init__(self, flown: FlownPlan, rules: Rulebook) -> None:
        self._scenario, self._rules, self._flown = flown.scenario, rules, flown
        self._free_routes: dict[tuple[str | None, ...], Route | None] = {}

    def timetable(self, movement: PlannedMovement) -> Timetable:
        """Returns the timetable of the route that the flight takes, with the required stops that it makes."""
        made = {node: form.seconds for node, (_, form) in self._stops_made(movement).items()}
        return self._limited(movement, movement.planned.route)._replace(stops=made)

    def timetable_alone(self, movement: PlannedMovement, route: Route, seconds: float) -> Timetable:
        """Returns the timetable of an unimpeded route that takes `seconds`.

        A plan lists no stops for such a route, so it is given the required stops that fit into that time.
        """
        timetable = self._limited(movement, route)
        spare, made = seconds - sum(leg.least for leg in timetable.legs), dict[str, float]()
        for _, form in self._stop_rules(movement):
            pad = next((node for node in route[1:-1] if node in form.nodes and node not in made), None)
            if pad is not None and spare >= form.seconds - tolerance.TIME:
                made[pad], spare = form.seconds, spare - form.seconds
        return timetable._replace(stops=made)

    def of(self, movement: PlannedMovement) -> Iterator[Duty]:
        """Yields the flight's wait for a CTOT, way round, stops, speed limits and paid exceptions."""
        yield from self._wait_for_ctot(movement)
        if self._scenario.own_rules_of(movement.flight):
            for find in (self._way_round, self._stops, self._speed_limits, self._payments):
                yield from find(movement)
        elif self._scenario.settings.stands.clearance and self._rules.demands(movement.flight).barred:
            yield from self._way_round(movement)

    def _wait_for_ctot(self, movement: PlannedMovement) -> Iterator[Duty]:
        flight, alone, planning = (
            movement.flight,
            movement.planned.unimpeded,
            self._scenario.settings.planning,
        )
        if flight.ctot is None or alone is None:
            return
        opens, closes = flight.ctot - planning.ctot_early, flight.ctot + planning.ctot_late
        if (
            seconds := alone.start - flight.time
        ) > losses.NOTICEABLE and alone.end < opens + losses.NOTICEABLE:
            loss = Loss(
                "rule", 0, flight.time, alone.start, seconds, movement.performance.waiting.fuel * seconds
            )
            why = f"its CTOT of {clock(flight.ctot)} allows a take-off from {clock(opens)} to {clock(closes)}"
            yield Duty(loss, f"waits at {flight.origin}", (Cause("ctot", None, None, why),))

    def _limited(self, movement: PlannedMovement, route: Route) -> Timetable:
        demands = self._rules.demands(movement.flight)
        return Timetable(route, limited_legs(self._scenario, movement.flight, route, demands), {})

    def _stop_rules(self, movement: PlannedMovement) -> list[tuple[OwnRule, StopAt]]:
        """Returns the flight's `stop at` rules, those without a price first."""
        rules = sorted(self._scenario.own_rules_of(movement.flight), key=lambda rule: rule.price is not None)
        return [(rule, rule.form) for rule in rules if isinstance(rule.form, StopAt)]

    def _stops_made(self, movement: PlannedMovement) -> dict[str, tuple[OwnRule, StopAt]]:
        """Returns the required stops that the flight makes, by node, even if their holdover runs out."""
        made: dict[str, tuple[OwnRule, StopAt]] = {}
        for rule, form in self._stop_rules(movement):
            if pads := [visit.node for visit in stops.long_enough(movement, form) if visit.node not in made]:
                made[pads[-1]] = rule, form
        return made

    def _stops(self, movement: PlannedMovement) -> Iterator[Duty]:
        route = movement.planned.route
        for node, (rule, form) in self._stops_made(movement).items():
            stage = route.index(node)
            visit, cost = movement.visits[stage], losses.cost_of_hold(movement, form.seconds)
            text = f"stops at {located(self._scenario.airport, route, stage)} for {form.seconds:g} s"
            if form.holdover is not None:
                text += f", and uses {movement.planned.end - visit.leave:.0f} s of its holdover"
            yield Duty(Loss("rule", stage, visit.arrive, visit.leave, *cost), text, (_cause(rule, node),))

    def _speed_limits(self, movement: PlannedMovement) -> Iterator[Duty]:
        """Yields the time that each speed limit costs. A segment with several counts for the lowest."""
        scenario, route = self._scenario, movement.planned.route
        rules = scenario.own_rules_of(movement.flight)
        limits = [(rule, rule.form) for rule in rules if isinstance(rule.form, KeepBelow)]
        unlimited = legs_of(scenario, movement.flight, route)
        legs = zip(self._limited(movement, route).legs, unlimited, strict=True)
        lost = {stage: slow.least - free.least for stage, (slow, free) in enumerate(legs)}
        for rule, form in sorted(limits, key=lambda pair: pair[1].speed):
            pavement = self._flown.pavements[form.place]
            stages = [stage for stage in lost if pavement.has_some_of(*route[stage : stage + 2])]
            if (seconds := sum(lost.pop(stage) for stage in stages)) > losses.NOTICEABLE:
                times = movement.visits[stages[0]].leave, movement.visits[stages[-1] + 1].arrive
                loss = Loss("rule", stages[0], *times, seconds, movement.performance.taxi.fuel * seconds)
                text = f"keeps below {form.speed / KNOT:.3g} kt in {form.place.name}"
                yield Duty(loss, text, (_cause(rule),))

    def _payments(self, movement: PlannedMovement) -> Iterator[Duty]:
        for rule, lapse in (*avoiding.lapses(self._flown, movement), *stops.lapses(self._flown, movement)):
            if rule.price is not None and lapse.time is not None:
                stage = max(0, sum(visit.arrive <= lapse.time for visit in movement.visits) - 1)
                is_stop = isinstance(rule.form, StopAt)
                did = "leaves out a stop" if is_stop else f"goes against a rule at {lapse.place}"
                loss = Loss("rule", stage, lapse.time, lapse.time, 0.0)
                yield Duty(loss, f"{did}, and pays", (_cause(rule),))

    def _way_round(self, movement: PlannedMovement) -> Iterator[Duty]:
        """Yields the cost of the unimpeded route over the fastest route without the file's rules, if any."""
        scenario, planned, free = self._scenario, movement.planned, self._free_route(movement)
        best = planned.unimpeded.route if planned.unimpeded else planned.route
        exists = set(pairwise(best)) <= scenario.airport.steps.keys()
        if free is None or free in (best, planned.route) or not exists:
            return
        plain = (Timetable(route, legs_of(scenario, movement.flight, route), {}) for route in (best, free))
        longer, shorter = (losses.at_full_speed(movement, timetable, planned.start) for timetable in plain)
        if causes := self._parked_beside(movement, free) or tuple(map(_cause, self._against(shorter, best))):
            loss = losses.detour(scenario, longer, shorter)
            stage = min(loss.stage, losses.last_shared(planned.route, free))
            loss = replace(loss, action="rule", stage=stage, begins=planned.visits[stage].leave)
            avoided = losses.avoided(best, free)
            way = by_way_of(scenario.airport, avoided) or ", ".join(avoided)
            text = f"goes round from {located(scenario.airport, best, stage)}, instead of going via {way}"
            yield Duty(loss, text, causes)

    def _parked_beside(self, movement: PlannedMovement, route: Route) -> tuple[Cause, ...]:
        """Returns the parked aircraft that closes this route to the flight, if one does."""
        if self._scenario.settings.stands.clearance is None:
            return ()
        from taxidsl.rules.parking_order import parking_order  # it loads shapely

        parked = parking_order(self._scenario).closing(movement.flight, set(pairwise(route)))
        if parked is None:
            return ()
        (stand, aircraft), flight = parked.spot, parked.stay.flight.id
        return (
            Cause("parked", flight, stand, f"it keeps clear of the {aircraft} of {flight} on stand {stand}"),
        )

    def _against(self, trial: PlannedMovement, best: Route) -> Sequence[OwnRule]:
        """Returns the rules that the trial's route breaks, or else those that make it slower or dearer."""
        route, rules = trial.planned.route, self._scenario.own_rules_of(trial.flight)
        broken = [rule for rule, _ in avoiding.lapses(self._flown, trial) if not rule.goes_by_the_clock]
        for rule, form in self._stop_rules(trial):
            if set(form.nodes).isdisjoint(route[1:-1]) and not set(form.nodes).isdisjoint(best[1:-1]):
                broken.append(rule)
        if route[-1] in self._rules.demands(trial.flight).barred_ends:
            broken += [rule for rule in rules if isinstance(rule.form, UseFullLength)]
        if broken:
            return list(dict.fromkeys(broken))
        left_out, dearer = set(pairwise(route)) - set(pairwise(best)), []
        taken_instead = set(pairwise(best)) - set(pairwise(route))
        for rule in rules:
            if isinstance(rule.form, KeepBelow | Counts):
                is_discount = isinstance(rule.form, Counts) and rule.form.factor < 1
                pavement = self._flown.pavements[rule.form.place]
                if any(pavement.has_some_of(*step) for step in (taken_instead if is_discount else left_out)):
                    dearer.append(rule)
        return dearer or list(dict.fromkeys(rule for rule, _ in avoiding.lapses(self._flown, trial)))

    def _free_route(self, movement: PlannedMovement) -> Route | None:
        """Returns the fastest route that the flight would have without the file's own rules."""
        flight = movement.flight
        key = flight.kind, flight.aircraft, flight.origin, flight.destination, flight.mode
        if key not in self._free_routes:
            self._free_routes[key] = self._free_router.fastest(flight)
        return self._free_routes[key]

    @cached_property
    def _free_router(self) -> "Router":
        from taxidsl.network import Router  # late, since most files have no rules of their own

        return Router(replace(self._scenario, own_rules=()).with_settings("stands", clearance=None))


def _cause(rule: OwnRule, node: str | None = None) -> Cause:
    return Cause(rule.name, None, node, f"rule {rule.name}: {rule_text(rule)}")
