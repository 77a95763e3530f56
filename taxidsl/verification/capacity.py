"""Judges a file's own rules of the form `at most 2 of all in pier_D`."""

from collections import defaultdict
from collections.abc import Iterator

from taxidsl.domain.own_rules import AtMost, OwnRule
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.own import Passage, concerning, during, in_force, passages
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    stays: dict[tuple[OwnRule, AtMost], list[tuple[Passage, str]]] = defaultdict(list)
    for movement in flown.movements:
        for rule, form, since in concerning(flown, movement, AtMost):
            for stay in passages(movement.visits, flown.pavements[form.place].parts_of):
                if stay.begins >= since:
                    stays[rule, form].append((stay, movement.id))
    for (rule, form), found in stays.items():
        yield from _crowds(rule, form, found)


def _crowds(rule: OwnRule, form: AtMost, stays: list[tuple[Passage, str]]) -> Iterator[Breach]:
    """Yields a breach for each flight that enters a full place. It also names those that fill it longest."""
    inside: list[tuple[Passage, str]] = []
    for stay, flight in sorted(stays):
        inside = [each for each in inside if each[0].ends > stay.begins + tolerance.TIME]
        # Passing a node takes no time, so a flight that does may have gone just before another came.
        there = (each for each in inside if each[1] != flight and each[0].begins < stay.ends - tolerance.TIME)
        filling = sorted(there, key=lambda each: -each[0].ends)[: form.count]
        if len(filling) == form.count:
            time = in_force(rule, stay.begins, min(stay.ends, filling[-1][0].ends))
            if time is not None:
                flights = (*sorted(other for _, other in filling), flight)
                message = f"rule {rule.name} allows at most {form.count} in it{during(rule)}"
                yield Breach("at-most", flights, form.place.name, time, message, overstays=stay.begins < time)
        inside.append((stay, flight))
