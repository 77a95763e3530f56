"""Reads the areas that a file's own rules refer to."""

from collections.abc import Sequence
from itertools import groupby

from taxidsl.domain import limits
from taxidsl.domain.airport import Airport, Point
from taxidsl.domain.own_rules import Place
from taxidsl.domain.text import brief, either
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve import coordinates
from taxidsl.language.resolve.blocks import Places, by_name, read_block
from taxidsl.language.syntax.tree import Pair, Statement, Word, having


def read_areas(
    statements: list[Statement], airport: Airport, places: Places, findings: Findings
) -> dict[str, Place]:
    """Returns the areas in the order of their names. An area that has a mistake is left out."""
    areas = {}
    stated = {item.key.text for found in having(statements, "airport") for item in found.block}
    states_origin = bool(stated - {"credit"})
    for name, statement in sorted(by_name(having(statements, "area"), findings).items()):
        if name in airport.taxiways:
            message = f"{brief(name)} is already the name of a taxiway"
            findings.error("duplicate-name", message, statement.title, "a rule could mean either")
        elif area := _area(statement, airport, states_origin, findings):
            areas[name], places["area", name] = area, statement.title.span
        else:
            findings.broken("area", name)
    return areas


def _area(statement: Statement, airport: Airport, states_origin: bool, findings: Findings) -> Place | None:
    errors, given = findings.errors, read_block(statement.block, keys.AREA, "an area", findings)
    if given.sound and not any(given.values.values()):
        findings.error("missing-key", f"an area needs some {either(list(keys.AREA))}", statement.title)
    listed, is_whole = {}, True
    for key, sort, known in (("taxiways", "taxiway", airport.taxiways), ("nodes", "node", airport.nodes)):
        words = given.values.get(key, ())
        listed[key] = tuple(dict.fromkeys(word.text for word in words))
        for word in words:
            is_whole &= findings.look_up(sort, word, known) is not None
    corners: tuple[Point, ...] | None = ()
    if pairs := given.values.get("corners"):
        corners = _corners(pairs, given.written["corners"], airport, states_origin, findings)
    if corners is None or not is_whole or findings.errors > errors:
        return None
    return Place(statement.title.text, listed["taxiways"], listed["nodes"], corners)


def _corners(
    pairs: Sequence[Pair], key: Word, airport: Airport, states_origin: bool, findings: Findings
) -> tuple[Point, ...] | None:
    if len(pairs) > limits.CORNERS:
        findings.error("too-large", f"an area has at most {limits.CORNERS:,} corners", key)
        return None
    in_degrees = airport.origin is not None
    odd = next((pair for pair in pairs if coordinates.is_geographic(pair) != in_degrees), None)
    if odd and not (states_origin and in_degrees):
        coordinates.report_mixed(odd, findings)
        return None
    points = [point for pair in pairs if (point := coordinates.position(pair, airport.origin, findings))]
    if len(points) < len(pairs):
        return None
    import shapely  # late, since most files have no polygon

    corners = [point for point, _ in groupby(points)]
    corners = corners[:-1] if corners[0] == corners[-1] else corners  # maps close an outline this way
    if len(corners) < 3:
        findings.error("bad-area", "an area needs at least three different corners", key)
    elif not shapely.Polygon(corners).is_valid:
        hint = "list the corners in the order in which a walk round the area passes them"
        findings.error("bad-area", "the outline of this area crosses or touches itself", key, hint)
    else:
        return tuple(corners)
    return None
