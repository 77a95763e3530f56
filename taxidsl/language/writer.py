"""Writes records as tidy .tx text, which loads as the same records, to the millimetre and ten digits.

A `header` is text, or several lines of it, that becomes the comment on top.
"""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from taxidsl.domain.aircraft import AircraftType, Engine, TaxiMode
from taxidsl.domain.airport import Airport, Runway, Segment
from taxidsl.domain.amounts import SUBSTANCES, Amounts
from taxidsl.domain.events import CHANGEABLE, Cancellation, Change, Closing, Event, Stop
from taxidsl.domain.flight import DETAILS, Flight
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.domain.settings import Settings, Weights
from taxidsl.domain.tugs import Pool
from taxidsl.language import keys, spelling
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.rule_writer import rule_lines
from taxidsl.language.spelling import comment, entries, name, time

Header = str | Iterable[str]
_WIDTH = 110


def write(scenario: Scenario, header: Header = ()) -> str:
    """Returns a whole airport file. Defaults, and built-in types that are unchanged, are left out."""
    airport = as_drawn(scenario.airport)
    allowed = ["allow " + ", ".join(map(name, sorted(scenario.allowed)))] if scenario.allowed else []
    return _file(
        header,
        [*_heading(airport), *allowed],
        *_layout(airport),
        *_fleet(scenario.aircraft),
        *(_mode(mode) for mode in scenario.modes.values()),
        _settings(scenario.settings),
        [f"closure {name(c.taxiway)} from {time(c.start)} to {time(c.end)}" for c in scenario.closures],
        *rule_lines(scenario),
        map(pool_text, scenario.pools),
        *_traffic(scenario.flights, scenario.events),
    )


def write_flights(flights: Iterable[Flight], header: Header = (), events: Iterable[Event] = ()) -> str:
    """Returns a file of flights and events, for `--flights` or `include`."""
    return _file(header, *_traffic(tuple(flights), events))


def write_engines(
    engines: Iterable[Engine], header: Header = (), notes: Mapping[str, str] | None = None
) -> str:
    """Returns a file of engines, for `include`. `notes` become comments on the engines that they name."""
    return _file(header, *(_engine(engine, (notes or {}).get(engine.name, "")) for engine in engines))


def _file(header: Header, *paragraphs: Iterable[str]) -> str:
    texts = [header] if header and isinstance(header, str) else header
    top = [line for text in texts for line in comment(text)]
    return "\n".join(filter(None, ("".join(f"{line}\n" for line in lines) for lines in (top, *paragraphs))))


def _changed(record: Any, known: keys.Keys, usual: Any = None) -> list[str]:
    """Returns an entry for each field that differs from that of `usual`, or else from its default."""
    defaults = {f.name: f.default if usual is None else getattr(usual, f.name) for f in fields(record)}
    values = {key: getattr(record, key) for key in known if key in defaults}
    changed = {key: value for key, value in values.items() if value is not None and value != defaults[key]}
    return entries(changed, known)


def _inline(head: str, items: list[str]) -> str:
    return f"{head} {{ {', '.join(items)} }}" if items else head


def _spread(head: str, items: Iterable[str], note: str = "") -> list[str]:
    remark = "  " + comment(" ".join(note.split()))[0] if note.strip() else ""
    return [f"{head} {{{remark}", *(f"  {item}" for item in items), "}"]


def _heading(airport: Airport) -> list[str]:
    title = f"airport {name(airport.name, bare=False)}"
    origin = [f"origin: {spelling.degrees(airport.origin)}"] if airport.origin else []
    # A name is limited in length, so a credit is a list of them.
    lines = textwrap.wrap(airport.credit, _WIDTH - 10, break_long_words=False, break_on_hyphens=False)
    if not lines:
        return [_inline(title, origin)]
    credit = ["credit: [", *(f"  {name(line, bare=False)}" for line in lines), "]"]
    return _spread(title, [*origin, *credit])


def _layout(airport: Airport) -> Iterator[Iterable[str]]:
    for sort, known in (("stand", keys.STAND), ("node", keys.NODE)):
        yield [
            _inline(f"{sort} {name(node.name)} at {spelling.point((node.x, node.y))}", _changed(node, known))
            for node in airport.nodes.values()
            if node.is_stand == (sort == "stand")
        ]
    yield _taxiways(airport.segments)
    yield from map(_runway, airport.runways.values())


def _taxiways(segments: Iterable[Segment]) -> Iterator[str]:
    """Yields `taxiway` lines. A segment that carries on from the one before it joins that one's line."""
    line, limits, previous = "", [""], None
    for segment in segments:
        step = f" {'<->' if segment.two_way else '->'} {name(segment.end)}"
        own = _changed(segment, keys.TAXIWAY)
        joins = previous and (previous.end, previous.taxiway, limits) == (segment.start, segment.taxiway, own)
        if not joins or len(_inline(line + step, limits)) > _WIDTH:
            if line:
                yield _inline(line, limits)
            title = "" if segment.taxiway is None else f" {name(segment.taxiway)}"
            line = f"taxiway{title}: {name(segment.start)}"
        line, limits, previous = line + step, own, segment
    if line:
        yield _inline(line, limits)


def _runway(runway: Runway) -> list[str]:
    items = [f"from: {spelling.point(runway.start)}, to: {spelling.point(runway.end)}"]
    items += entries({"nodes": runway.nodes} if runway.nodes else {}, keys.RUNWAY)
    items += _changed(runway, keys.RUNWAY_USE)
    items += [_inline(f"end {name(end.name)}", _changed(end, keys.RUNWAY_END) or [""]) for end in runway.ends]
    return _spread(f"runway {name(runway.name)}", (item.replace("{  }", "{}") for item in items))


def _fleet(aircraft: Mapping[str, AircraftType]) -> Iterator[list[str]]:
    usual, aliases = built_in(), dict[str, list[str]]()
    for code, found in aircraft.items():
        if code != found.name and usual.aliases.get(code) != found.name:
            aliases.setdefault(found.name, []).append(code)
    types = {found.name: found for found in aircraft.values()}
    own = [found for found in types.values() if found.name in aliases or not _is_built_in(found)]
    engines = {found.engine.name: found.engine for found in (*types.values(), *own)}
    yield from (_engine(engine) for engine in engines.values() if engine != usual.engines.get(engine.name))
    for found in own:
        if found.keeps_class and found.name not in usual.common:
            found = replace(found, wake=found.wake_class)  # no built-in type would bring the class back
        if found.name not in usual.common and replace(found, type_mass=0.0).recat_class != found.recat_class:
            found = replace(found, recat=found.recat_class)
        items = [
            f"engines: {found.engine_count} x {name(found.engine.name)}",
            *_changed(found, keys.AIRCRAFT),
            *([] if found.apu is None else [_machine("apu", found.apu)]),
        ]
        codes = entries({"aliases": aliases[found.name]} if found.name in aliases else {}, keys.AIRCRAFT)
        yield _spread(f"aircraft {name(found.name)}", items + codes)


def _is_built_in(aircraft: AircraftType) -> bool:
    """Returns whether a type is as built in, even if the file has defined its engine anew."""
    usual = built_in().types.get(aircraft.name)
    same_engine = usual is not None and usual.engine.name == aircraft.engine.name
    return usual is not None and same_engine and replace(usual, engine=aircraft.engine) == aircraft


def _engine(engine: Engine, note: str = "") -> list[str]:
    items = [*_changed(engine, keys.ENGINE), f"exhaust: {'mixed' if engine.mixed_exhaust else 'separate'}"]
    for point in engine.points:
        thrust = spelling.quantity(point.thrust, "%")
        items.append(_inline(f"at {thrust}", _changed(point, keys.ENGINE_POINT)))
    return _spread(f"engine {name(engine.name)}", items, note)


def _mode(mode: TaxiMode) -> list[str]:
    items = _changed(mode, keys.TAXI_MODE)
    if mode.engines is None and (mode.engine_share != 1 or mode.name in BUILT_IN_MODES):
        items.insert(0, f"engines: {spelling.quantity(mode.engine_share, '%')}")
    for machine, flows in (("tug", mode.tug), ("apu", mode.apu)):
        if flows != Amounts():
            items.append(_machine(machine, flows))
    return _spread(f"mode {name(mode.name)}", items)


def _machine(key: str, flows: Amounts) -> str:
    indices = {each: getattr(flows, each) / flows.fuel for each in SUBSTANCES if getattr(flows, each)}
    return _inline(key, entries({**indices, "fuel": flows.fuel}, keys.MACHINE))


def pool_text(pool: Pool) -> str:
    items = [*_changed(pool, keys.TUGS), *entries({"for": pool.group.name}, keys.TUGS)]
    return _inline(f"tugs {name(pool.name)}", items)


def _settings(settings: Settings) -> Iterator[str]:
    usual = Settings()
    for mode, known in keys.ACTIONS.items():
        values, defaults = keys.action_values(settings, mode), keys.action_values(usual, mode)
        if changed := {key: value for key, value in values.items() if value != defaults[key]}:
            yield _inline(f"mode {mode}", entries(changed, known))
    for block, listed in keys.SETTING_BLOCKS.items():
        record, before = getattr(settings, block), usual.block(block)
        if record == getattr(usual, block):
            continue
        items = _changed(record, listed, Weights() if block == "objective" else before)
        if block == "wake":
            stated = (gap for gap in record.gaps if gap not in before.gaps or gap[:2] in record.given)
            gaps = {f"{follower}_after_{leader}": seconds for leader, follower, seconds in stated}
            items += entries(gaps, listed)
        yield _inline(block, items) if items else f"{block} {{}}"


def _traffic(flights: tuple[Flight, ...], events: Iterable[Event]) -> tuple[Iterable[str], Iterable[str]]:
    arrivals = {flight.id for flight in flights if flight.kind == "arrival"}
    return map(_flight, flights), (f"event {time(event.time)}: {_event(event, arrivals)}" for event in events)


def _details(details: Mapping[str, str | float | None]) -> str:
    given = {word: value for word, value in details.items() if value is not None}
    return " ".join(f"{word} {name(v) if isinstance(v, str) else time(v)}" for word, v in given.items())


def _flight(flight: Flight) -> str:
    start = "at" if flight.kind == "arrival" else "ready"
    details: dict[str, Any] = {"from": flight.origin, "to": flight.destination, start: flight.time}
    details |= {detail.word: getattr(flight, field) for field, detail in DETAILS.items()}
    return f"{flight.kind} {name(flight.id)}: {name(flight.aircraft)} {_details(details)}"


def _event(event: Event, arrivals: set[str]) -> str:
    match event:
        case Closing():
            return f"closure {name(event.taxiway)} from {time(event.start)} to {time(event.end)}"
        case Cancellation():
            return f"{name(event.flight)} cancelled"
        case Stop():
            return f"{name(event.flight)} stops for {spelling.quantity(event.duration, keys.STOP.units)}"
        case Change():
            start = "at" if event.flight in arrivals else "ready"
            details = {"from": event.origin, "to": event.destination, start: event.start}
            details |= {detail.word: getattr(event, field) for field, detail in CHANGEABLE.items()}
            return f"{name(event.flight)} {_details(details)}"
        case _:
            raise ValueError(f"a .tx file has no statement for {type(event).__name__} events")
