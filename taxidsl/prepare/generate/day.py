"""Makes up a day of flights from an airport and a user's wishes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.language.type_names import type_hint
from taxidsl.prepare.generate.fleet import Mix, least_demanding, mix_of
from taxidsl.prepare.generate.rotations import MIDNIGHT, Rotations
from taxidsl.prepare.generate.runways_in_use import choose, runway_uses, use_at
from taxidsl.prepare.generate.trips import Trips, Use

_PRESSURES = (0.0, 0.3, 0.6, 1.0)
_TOO_SHORT = (
    "No type has its estimated distance on these runways, so some flights have less. "
    "An `aircraft` block can state `takeoff_distance` and `landing_distance`."
)


@dataclass(frozen=True, slots=True)
class Wishes:
    """What a user asks of a day. `landing` and `takeoff` name directions or nodes. Empty ones are chosen."""

    count: int
    seed: int = 0
    landing: tuple[str, ...] = ()
    takeoff: tuple[str, ...] = ()
    aircraft: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Day:
    """A made-up day and its runways. `notes` tell the user what was chosen, and what fell short."""

    flights: tuple[Flight, ...]
    landing: tuple[str, ...]
    takeoff: tuple[str, ...]
    notes: tuple[str, ...]


def generate(scenario: Scenario, wishes: Wishes) -> Day:
    """Returns a day of exactly `wishes.count` flights. The same airport and wishes give the same day."""
    stands = [name for name, node in scenario.airport.nodes.items() if node.is_stand]
    if not stands:
        raise _error(scenario, "the airport has no stands", "add one: stand B12 at (0 m, 0 m)")
    fixed, offered = _uses(scenario, wishes)
    types = _types(scenario, wishes)
    trips, mix, short = Trips(scenario), mix_of(types), []
    uses = _usable(trips, mix, offered, fixed, wishes.count)
    if not uses:
        # An estimate shuts no airport. A distance that the file states still holds.
        trips, short = Trips(scenario, any_length=True), [_TOO_SHORT]
        for mix in map(mix_of, [types] if wishes.aircraft else [least_demanding(types), types]):
            if uses := _usable(trips, mix, offered, fixed, wishes.count):
                break
    if not uses:
        raise _no_way(scenario)
    rotations, flights = _fitted(trips, mix, uses, wishes)
    landing, takeoff = (tuple(use.name for use in uses if use.landing == kind) for kind in (True, False))
    notes = _notes(flights, landing, takeoff, [name for name in stands if name not in rotations.stands])
    return Day(tuple(flights), landing, takeoff, (*notes, *short, *_unmet(scenario, wishes, rotations)))


def _usable(trips: Trips, mix: Mix, offered: Sequence[Use], fixed: Sequence[Use], count: int) -> list[Use]:
    """Returns the runways to use, or none if no one type can both land on them and take off."""
    uses = choose(trips, mix, offered, fixed, count)
    return uses if uses and Rotations(trips, mix, uses, seed=0, pressure=0.0).stands else []


def _fitted(trips: Trips, mix: Mix, uses: Sequence[Use], wishes: Wishes) -> tuple[Rotations, list[Flight]]:
    """Returns the most leisurely day that ends by midnight, or else the tightest one."""

    @cache
    def attempt(pressure: float) -> tuple[Rotations, list[Flight]]:
        rotations = Rotations(trips, mix, uses, wishes.seed, pressure)
        return rotations, rotations.flights(wishes.count)

    def fits(pressure: float) -> bool:
        return _end(attempt(pressure)[1]) < MIDNIGHT

    if not fits(0.0) and not fits(1.0):
        return attempt(1.0)
    return attempt(next(filter(fits, _PRESSURES)))


def _uses(scenario: Scenario, wishes: Wishes) -> tuple[list[Use], list[Use]]:
    """Returns the runways that the user named, and those to choose from where the user named none."""
    fixed, offered = [], []
    for landing, names in (True, wishes.landing), (False, wishes.takeoff):
        known = runway_uses(scenario.airport, landing=landing)
        if names:
            fixed += [_named(scenario, name, known, landing) for name in dict.fromkeys(names)]
        else:
            offered += [use for use in known if use.runway and use.runway.nodes] or _flown(scenario, landing)
    return fixed, offered


def _named(scenario: Scenario, name: str, known: Sequence[Use], landing: bool) -> Use:
    airport = scenario.airport
    for use in known:
        if use.name.upper().lstrip("0") == name.upper().lstrip("0"):
            return use
    if name in airport.nodes and not airport.nodes[name].is_stand:
        return use_at(scenario.airport, name, landing)
    hint = f"the directions are {', '.join(use.name for use in known)}" if known else ""
    raise _error(scenario, f"there is no runway direction or taxiway node named {name}", hint)


def _flown(scenario: Scenario, landing: bool) -> list[Use]:
    """Returns the nodes at which the file's own flights land or take off, for an airport without runways."""
    kind = "arrival" if landing else "departure"
    ends = {
        flight.origin if landing else flight.destination for flight in scenario.flights if flight.kind == kind
    }
    if nodes := sorted(ends.intersection(scenario.airport.nodes)):
        return [use_at(scenario.airport, name, landing) for name in nodes]
    hint = "add a runway with its nodes, or name nodes with --landing and --takeoff"
    raise _error(scenario, "the airport has no runway that is joined to its taxiways", hint)


def _types(scenario: Scenario, wishes: Wishes) -> list[AircraftType]:
    """Returns the types that were asked for, or else the file's own, or else the built-in ones in play."""
    for name in wishes.aircraft:
        if name not in scenario.aircraft:
            raise _error(scenario, f"there is no aircraft type {name}", type_hint(name, scenario.aircraft))
    if wishes.aircraft:
        return [scenario.aircraft[name] for name in wishes.aircraft]
    every = list(scenario.types_in_play().values())
    if not every:
        raise _error(scenario, "there are no aircraft types")
    own = [each for each in every if ("aircraft", each.name) in scenario.places]
    return own or every


def _end(flights: Sequence[Flight]) -> float:
    return max(flight.slot or flight.time for flight in flights)


def _notes(
    flights: Sequence[Flight], landing: Sequence[str], takeoff: Sequence[str], cut_off: Sequence[str]
) -> list[str]:
    arrivals = sum(flight.kind == "arrival" for flight in flights)
    notes = [
        f"Arrivals: {arrivals}, on {', '.join(landing)}. "
        f"Departures: {len(flights) - arrivals}, from {', '.join(takeoff)}. "
        f"From {clock(flights[0].time)} to {clock(_end(flights))}."
    ]
    if cut_off:
        more = f" and {len(cut_off) - 8} more" if len(cut_off) > 8 else ""
        notes.append(f"Stands that no type can use with these runways: {', '.join(cut_off[:8])}{more}.")
    if _end(flights) >= MIDNIGHT:
        notes.append(
            "The stands and runways cannot take so many flights in a day: they run on past midnight."
        )
    return notes


def _unmet(scenario: Scenario, wishes: Wishes, rotations: Rotations) -> list[str]:
    names = [name for name in wishes.aircraft if scenario.aircraft[name] not in rotations.types]
    why = "Types that do not fly, as they lack their distance or can reach no stand"
    notes = [f"{why}: {', '.join(names)}."] if names else []
    idle = (f"{'lands on' if use.landing else 'takes off from'} {use.name}" for use in rotations.idle)
    return notes + [f"No flight {what}." for what in idle]


def _no_way(scenario: Scenario) -> InputError:
    problem = "no aircraft can taxi from a runway to a stand and from there to a runway"
    hint = "`taxidsl check` shows what is cut off; a type also needs its take-off and landing distances"
    return _error(scenario, problem, hint)


def _error(scenario: Scenario, message: str, hint: str = "") -> InputError:
    return InputError([Diagnostic("no-traffic", message, scenario.place("airport", ""), hint)])
