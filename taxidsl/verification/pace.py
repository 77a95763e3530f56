"""Rule 2: how long a segment may take."""

from collections.abc import Iterator
from itertools import pairwise

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import Movement, pieces, segment_name, stops
from taxidsl.verification.verdict import Breach


def pace_breaches(scenario: Scenario, movement: Movement) -> Iterator[Breach]:
    airport, performance, visits = scenario.airport, movement.performance, movement.visits
    # The lag grows with the hold before it, and so inherits that hold's rounding.
    lag_blur = performance.lag * performance.breakaway_share(tolerance.TIME)
    for i, (here, there) in enumerate(pairwise(visits)):
        segment = airport.steps.get((here.node, there.node))
        if segment is None:
            continue
        if i > 0:
            added = performance.turn_time(airport.turn(visits[i - 1].node, here.node, there.node))
            added += performance.lag * performance.breakaway_share(here.leave - here.arrive)
        elif movement.flight.kind == "arrival":
            added = -exit_braking(scenario, movement)[0]
        else:
            added = performance.lag + movement.pushback
        length, fastest = airport.length(here.node, there.node), min(performance.max_speed, segment.max_speed)
        least = length / fastest + added - (lag_blur if i else 0.0)
        most = length / min(performance.min_speed, fastest) + added + (lag_blur if i else 0.0)
        if there.via or not least <= there.arrive - here.leave <= most:
            yield from _segment_breach(movement, here, there, least, most)


def exit_braking(scenario: Scenario, movement: Movement) -> tuple[float, Amounts]:
    """The seconds that an arrival gains on its first segment, and the extra mass."""
    airport, step = scenario.airport, (movement.visits[0].node, movement.visits[1].node)
    speed = min(movement.performance.max_speed, airport.steps[step].max_speed)
    return movement.performance.braking(
        airport.nodes[step[0]].exit_speed or 0.0, speed, airport.length(*step)
    )


def _segment_breach(
    movement: Movement, here: Visit, there: Visit, least: float, most: float
) -> Iterator[Breach]:
    """The whole is judged beside its pieces, or many short pieces could each gain a rounding's worth."""
    stood = [stop.ends - stop.begins for stop in stops(here, there)]
    spans = [(here.leave, there.arrive - here.leave - sum(stood), 1.0, 0.0, 1 + len(stood))]
    spans += (
        (piece.begins, piece.ends - piece.begins, piece.last_share - piece.first_share, piece.blur, 1)
        for piece in pieces(here, there)
        if not piece.is_stop
    )
    for begins, taken, share, blur, roundings in spans:
        took = f"{'the segment' if share == 1 else f'{share:.1%} of the segment'} takes {taken:.3f} s"
        if taken < (share - blur) * least - roundings * tolerance.TIME:
            rule, message = "too-fast", f"too fast: {took}, and needs at least {share * least:.2f} s"
        elif taken > (share + blur) * most + roundings * tolerance.TIME:
            rule, message = "too-slow", f"too slow: {took}, and may take at most {share * most:.2f} s"
        else:
            continue
        yield movement.breach(rule, segment_name(here, there), begins, message)
        return
