"""Makes a day's flights, and the plan that they flew, from a recording of tracks."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.plan import FlightPlan, Flown, Plan
from taxidsl.domain.progress import working
from taxidsl.domain.runway_use import runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import counted
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.recordings.cutting import Movement, Omission, movements
from taxidsl.inputs.recordings.map_gaps import MapGaps
from taxidsl.inputs.recordings.pavement import Pavement
from taxidsl.inputs.recordings.positions import Recording, read_positions
from taxidsl.inputs.recordings.timing import Timed, timed
from taxidsl.inputs.recordings.track import Track
from taxidsl.inputs.source_files import refusal
from taxidsl.language import spelling
from taxidsl.network.reach import Reach

USUAL_TYPE = "A320"

_DAY = 86_400
_NO_ROUTE = "movements that the map has no route for"
_OFF_THE_MAP = "movements that were mostly off the map's taxiways"
# A route that is typically farther than this many metres from its track is not the one that was taken.
_MOST_OFF_ROUTE = 40.0
# An aircraft that parks farther than this from its stand is on one that the map lacks.
_AT_STAND = 40.0


@dataclass(frozen=True)
class RecordedDay:
    """`scenario` is the airport with the recorded flights. The `plan` is what they did, without masses."""

    scenario: Scenario
    plan: Plan
    notes: Notes


@dataclass(frozen=True, slots=True)
class _Found:
    target: str
    flight: Flight
    timed: Timed
    direction: str
    has_roll: bool
    has_type: bool
    off_stand: float


@working("Reading the tracks")
def import_tracks(
    path: Path, layout: Scenario, columns: Mapping[str, str] | None = None, aircraft: str = USUAL_TYPE
) -> RecordedDay:
    """Returns the movements of a recording, as flights of the `layout`. Raises `InputError` if it has none.

    `columns` gives the headings of some fields, and `aircraft` is the type of flights that have no known one.
    """
    _check_layout(layout)
    recording = read_positions(path, layout.airport, columns or {})
    first = recording.table["time"].to_numpy().min()
    importer = _Importer(layout, aircraft, float(first // _DAY * _DAY))
    found = [each for track in recording.tracks() for each in importer.read(track)]
    found = sorted(importer.without_vehicles(found), key=lambda each: (each.flight.time, each.flight.id))
    notes = importer.notes(recording, found)
    if not found:
        message = f"no aircraft in this recording taxis between a runway and a stand of {layout.airport.name}"
        raise refusal(path, "no-movements", message, hint=" ".join(notes.summary().split()))
    flights = _named_and_paired(found)
    plans = (
        FlightPlan(flight.id, flight.kind, flight.aircraft, each.timed.visits, pushback=each.timed.pushback)
        for flight, each in zip(flights, found, strict=True)
    )
    events = tuple(event for event in layout.events if event.flight_id is None)
    rules, method = layout.settings.planning.rules, layout.settings.emissions.method
    plan = Plan(
        layout.airport.name, tuple(plans), events=events, rules=rules, method=method, flown=Flown("recorded")
    )
    return RecordedDay(replace(layout, flights=flights, events=events, assigned={}), plan, notes)


def _check_layout(layout: Scenario) -> None:
    airport, place = layout.airport, layout.place("airport", "")
    if airport.origin is None:
        message = "tracks have latitudes and longitudes, and the airport does not say where it lies"
        hint = 'write airport "NAME" { origin: (52.31 N, 4.76 E) }'
        raise InputError([Diagnostic("no-origin", message, place, hint)])
    has_stand = any(node.is_stand for node in airport.nodes.values())
    if not (has_stand and airport.runways_at and airport.segments):
        message = "tracks are matched to stands, taxiways and runways with nodes, and the airport lacks some"
        raise InputError([Diagnostic("no-movements", message, place)])


class _Importer:
    """Turns one track after another into flights, and keeps count of what gave none."""

    def __init__(self, layout: Scenario, aircraft: str, midnight: float) -> None:
        self._layout, self._aircraft, self._midnight = layout, aircraft, midnight
        self._pavement, self._reach = Pavement(layout.airport), Reach(layout)
        self._gaps = MapGaps(self._pavement)
        self._omitted: dict[str, list[str]] = defaultdict(list)
        self._unknown_types: set[str] = set()
        self._idle: set[str] = set()

    def read(self, track: Track) -> Iterator[_Found]:
        self._idle.add(track.target)
        for movement in movements(track, self._pavement):
            result = movement if isinstance(movement, Omission) else self._flight(track, movement)
            if isinstance(result, _Found):
                yield result
            elif isinstance(movement, Omission) or movement.direction:
                self._idle.discard(track.target)
                name = track.label("callsign", result.time - 300, result.time + 300) or track.target
                self._omitted[result.reason].append(f"{name} at {clock(result.time - self._midnight)}")
                self._gaps.add_omission(result)

    def without_vehicles(self, found: list[_Found]) -> list[_Found]:
        """Returns the movements that are surely of aircraft. A vehicle's track may end on a runway too.

        Where most movements show their take-off or landing, the others need a known type.
        """
        has_rolls = 2 * sum(each.has_roll for each in found) >= len(found)
        found = [each for each in found if each.has_roll or each.has_type or not has_rolls]
        self._idle -= {each.target for each in found}
        return found

    def _flight(self, track: Track, movement: Movement) -> _Found | Omission:
        fixes, is_arrival = movement.fixes, movement.is_arrival
        on_runway, on_stand = abs(float(fixes.times[-1])), abs(float(fixes.times[0]))
        # A callsign is surest on the runway, and is often lost or changed near the stand.
        name = track.label("callsign", on_runway - 60, on_runway + 60)
        name = name or track.label("callsign", *sorted((on_runway, on_stand))) or track.target
        stated = track.label("aircraft", *sorted((on_runway, on_stand))).upper()
        has_type = stated in self._layout.aircraft
        if stated and not has_type:
            self._unknown_types.add(stated)
        kind: Kind = "arrival" if is_arrival else "departure"
        flight = Flight(plain(name) or "unnamed", kind, stated if has_type else self._aircraft, "", "", 0.0)
        for route in self._pavement.routes(fixes, movement.runway, is_arrival):
            if placed := self._placed(flight.at_stand(route[0]), movement, route[-1]):
                break
        else:
            return Omission(_NO_ROUTE, on_runway, fixes.places[0])
        off_stand = float(np.hypot(*(self._pavement.places_of(route[:1])[0] - fixes.places[0])))
        route = route[::-1] if is_arrival else route
        times = timed(movement, route, self._pavement.places_of(route), self._midnight)
        if movement.direction or has_type:
            self._gaps.add_track(fixes)
        if times.off_route > _MOST_OFF_ROUTE:
            return Omission(_OFF_THE_MAP, on_runway, fixes.places[0])
        placed = replace(placed, time=times.visits[0].leave)
        direction = movement.direction or movement.runway.name
        return _Found(track.target, placed, times, direction, bool(movement.direction), has_type, off_stand)

    def _placed(self, flight: Flight, movement: Movement, node: str) -> Flight | None:
        """Returns the flight with its end on the runway, or `None` if no plan could take it to its stand.

        That end is the node that it used. Where a plan could not use that as it did, it is the runway.
        """
        at_node = flight.on_runway(node)
        use = runway_at(self._layout, at_node, node)
        is_alike = (
            use is not None and use.runway == movement.runway and movement.direction in ("", use.direction)
        )
        if is_alike and self._reach.has_route(at_node):
            return at_node
        at_runway = flight.on_runway(movement.direction or movement.runway.name)
        return at_runway if self._reach.has_route(at_runway) else None

    def notes(self, recording: Recording, found: list[_Found]) -> Notes:
        notes = Notes()
        kinds = Counter(each.flight.kind for each in found)
        arrivals, departures = counted(kinds["arrival"], "arrival"), counted(kinds["departure"], "departure")
        notes.result.say(f"{arrivals} and {departures}, from {counted(recording.rows, 'row')}")
        if found:
            day = f" UTC on {datetime.fromtimestamp(self._midnight, UTC):%Y-%m-%d}" if self._midnight else ""
            end = max(each.timed.visits[-1].arrive for each in found)
            notes.result.say(f"from {clock(found[0].flight.time)} to {clock(end)}{day}")
            uses = Counter((each.direction, each.flight.kind) for each in found)
            listed = (f"{counted(count, kind)} on {way}" for (way, kind), count in sorted(uses.items()))
            notes.result.say(", ".join(listed))
            off = np.median([each.timed.off_route for each in found])
            notes.result.say(f"the routes lie a median of {off:.1f} m from the tracks")
        self._gaps.tell(notes.result)
        untyped = sum(not each.has_type for each in found)
        notes.assumed.count(f"flights of no known type, taken as {self._aircraft}", untyped)
        notes.assumed.name("types that the fleet lacks", sorted(self._unknown_types))
        astray = [
            f"{each.flight.id} {each.off_stand:.0f} m from {getattr(each.flight, each.flight.stand_end)}"
            for each in found
            if each.off_stand > _AT_STAND
        ]
        notes.assumed.name("flights first or last seen off any stand, given the nearest that fits", astray)
        if self._layout.settings.stands.clearance is not None:
            notes.assumed.say(
                "an aircraft that is not seen to leave stays parked; if that blocks a way in a new plan, "
                "take `clearance` out of the airport's `stands` block"
            )
        for reason, count in recording.skipped.items():
            notes.left_out.count(reason, count)
        notes.left_out.count(
            "targets that never taxied to or from a runway, such as vehicles", len(self._idle)
        )
        for reason, names in self._omitted.items():
            notes.left_out.name(reason, names)
        return notes


def _named_and_paired(found: list[_Found]) -> tuple[Flight, ...]:
    """Returns the flights with names that differ, and each departure `after` the arrival that brought it."""
    flights, names, repeats = [], set[str](), Counter[str]()
    latest: dict[str, Flight] = {}
    for each in found:
        name = base = spelling.quoted(each.flight.id)[1:-1].replace('""', '"')
        while name in names:
            repeats[base] += 1
            name = f"{base}-{repeats[base] + 1}"
        names.add(name)
        flight, before = replace(each.flight, id=name), latest.get(each.target)
        is_turnaround = before is not None and (before.kind, flight.kind) == ("arrival", "departure")
        if before is not None and is_turnaround and before.destination == flight.origin:
            flight = replace(flight, after=before.id)
        latest[each.target] = flight
        flights.append(flight)
    return tuple(flights)
