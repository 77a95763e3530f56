"""Gathers a file's own rules for the report: their areas and pads for the map, and their text."""

from taxidsl.domain.airport import Airport, Point
from taxidsl.domain.own_rules import AvoidTurn, FormWithPlace, OneWay, OwnRule, Place, StopAt
from taxidsl.domain.scenario import Scenario
from taxidsl.language.rule_writer import rule_text
from taxidsl.outputs.pages.html_file import Data
from taxidsl.outputs.pages.report.airport_data import node_numbers, spot


def own_rules_data(scenario: Scenario | None, airport: Airport) -> Data:
    """Returns the areas, the pads and the rules. `airport` is the one that the page shows."""
    rules, areas = (scenario.own_rules, scenario.areas) if scenario else ((), ())
    numbers = node_numbers(airport)
    pads: dict[str, list[str]] = {}
    for rule in rules:
        for node in rule.form.nodes if isinstance(rule.form, StopAt) else ():
            pads.setdefault(node, []).append(rule.name)
    return {
        "areas": [_area(airport, area, numbers) for area in areas],
        "pads": [{"node": numbers[node], "rules": names} for node, names in pads.items()],
        "rules": [
            {"name": rule.name, "text": rule_text(rule), "frame": _frame(points_in(airport, place_of(rule)))}
            for rule in rules
        ],
    }


def _area(airport: Airport, area: Place, numbers: dict[str, int]) -> Data:
    nodes = set(area.nodes)
    paved = {step for name in area.taxiways for step in airport.taxiways.get(name, ())}
    segments = (
        number
        for number, segment in enumerate(airport.segments)
        if (segment.start, segment.end) in paved or {segment.start, segment.end} <= nodes
    )
    return {
        "name": area.name,
        "corners": [spot(corner) for corner in area.corners],
        "segments": list(segments),
        "nodes": [numbers[node] for node in area.nodes],
    }


def points_in(airport: Airport, place: Place) -> list[Point]:
    on_taxiways = (start for name in place.taxiways for start, _ in sorted(airport.taxiways.get(name, ())))
    nodes = (airport.nodes[name] for name in (*place.nodes, *on_taxiways))
    return [*place.corners, *((node.x, node.y) for node in nodes)]


def place_of(rule: OwnRule) -> Place:
    """Returns where a rule holds. The place is empty for a rule that has none."""
    match rule.form:
        case form if isinstance(form, FormWithPlace):
            return form.place
        case AvoidTurn(one, other):
            return Place("", taxiways=(one, other))
        case OneWay(taxiway):
            return Place("", taxiways=(taxiway,))
        case StopAt(nodes):
            return Place("", nodes=nodes)
        case _:
            return Place("")


def _frame(points: list[Point]) -> list[Data]:
    """Returns two opposite corners of the box around the points."""
    xs, ys = [x for x, _ in points], [y for _, y in points]
    return [spot((min(xs), min(ys))), spot((max(xs), max(ys)))] if points else []
