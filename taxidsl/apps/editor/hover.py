"""Describes the word under the pointer. It uses plain text, so that no name can pass for markup."""

import math
from collections.abc import Iterable

from taxidsl.apps.editor.analysis import Analysis
from taxidsl.apps.editor.block_kinds import Block
from taxidsl.apps.editor.files import File
from taxidsl.apps.editor.meanings import STATEMENTS, meaning_of
from taxidsl.apps.editor.roles import cursor_after
from taxidsl.apps.editor.symbols import covers
from taxidsl.domain.aircraft import KNOT, AircraftType
from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import counted
from taxidsl.language import spelling
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.syntax.errors import FORMS
from taxidsl.language.syntax.tree import Word, having
from taxidsl.language.units import USUAL
from taxidsl.network.reach import Reach

_MOST_LISTED = 8


def hover(file: File, line: int, column: int, analysis: Analysis) -> tuple[Word, str] | None:
    """Returns the word at a position with its description, or `None` if there is nothing to say."""
    for _, words in file.statements:
        if not words or not words[0].span.line <= line <= words[-1].span.line:
            continue
        for index in reversed(range(len(words))):  # where two words touch, the pointer is on the second
            if covers(words[index], line, column) and (said := _of_word(words, index, analysis)):
                return words[index], said
    return None


def _of_word(words: list[Word], index: int, analysis: Analysis) -> str:
    word, place = words[index], cursor_after(words[:index])
    role, scenario = place.role(), analysis.scenario(place.scenario)
    if word.type not in ("NAME", "QUANTITY", "ARROW"):
        keyword = word.written
        return f"{STATEMENTS[keyword]}\nFor example: {FORMS[keyword]}" if keyword in FORMS else ""
    if role.block is not None:
        return _of_key(role.block, "HC" if word.text == "UHC" else word.text)
    if scenario is None:
        return ""
    if word.type == "ARROW":
        if place.keyword == "rule" or not words[index + 1 :]:
            return ""
        return _of_segment(scenario.airport, words[index - 1].text, words[index + 1].text)
    return next(filter(None, (_of_name(sort, word.text, scenario, analysis) for sort in role.sorts)), "")


def _of_key(block: Block, name: str) -> str:
    if name not in block.keys:
        return meaning_of(block, name) if name in block.nested else ""
    key, default = block.keys[name], block.defaults.get(name)
    lines = [f"{name}: {meaning_of(block, name)}"]
    if default is not None and default != math.inf:
        lines.append(f"Default: {default if isinstance(default, str) else spelling.value(default, key)}")
    if key.choices:
        lines.append(f"One of: {', '.join(key.choices)}")
    elif key.holds in USUAL:
        lines.append(f"Units: {', '.join(USUAL[key.holds])}")
    return "\n".join(lines)


def _of_name(sort: str, name: str, scenario: Scenario, analysis: Analysis) -> str:
    airport = as_drawn(scenario.airport)
    if sort == "node" and name in airport.nodes:
        return _of_node(airport, name)
    if sort == "taxiway" and (segments := [s for s in airport.segments if s.taxiway == name]):
        metres = sum(airport.length(segment.start, segment.end) for segment in segments)
        return f"Taxiway {name}: {metres:,.0f} m in {counted(len(segments), 'segment')}"
    if sort == "runway" and (runway := airport.runway_named(name)):
        return f"Runway {runway.name}: {runway.length:,.0f} m\nNodes: {_listed(runway.nodes) or 'none'}"
    if sort == "aircraft" and name in scenario.aircraft:
        return _of_type(scenario.aircraft[name])
    if sort == "flight" and name in scenario.flights_by_id:
        times = analysis.taxi_times.get(scenario.name) or Reach(scenario)
        return _of_flight(scenario.flights_by_id[name], analysis.taxi_times.setdefault(scenario.name, times))
    if sort == "engine":
        fitted = {each.engine.name: each.engine for each in scenario.aircraft.values()}
        if engine := fitted.get(name) or built_in().engines.get(name):
            flows = (f"{point.fuel:.3g} kg/s at {point.thrust * 100:g} %" for point in engine.points)
            return f"Engine {name}: {engine.rated_thrust / 1000:.4g} kN\nFuel: {_listed(flows)}"
    stated = (found for found in having(analysis.statements, sort) if found.title.text == name)
    return next((found.title.span.text.strip() for found in stated), "")


def _of_node(airport: Airport, name: str) -> str:
    node = airport.nodes[name]
    ends = (s.end if s.start == name else s.start for s in airport.segments if name in (s.start, s.end))
    neighbours = _listed(f"{end} ({airport.length(name, end):,.0f} m)" for end in ends)
    lines = [f"{'Stand' if node.is_stand else 'Node'} {name} at ({node.x:.1f} m, {node.y:.1f} m)"]
    lines += [f"Joined to {neighbours or 'nothing'}", *_limits(math.inf, node.max_wingspan)]
    return "\n".join(lines + [f"On runway {runway}" for runway in airport.runways_at.get(name, ())])


def _of_segment(airport: Airport, start: str, end: str) -> str:
    segment = airport.steps.get((start, end))
    if segment is None:
        return ""
    way = "two-way" if segment.two_way else "one-way"
    said = f"Segment from {start} to {end}: {airport.length(start, end):,.0f} m, {way}"
    return "\n".join([said, *_limits(segment.max_speed, segment.max_wingspan)])


def _of_type(aircraft: AircraftType) -> str:
    model = "".join(f", {name}" for name in built_in().models.get(aircraft.name, ())[:1])
    engine, idle = aircraft.engine, aircraft.engine.points[0]
    span = "not given" if aircraft.wingspan is None else f"{aircraft.wingspan:g} m"
    return (
        f"{aircraft.name}{model}\n"
        f"Engines: {aircraft.engine_count} x {engine.name}, {engine.rated_thrust / 1000:.4g} kN each\n"
        f"Fuel at {idle.thrust * 100:g} % thrust: {aircraft.engine_count * idle.fuel:.3g} kg/s in all\n"
        f"Mass: {aircraft.takeoff_mass / 1000:g} t leaving, {aircraft.landing_mass / 1000:g} t landing\n"
        f"Length: {aircraft.overall_length:.3g} m{'' if aircraft.length else ', estimated from its mass'}\n"
        f"Wingspan: {span}; wake class: {aircraft.wake_class} (RECAT-EU {aircraft.recat_class}); "
        f"top speed: {aircraft.max_speed / KNOT:.3g} kt"
    )


def _of_flight(flight: Flight, times: Reach) -> str:
    said = (
        f"{flight.kind.capitalize()} {flight.id}: {flight.aircraft} from {flight.origin} to "
        f"{flight.destination}, {'at' if flight.kind == 'arrival' else 'ready'} {clock(flight.time)}"
    )
    if not times.has_route(flight):
        return f"{said}\nIt has no route."
    minutes, seconds = divmod(least := round(times.least(flight)), 60)
    return f"{said}\nLeast taxi time: {least} s ({minutes}:{seconds:02d} min), with the airport to itself"


def _limits(speed: float, wingspan: float) -> list[str]:
    limits = [(speed, f"At most {speed / KNOT:.3g} kt"), (wingspan, f"For wingspans up to {wingspan:g} m")]
    return [said for limit, said in limits if limit != math.inf]


def _listed(items: Iterable[str]) -> str:
    items = list(items)
    return ", ".join(items[:_MOST_LISTED]) + ", …" * (len(items) > _MOST_LISTED)
