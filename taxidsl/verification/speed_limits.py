"""Judges a file's own rules of the form `all keep below 8 kt in pier_D`."""

from collections.abc import Iterator
from dataclasses import replace

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.own_rules import KeepBelow
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.own import concerning
from taxidsl.verification.speed import paces, segment_breach
from taxidsl.verification.verdict import Breach

_ANY_TIME = 1e12


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    if flown.plan.flown is not None:  # real crews keep their own pace
        return
    for movement in flown.movements:
        for rule, limit, since in concerning(flown, movement, KeepBelow):
            pavement = flown.pavements[limit.place]
            words = f"rule {rule.name} keeps it below {limit.speed / KNOT:.3g} kt in {limit.place.name}"
            for pace in paces(flown.scenario, movement):
                here, there = pace.here, pace.there
                if here.leave >= since and pavement.has_some_of(here.node, there.node):
                    least = pace.least_at(limit.speed)
                    for breach in segment_breach(movement, here, there, least, _ANY_TIME):
                        took = breach.message.removeprefix("too fast: ")
                        yield replace(breach, rule="keep-below", message=f"{words}: {took}")
