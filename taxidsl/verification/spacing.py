"""Rules 3 and 4: taking turns at nodes and on segments.

Each aircraft is reported with one that it wrongs at a place, so that a hopeless plan stays a short read.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.airport import Step
from taxidsl.domain.clock import clock
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import Movement
from taxidsl.verification.verdict import Breach

Use = tuple[float, float, str]
"""From when, until when, and by which flight."""


class Passage(NamedTuple):
    enters: float
    leaves: float
    flight: str
    forward: bool


def occupations(movement: Movement) -> Iterator[tuple[str, Use]]:
    """An aircraft that is pushed back has the lane from the moment it leaves its stand."""
    name = movement.id
    for i, visit in enumerate(movement.visits):
        since = movement.planned.start if i == 1 and movement.pushback > 0 else visit.arrive
        yield visit.node, (since, visit.leave, name)


def node_uses(movements: Sequence[Movement]) -> dict[str, list[Use]]:
    """By rising time."""
    uses: dict[str, list[Use]] = defaultdict(list)
    for movement in movements:
        for node, use in occupations(movement):
            uses[node].append(use)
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


def passages(visits: Sequence[Visit], flight: str) -> Iterator[tuple[Step, Passage]]:
    """Each segment of a route, under the same key for both of its directions."""
    for here, there in pairwise(visits):
        forward = here.node < there.node
        pavement = (here.node, there.node) if forward else (there.node, here.node)
        yield pavement, Passage(here.leave, there.arrive, flight, forward)


def segment_uses(movements: Sequence[Movement]) -> dict[Step, list[Passage]]:
    """By rising time."""
    uses: dict[Step, list[Passage]] = defaultdict(list)
    for movement in movements:
        for pavement, passage in passages(movement.visits, movement.id):
            uses[pavement].append(passage)
    return {pavement: sorted(found) for pavement, found in uses.items()}


def disorder(first: Passage, second: Passage) -> str | None:
    """The rule that `second` breaks, by entering a segment after `first`."""
    if first.forward != second.forward:
        overlap = min(first.leaves - second.enters, second.leaves - first.enters)
        return "head-on" if overlap > tolerance.TIME else None
    gained = min(second.enters - first.enters, first.leaves - second.leaves)
    return "overtaking" if gained > tolerance.TIME else None


def order_breaches(movements: Sequence[Movement]) -> Iterator[Breach]:
    for pavement, uses in segment_uses(movements).items():
        present: list[Passage] = []
        for use in uses:
            present = [other for other in present if other.leaves > use.enters]
            for other in present:
                if rule := disorder(other, use):
                    place = " -> ".join(pavement if use.forward else pavement[::-1])
                    does = "overtakes" if rule == "overtaking" else "comes head-on at"
                    message = f"{use.flight} {does} {other.flight}, which entered at {clock(other.enters)}"
                    yield Breach(rule, (other.flight, use.flight), place, use.enters, message)
                    break
            present.append(use)
