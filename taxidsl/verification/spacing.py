"""Rules 3 and 4: taking turns at nodes and on segments.

Each aircraft is reported with one that it wrongs at a place, so that a hopeless plan stays a short read.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from taxidsl.domain.airport import Step
from taxidsl.domain.clock import clock
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import Movement
from taxidsl.verification.verdict import Breach

Use = tuple[float, float, str]
"""From when, until when, and by which flight."""


def node_uses(movements: Sequence[Movement]) -> dict[str, list[Use]]:
    """By rising time. An aircraft that is pushed back has the lane from the moment it leaves its stand."""
    uses: dict[str, list[Use]] = defaultdict(list)
    for movement in movements:
        name = movement.id
        for i, visit in enumerate(movement.visits):
            since = movement.planned.start if i == 1 and movement.pushback > 0 else visit.arrive
            uses[visit.node].append((since, visit.leave, name))
    return {node: sorted(found) for node, found in uses.items()}


def node_breaches(scenario: Scenario, movements: Sequence[Movement]) -> Iterator[Breach]:
    separation = scenario.settings.separation.time
    needed = separation - tolerance.TIME
    for node, uses in node_uses(movements).items():
        since, until, holder = uses[0]
        for arrive, leave, flight in uses[1:]:
            if arrive - until < needed and since - leave < needed and flight != holder:
                if arrive < until:
                    message = f"{flight} runs into {holder}, which occupies the node until {clock(until)}"
                else:
                    message = f"too close: {flight} comes {arrive - until:.3f} s after {holder} has left"
                message += f"; they must be {separation:g} s apart"
                yield Breach("node-separation", (holder, flight), node, arrive, message)
            if leave >= until:
                since, until, holder = arrive, leave, flight


def order_breaches(movements: Sequence[Movement]) -> Iterator[Breach]:
    uses: dict[Step, list[tuple[float, float, str, bool]]] = defaultdict(list)
    for movement in movements:
        name = movement.id
        for here, there in pairwise(movement.visits):
            forward = here.node < there.node
            pavement = (here.node, there.node) if forward else (there.node, here.node)
            uses[pavement].append((here.leave, there.arrive, name, forward))
    for pavement, found in uses.items():
        yield from _meetings(pavement, sorted(found))


def _meetings(pavement: Step, uses: list[tuple[float, float, str, bool]]) -> Iterator[Breach]:
    present: list[tuple[float, float, str, bool]] = []
    for use in uses:
        enters, leaves, flight, forward = use
        present = [other for other in present if other[1] > enters + tolerance.TIME]
        for entered, left, other, direction in present:
            if direction != forward and leaves > entered + tolerance.TIME:
                rule, message = "head-on", f"{flight} meets {other} head-on"
            elif direction == forward and min(enters - entered, left - leaves) > tolerance.TIME:
                rule, message = "overtaking", f"{flight} overtakes {other}"
            else:
                continue
            place = " -> ".join(pavement if forward else pavement[::-1])
            yield Breach(
                rule, (other, flight), place, enters, f"{message}, which entered at {clock(entered)}"
            )
            break
        present.append(use)
