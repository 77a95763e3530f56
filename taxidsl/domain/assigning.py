"""Records what a file says about how to choose the stands and runways that its schedule leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from taxidsl.domain.own_rules import DAY, Group


@dataclass(frozen=True, slots=True)
class Configuration:
    """The runways in use from `start` on, by their directions. An empty list leaves the choice open."""

    name: str
    landing: tuple[str, ...] = ()
    takeoff: tuple[str, ...] = ()
    start: float = 0.0


@dataclass(frozen=True, slots=True)
class Pier:
    """The flights of the `group` park on these stands. If it is `exclusive`, no others do."""

    name: str
    stands: frozenset[str]
    group: Group | None
    exclusive: bool = False


@dataclass(frozen=True)
class Wishes:
    """All that guides an assignment. `registrations` and `gates` are by flight, where known."""

    configurations: tuple[Configuration, ...] = ()
    piers: tuple[Pier, ...] = ()
    registrations: Mapping[str, str] = field(default_factory=dict)
    gates: Mapping[str, str] = field(default_factory=dict)


def in_force(configurations: Sequence[Configuration], time: float) -> Configuration:
    """Returns the configuration in force at a time. They must be in order of their starts.

    If all start on the first day, they come round again each day.
    """
    if configurations[-1].start < DAY:
        time %= DAY
        return next((each for each in reversed(configurations) if each.start <= time), configurations[-1])
    return next((each for each in reversed(configurations) if each.start <= time), configurations[0])
