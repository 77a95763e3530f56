"""Which stands a flight could use. The router lies above the language, which has to ask this."""

from collections import defaultdict
from itertools import pairwise

from taxidsl.domain.airport import Point, Step
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Avoid, AvoidTurn, Form, OneWay
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario


class Reach:
    """It goes by directions, wingspans, the limit on turns, and the rules that bar a way all day."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._found: dict[tuple[object, ...], set[str]] = {}
        self._neighbours: dict[str, list[str]] = defaultdict(list)
        for start, end in scenario.airport.steps:
            self._neighbours[start].append(end)
            self._neighbours[end].append(start)

    def has_way(self, flight: Flight) -> bool:
        """For an arrival or a departure."""
        scenario, lands = self._scenario, flight.kind == "arrival"
        rules = scenario.own_rules_of(flight)
        forms = tuple(rule.form for rule in rules if rule.price is None and not rule.goes_by_the_clock)
        runway, stand = (flight.origin, flight.destination) if lands else (flight.destination, flight.origin)
        key = (lands, runway, flight.aircraft, forms)
        if key not in self._found:
            nodes = (origins if lands else destinations)(scenario, flight)
            span = scenario.aircraft[flight.aircraft].wingspan or 0.0
            self._found[key] = self._search(nodes, lands, span, forms)
        return stand in self._found[key]

    def _search(self, nodes: tuple[str, ...], lands: bool, span: float, forms: tuple[Form, ...]) -> set[str]:
        """Outward from the runway, which for a departure is against its way."""
        way = 1 if lands else -1
        seen: set[Step] = set()
        waiting: list[tuple[str, ...]] = [(node,) for node in nodes]
        while waiting:
            last = waiting.pop()
            for node in self._neighbours[last[-1]]:
                if (last[-1], node) not in seen and self._may_take((*last, node)[::way], span, forms):
                    seen.add((last[-1], node))
                    if not self._scenario.airport.nodes[node].is_stand:
                        waiting.append((last[-1], node))
        return {node for _, node in seen}

    def _may_take(self, nodes: tuple[str, ...], span: float, forms: tuple[Form, ...]) -> bool:
        """Two or three nodes, in the order of taxiing."""
        airport = self._scenario.airport
        steps = list(pairwise(nodes))
        if any(step not in airport.steps or airport.steps[step].max_wingspan < span for step in steps):
            return False
        if any(airport.nodes[node].max_wingspan < span for node in nodes):
            return False
        sharpest = self._scenario.settings.actions.turn_at_most
        if len(steps) > 1 and not airport.may_turn(nodes[0], nodes[1], nodes[2], sharpest):
            return False
        return not any(self._bars(form, steps) for form in forms)

    def _bars(self, form: Form, steps: list[Step]) -> bool:
        taxiways = [self._scenario.airport.steps[step].taxiway for step in steps]
        match form:
            case Avoid(place):
                on_a_node = any(node in place.nodes for step in steps for node in step)
                on_a_taxiway = any(taxiway in place.taxiways for taxiway in taxiways)
                return on_a_node or on_a_taxiway or any(self._enters(step, place.corners) for step in steps)
            case AvoidTurn():
                return taxiways == [form.from_taxiway, form.onto_taxiway]
            case OneWay():
                return any(step in form.against for step in steps)
        return False

    def _enters(self, step: Step, corners: tuple[Point, ...]) -> bool:
        if not corners:
            return False
        import shapely  # late, since most files have no polygon

        ends = (self._scenario.airport.nodes[name] for name in step)
        return bool(shapely.Polygon(corners).intersects(shapely.LineString([(end.x, end.y) for end in ends])))
