"""Rule 1: a route follows segments, passes through no stand, and turns no more sharply than the limit.

The routers also let it repeat no node.
"""

from taxidsl.domain.airport import Airport
from taxidsl.rules.rule import Rule


class Route(Rule):
    """This rule adds no rows to the model, which only chooses among legal routes."""


def may_go_on(airport: Airport, before: str, node: str, after: str, at_most: float) -> bool:
    """Tells whether an aircraft that came to `node` from `before` may go on to `after`."""
    return (
        after != before
        and not airport.nodes[node].is_stand
        and airport.may_turn(before, node, after, at_most)
    )
