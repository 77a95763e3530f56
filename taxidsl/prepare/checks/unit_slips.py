"""Finds values that are possible, but look like a slip of the unit or the decimal point."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from taxidsl.domain.aircraft import GRAVITY, AircraftType, Engine
from taxidsl.domain.airport import Point
from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.emissions.curves import engine_rate
from taxidsl.domain.emissions.performance import ICAO_IDLE
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Constants
from taxidsl.domain.substances import by_fuel, carried
from taxidsl.language.units import unit_named
from taxidsl.prepare.checks.finding import Finding, midpoint, position_of, warning


@dataclass(frozen=True, slots=True)
class _Usual:
    """A generous range, in `unit`. Zero and infinity turn things off, and always pass."""

    low: float
    high: float
    unit: str

    def judge(self, what: str, value: float | None, span: Span, at: Point | None = None) -> Iterator[Finding]:
        if value and math.isfinite(value):
            unit = unit_named(self.unit)
            shown = value / unit.to_si(1) if unit else value
            if not self.low <= round(shown, 9) <= self.high:
                figure = f"{shown:,.0f}" if shown >= 1000 else f"{shown:.3g}"
                usual = f"{self.low:,g} to {self.high:,g} {self.unit}".rstrip()
                message = f"{what} is {figure} {self.unit}".rstrip() + f", where {usual} is usual"
                yield warning("unit-slip", message, span, "check the unit and the decimal point", at)


_SPAN = _Usual(5, 100, "m")
_SPEED = _Usual(2, 45, "kt")
_RUN = _Usual(150, 6000, "m")
_STRIP = _Usual(10, 300, "m")
_OCCUPATION = _Usual(5, 300, "s")
_PUSHBACK = _Usual(5, 1200, "s")
_AIRCRAFT = {
    "takeoff_mass": _Usual(0.5, 700, "t"),
    "landing_mass": _Usual(0.5, 700, "t"),
    "wingspan": _SPAN,
    "length": _Usual(4, 90, "m"),
    "max_speed": _SPEED,
    "min_speed": _Usual(0.2, 10, "m/s"),
    "turn_speed": _Usual(1, 30, "kt"),
    "turn_rate": _Usual(1, 45, "deg/s"),
    "acceleration": _Usual(0.01, 0.3, "g0"),
    "deceleration": _Usual(0.015, 0.5, "g0"),
    "takeoff_distance": _RUN,
    "landing_distance": _RUN,
    "takeoff_estimate": _RUN,
    "landing_estimate": _RUN,
    "start_up_HC": _Usual(5, 3000, "g"),
}
_ENGINE_POINT = {substance.name: _Usual(*substance.usual) for substance in carried()}
_ENGINE_POINT["nvPM"] = _Usual(0, 3000, "mg/kg")
# The thirstiest engines of the ICAO databank, plus a tenth or more. Large engines and those with a large
# bypass ratio burn so much less that pounds for kilograms would hide in a single range. A row has the least
# bypass ratio and kN that it applies to, and the grams a second for each kN of thrust, at each of _THRUSTS.
_THRUSTS = (ICAO_IDLE, 0.30, 1.0)
_THIRSTIEST = (
    (0.0, 0, (100, 45, 40)),  # the smallest turbojets, which the databank does not have
    (0.0, 25, (42, 21, 21)),
    (0.0, 105, (31, 17, 21)),
    (0.0, 135, (24, 13, 13)),
    (0.0, 300, (16, 11, 12)),
    (2.0, 0, (50, 24, 20)),
    (2.5, 15, (35, 18, 17)),
    (2.5, 50, (29, 15, 15)),
    (3.5, 50, (24, 13, 13)),
    (7.0, 50, (17, 11, 11)),
)
_MODERN_BYPASS = 3.5
"""An engine that states no bypass ratio is most likely a turbofan with at least this one."""
_MACHINE_FUEL = _Usual(0, 0.3, "kg/s")
# By the name under which the setting's place is kept: its attribute, where that differs, and its range.
_SETTINGS = {
    "separation.time": ("", _Usual(5, 300, "s")),
    "separation.distance": ("", _Usual(10, 500, "m")),
    "separation.runway": ("", _Usual(10, 600, "s")),
    "separation.wingtip": ("", _Usual(1, 50, "m")),
    "runways.strip": ("", _STRIP),
    "runways.landing": ("", _OCCUPATION),
    "runways.takeoff": ("", _OCCUPATION),
    "stands.engine_start": ("", _PUSHBACK),
    "wake.minimum": ("", _Usual(10, 600, "s")),
    "wake.landing": ("", _Usual(10, 600, "s")),
    "stands.pushback": ("", _PUSHBACK),
    "stands.turnaround": ("", _Usual(120, 43200, "s")),
    "planning.slot_tolerance": ("", _Usual(0, 1800, "s")),
    **{f"constants.{substance.name}": ("", _Usual(*substance.usual)) for substance in by_fuel()},
    "constants.sulphur": ("", _Usual(0, 0.5, "%")),
    "taxi.friction": ("actions.friction", _Usual(0.002, 0.1, "")),
    "hold.thrust": ("actions.hold_thrust", _Usual(1, 15, "%")),
    "turn.thrust": ("actions.turn_thrust", _Usual(1, 40, "%")),
    "turn.at_most": ("actions.turn_at_most", _Usual(20, 180, "deg")),
    "breakaway.full_after": ("actions.full_after", _Usual(0, 120, "s")),
}


def value_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a finding for each value in the scenario that looks like a slip."""
    types = scenario.types_in_play()
    doubtful = set()
    for name, engine in {aircraft.engine.name: aircraft.engine for aircraft in types.values()}.items():
        for finding in engine_findings(engine, scenario.place("engine", name)):
            if finding.diagnostic.level == "warning":
                doubtful.add(name)
            yield finding
    for name, aircraft in types.items():
        yield from _aircraft(aircraft, scenario.place("aircraft", name), aircraft.engine.name in doubtful)
    for name, (attribute, usual) in _SETTINGS.items():
        value = attrgetter(attribute or name)(scenario.settings)
        yield from usual.judge(name, value, scenario.place("setting", name))
    yield from _modes(scenario)
    yield from _pools(scenario)
    yield from _layout(scenario)
    yield from _long_waits(scenario)
    yield from _thin_separation(scenario)


def engine_findings(engine: Engine, span: Span) -> Iterator[Finding]:
    """Yields a finding for each of an engine's figures that is outside its usual range."""
    of = f"engine {engine.name}"
    found = list(_Usual(1, 650, "kN").judge(f"the rated_thrust of {of}", engine.rated_thrust, span))
    for point in engine.points:
        at = f"{of} at {100 * point.thrust:g} %"
        found += _Usual(2, 100, "%").judge(f"a thrust setting of {of}", point.thrust, span)
        for key, usual in _ENGINE_POINT.items():
            found += usual.judge(f"the {key} of {at}", getattr(point, key), span)
    return iter(found) if found else _fuel_in_pounds(engine, span)


def _fuel_in_pounds(engine: Engine, span: Span) -> Iterator[Finding]:
    """Yields a finding if the engine burns too much for its thrust, as it does with pounds for kilograms.

    A flow that only an old turbojet could have gets a note, if the engine does not say what it is.
    """
    hint = "check for pounds, and that it is one engine's flow"
    if message := _excess_fuel(engine, engine.bypass_ratio, "such an engine"):
        yield warning("unit-slip", message, span, hint)
    elif not engine.bypass_ratio and (message := _excess_fuel(engine, _MODERN_BYPASS, "a modern turbofan")):
        yield Finding(Diagnostic("unit-slip", message, span, f"{hint}, or give its bypass_ratio", "note"))


def _excess_fuel(engine: Engine, bypass_ratio: float, sort: str) -> str | None:
    """Describes the first flow that is above that of any engine with this thrust and bypass ratio."""
    kilonewtons = engine.rated_thrust / 1000
    rows = [row for ratio, size, row in _THIRSTIEST if bypass_ratio >= ratio and kilonewtons >= size]
    flows = [min(row[i] for row in rows) * thrust * kilonewtons / 1000 for i, thrust in enumerate(_THRUSTS)]
    for point in engine.points:
        most = float(np.interp(point.thrust, _THRUSTS, flows))
        if point.fuel > most:
            return (
                f"the fuel of engine {engine.name} at {100 * point.thrust:g} % is {point.fuel:.3g} kg/s, "
                f"where up to {most:.3g} kg/s is usual for {sort} of {kilonewtons:.3g} kN"
            )
    return None


def _aircraft(aircraft: AircraftType, span: Span, doubtful_engine: bool) -> Iterator[Finding]:
    name = aircraft.name
    found = [
        finding
        for key, usual in _AIRCRAFT.items()
        for finding in usual.judge(f"the {key} of the {name}", getattr(aircraft, key), span)
    ]
    if not found and not doubtful_engine:
        # Pounds for kilograms leaves each figure plausible, and shows only in the proportions.
        weight, thrust = aircraft.takeoff_mass * GRAVITY, aircraft.engine_count * aircraft.engine.rated_thrust
        found += _Usual(16, 60, "%").judge(f"the thrust of the {name} over its weight", thrust / weight, span)
        share = aircraft.landing_mass / aircraft.takeoff_mass
        found += _Usual(50, 100, "%").judge(f"the {name}'s landing_mass over its takeoff_mass", share, span)
    if aircraft.apu is not None:
        found += _MACHINE_FUEL.judge(f"the apu's fuel in the {name}", aircraft.apu.fuel, span)
    idle = aircraft.engine_count * engine_rate(aircraft.engine, ICAO_IDLE, Constants()).fuel
    for key, flow in (("hold_flow", aircraft.hold_flow), ("taxi_flow", aircraft.taxi_flow)):
        if flow and idle:  # the likely slips are one engine's flow for all of them, and pounds
            found += _Usual(55, 170, "%").judge(f"the {name}'s {key} over that at 7 %", flow / idle, span)
    return iter(found)


def _modes(scenario: Scenario) -> Iterator[Finding]:
    for name, mode in scenario.modes.items():
        span, of = scenario.place("mode", name), f"mode {name}"
        yield from _SPEED.judge(f"the max_speed of {of}", mode.max_speed, span)
        for key, seconds in (("warm_up", mode.warm_up), ("cool_down", mode.cool_down)):
            yield from _Usual(20, 1800, "s").judge(f"the {key} of {of}", seconds, span)
        for key, rates in (("tug", mode.tug), ("apu", mode.apu)):
            yield from _MACHINE_FUEL.judge(f"the {key}'s fuel in {of}", rates.fuel, span)


def _pools(scenario: Scenario) -> Iterator[Finding]:
    for pool in scenario.pools:
        span, of = scenario.place("tugs", pool.name), f"tugs {pool.name}"
        yield from _SPEED.judge(f"the speed of {of}", pool.speed, span)
        for key in ("coupling", "uncoupling", "margin"):
            yield from _Usual(0, 1800, "s").judge(f"the {key} of {of}", getattr(pool, key), span)


def _layout(scenario: Scenario) -> Iterator[Finding]:
    airport = as_drawn(scenario.airport)
    for name, node in airport.nodes.items():
        where = scenario.place("node", name), (node.x, node.y)
        yield from _SPAN.judge(f"the max_wingspan of {name}", node.max_wingspan, *where)
        yield from _PUSHBACK.judge(f"the pushback of {name}", node.pushback, *where)
        yield from _Usual(5, 70, "kt").judge(f"the exit_speed of {name}", node.exit_speed, *where)
    for number, segment in enumerate(airport.segments):
        a, b = airport.nodes[segment.start], airport.nodes[segment.end]
        where = scenario.place("segment", str(number)), midpoint((a.x, a.y), (b.x, b.y))
        of = f"from {a.name} to {b.name}"
        yield from _Usual(0, 5000, "m").judge(f"the distance {of}", airport.length(a.name, b.name), *where)
        yield from _SPEED.judge(f"the max_speed {of}", segment.max_speed, *where)
        yield from _SPAN.judge(f"the max_wingspan {of}", segment.max_wingspan, *where)
    for name, runway in airport.runways.items():
        span = scenario.place("runway", name)
        yield from _RUN.judge(f"the length of runway {name}", runway.length, span, runway.start)
        yield from _STRIP.judge(f"the strip of runway {name}", runway.strip, span, runway.start)
        for key, seconds in (("landing", runway.landing), ("takeoff", runway.takeoff)):
            yield from _OCCUPATION.judge(f"the {key} of runway {name}", seconds, span, runway.start)
    if airport.nodes:
        xs, ys = zip(*((node.x, node.y) for node in airport.nodes.values()), strict=True)
        across = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
        yield from _Usual(30, 30000, "m").judge("the airport's width", across, scenario.place("airport", ""))


def _long_waits(scenario: Scenario) -> Iterator[Finding]:
    for flight in scenario.flights:
        if flight.slot is not None and (hours := (flight.slot - flight.time) / 3600) > 6:
            message = f"the slot of {flight.id} is {hours:.1f} hours after it is ready"
            span, at = scenario.place("flight", flight.id), position_of(scenario, flight.origin)
            yield warning("unit-slip", message, span, "check AM and PM, and the date", at)


def _thin_separation(scenario: Scenario) -> Iterator[Finding]:
    time, distance = scenario.settings.separation.time, scenario.settings.separation.distance
    flown = [scenario.aircraft[flight.aircraft] for flight in scenario.flights]
    slowest = min(flown or scenario.types_in_play().values(), key=attrgetter("min_speed"), default=None)
    if slowest and (covered := round(slowest.min_speed * time, 6)) < distance:
        places = (
            ("setting", "separation.distance"),
            ("setting", "separation.time"),
            ("aircraft", slowest.name),
        )
        span = scenario.place(*next((place for place in places if place in scenario.places), places[0]))
        message = (
            f"at its min_speed of {slowest.min_speed:.3g} m/s, the {slowest.name} covers {covered:.3g} m "
            f"in the separation's {time:g} s, less than its {distance:g} m"
        )
        hint = (
            f"plans still keep the distance, which takes {distance / slowest.min_speed:.3g} s at that speed"
        )
        yield warning("thin-separation", message, span, hint)
