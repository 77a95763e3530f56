"""Describes a scenario as the language hands it on, with its wishes for what is still to be chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.own_rules import DAY, Group
from taxidsl.domain.scenario import Scenario


@dataclass(frozen=True, slots=True)
class Configuration:
    """The runways in use from `start` on, by their directions. An empty list leaves the choice open."""

    name: str
    landing: tuple[str, ...] = ()
    takeoff: tuple[str, ...] = ()
    start: float = 0.0


@dataclass(frozen=True, slots=True)
class Pier:
    """The flights of the `group` park on these stands. If it is `exclusive`, no others do.

    So do the flights with the ids in `by_airline`, which a schedule's column gives to the pier's airlines.
    """

    name: str
    stands: frozenset[str]
    group: Group | None
    exclusive: bool = False
    by_airline: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Wishes:
    """All that guides an assignment. `registrations`, `gates` and `airlines` are by flight, where known."""

    configurations: tuple[Configuration, ...] = ()
    piers: tuple[Pier, ...] = ()
    registrations: Mapping[str, str] = field(default_factory=dict)
    gates: Mapping[str, str] = field(default_factory=dict)
    airlines: Mapping[str, str] = field(default_factory=dict)


def in_force(configurations: Sequence[Configuration], time: float) -> Configuration:
    """Returns the configuration in force at a time. They must be in order of their starts.

    If all start on the first day, they come round again each day.
    """
    if configurations[-1].start < DAY:
        time %= DAY
        return next((each for each in reversed(configurations) if each.start <= time), configurations[-1])
    return next((each for each in reversed(configurations) if each.start <= time), configurations[0])


@dataclass(frozen=True, slots=True)
class TrafficRequest:
    """A request for more flights of the same kind, or for fewer. A `growth` of 0.2 adds a fifth."""

    growth: float = 0.0
    seed: int = 0


@dataclass(frozen=True)
class ScenarioDraft:
    """A resolved scenario that cannot be planned yet. `prepare.completion` finishes it.

    The `scenario`'s flights may have `OPEN` stands and runways, which are to be chosen by the `wishes`, and
    the `traffic` is still to be applied. A draft is not `sound` if resolving it gave an error.
    """

    scenario: Scenario
    wishes: Wishes
    traffic: TrafficRequest
    sound: bool

    @property
    def needs_assignment(self) -> bool:
        """Whether it has stands or runways to choose, or flights to pair by their registrations."""
        return bool(self.wishes.registrations) or any(map(is_open, self.scenario.flights))


def is_open(flight: Flight) -> bool:
    """Says whether the flight still lacks its stand or its runway."""
    return OPEN in (flight.origin, flight.destination)
