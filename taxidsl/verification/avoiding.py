"""Judges a file's own rules that keep flights off a place, a turn, or one direction of a taxiway."""

from collections.abc import Iterator
from typing import Any

from taxidsl.domain.own_rules import Avoid, AvoidTurn, OneWay, OwnRule
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.own import Passage, concerning, during, in_force, passages
from taxidsl.verification.verdict import Breach

_FORMS: tuple[type[Any], ...] = (Avoid, AvoidTurn, OneWay)


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for movement in flown.movements:
        yield from (breach for rule, breach in lapses(flown, movement) if rule.price is None)


def lapses(flown: FlownPlan, movement: PlannedMovement) -> Iterator[tuple[OwnRule, Breach]]:
    """Yields each time that a flight does what a rule is against, even where it may pay to do so."""
    for rule, form, since in concerning(flown, movement, *_FORMS):
        code, words, stays = _stays(flown, movement, form)
        for begins, ends, where in stays:
            if begins >= since and (time := in_force(rule, begins, ends)) is not None:
                message = f"rule {rule.name} keeps it {words}{during(rule)}"
                yield rule, movement.breach(code, where, time, message, overstays=begins < time)


def _stays(
    flown: FlownPlan, movement: PlannedMovement, form: Avoid | AvoidTurn | OneWay
) -> tuple[str, str, list[Passage]]:
    visits = movement.visits
    if isinstance(form, Avoid):
        return "avoid", f"off {form.place.name}", passages(visits, flown.pavements[form.place].parts_of)
    if isinstance(form, OneWay):
        against = set(form.against)
        stays = passages(visits, lambda start, end: [(0.0, 1.0)] if (start, end) in against else [])
        return "one-way", f"from going the wrong way on {form.taxiway}", stays
    taxiways = flown.scenario.airport.taxiways
    one, other = taxiways.get(form.from_taxiway, ()), taxiways.get(form.onto_taxiway, ())
    turns = [
        Passage(visit.leave, visit.leave, visit.node)  # it may wait at the corner for the hours to end
        for before, visit, after in zip(visits, visits[1:], visits[2:], strict=False)
        if (before.node, visit.node) in one and (visit.node, after.node) in other
    ]
    return "avoid-turn", f"from turning from {form.from_taxiway} onto {form.onto_taxiway}", turns
