"""Rule 1: a route follows segments, passes through no stand, and turns no more sharply than the limit.

The routers also let it repeat no node.
"""

from taxidsl.domain.airport import Airport
from taxidsl.rules.rule import Rule


class Route(Rule):
    """It needs no rows, since the model only chooses among legal routes."""


def may_go_on(airport: Airport, before: str, node: str, after: str, at_most: float) -> bool:
    return (
        after != before
        and not airport.nodes[node].is_stand
        and airport.may_turn(before, node, after, at_most)
    )
