"""A finding is a diagnostic with its place on the map."""

from collections.abc import Iterable
from dataclasses import dataclass

from taxidsl.domain.airport import Point
from taxidsl.domain.diagnostic import Diagnostic, Level, Span
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario

_LISTED = 5


@dataclass(frozen=True, slots=True)
class Finding:
    """A diagnostic and its `position` in metres east and north. One about a setting or a type has none."""

    diagnostic: Diagnostic
    position: Point | None = None


def warning(
    code: str, message: str, span: Span, hint: str, position: Point | None = None, *related: tuple[Span, str]
) -> Finding:
    return Finding(Diagnostic(code, message, span, hint, "warning", related), position)


def about_two(
    scenario: Scenario, pair: tuple[Flight, Flight], at: str, level: Level, code: str, message: str, hint: str
) -> Finding:
    """Returns a finding on the second flight's line that points to the first, `at` a node or a runway."""
    first, second = pair
    related = ((scenario.place("flight", first.id), f"{first.id} is here"),)
    found = Diagnostic(code, message, scenario.place("flight", second.id), hint, level, related)
    return Finding(found, position_of(scenario, at))


def position_of(scenario: Scenario, name: str) -> Point | None:
    """Returns the position of the node of this name, or the middle of the runway."""
    if node := scenario.airport.nodes.get(name):
        return node.x, node.y
    runway = scenario.airport.runway_named(name)
    return midpoint(runway.start, runway.end) if runway else None


def midpoint(a: Point, b: Point) -> Point:
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2


def listed(names: Iterable[str]) -> str:
    """Returns the first few names and a count of the rest, as in `a, b, c and 12 more`."""
    names = list(names)
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED:,} more" if names[_LISTED:] else "")
