"""Says which breaches a flown day is not blamed for, and turns those into cautions."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.domain.text import counted
from taxidsl.verification.movement import FlownPlan, segment_name
from taxidsl.verification.verdict import Breach

_UNSOUND = (
    *("missing-flight", "repeated-flight", "unknown-flight", "wrong-flight"),
    *("times", "via", "event", "emissions", "totals"),
)


def allowed_for(
    flown: FlownPlan, breaches: Sequence[Breach], filed: Airport
) -> tuple[tuple[Breach, ...], list[str]]:
    """Returns the breaches that stand, and cautions about the others. A plan is allowed nothing.

    `filed` is the airport as its file has it, with all of its one-way segments.
    """
    if flown.plan.flown is None:
        return tuple(breaches), []
    if flown.plan.is_recorded:
        return _of_a_recording(flown, breaches, filed)
    cautions = [_slow_to_leave(breach) for breach in breaches if breach.overstays]
    return tuple(breach for breach in breaches if not breach.overstays), cautions


def _slow_to_leave(breach: Breach) -> str:
    who, when = " and ".join(breach.flights), clock(breach.time or 0.0)
    return f"{when} {who} entered {breach.place} in time, and left late: {breach.message}"


def _of_a_recording(
    flown: FlownPlan, breaches: Sequence[Breach], filed: Airport
) -> tuple[tuple[Breach, ...], list[str]]:
    """Keeps only what makes the file unsound, and counts the rest by code."""
    off_the_map = {
        ((movement.id,), segment_name(here, there))
        for movement in flown.movements
        for here, there in pairwise(movement.visits)
        if (here.node, there.node) not in flown.scenario.airport.steps
    }
    unsound, counts = [], Counter[str]()
    for breach in breaches:
        is_lost = not breach.under or (breach.flights, breach.place) in off_the_map
        if breach.rule in _UNSOUND or (breach.rule == "route" and is_lost):
            unsound.append(breach)
        else:
            counts[breach.rule] += 1
    opened = flown.scenario.airport.steps.keys() - filed.steps.keys()
    counts.update(
        "one-way" for each in flown.movements if not opened.isdisjoint(pairwise(each.planned.route))
    )
    listed = ", ".join(f"{count:,} {code}" for code, count in counts.most_common())
    caution = f"the recording breaks the file's rules {counted(counts.total(), 'time')}: {listed}"
    return tuple(unsound), [caution] if counts else []
