"""What one step of the planner tells its user."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from taxidsl.domain.events import Event
from taxidsl.domain.plan import FlightPlan, Incident, Refusal, Window


class Spot(NamedTuple):
    """A place on a route: at `node`, or `share` of the way from there to the next one."""

    node: str
    share: float


class Passing(NamedTuple):
    """A flight waits `at` a place until `flight` is past `clear`. It stays behind `until` a later place."""

    flight: str
    at: Spot
    clear: Spot
    until: Spot


class Briefing(NamedTuple):
    """What a clearance asks beyond its route: whom to `give_way` to, and when to `start` if it has not yet.

    The flight keeps to the share `speed` of its top speed up to `speed_until`, if that is advised.
    """

    give_way: tuple[Passing, ...] = ()
    start: float | None = None
    speed: float | None = None
    speed_until: Spot | None = None


class Target(NamedTuple):
    """The times at which a departure should be ready to start up, and is expected to take off."""

    flight: str
    start: float
    takeoff: float


@dataclass(frozen=True, slots=True)
class Update:
    """What one step changed. `clearances` are new or changed, and `withdrawn` ones no longer hold.

    `briefings` has the rest of each clearance by flight, and `targets` has the new or changed ones.
    """

    time: float
    clearances: tuple[FlightPlan, ...] = ()
    withdrawn: tuple[str, ...] = ()
    applied: tuple[Event, ...] = ()
    refused: tuple[Refusal, ...] = ()
    incidents: tuple[Incident, ...] = ()
    window: Window | None = None
    briefings: Mapping[str, Briefing] = field(default_factory=dict, hash=False)
    targets: tuple[Target, ...] = ()
