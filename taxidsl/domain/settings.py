"""Declares everything that a file can set.

Each field of `Settings` is a block of the language, and each `_setting` is one of that block's keys.
The editor shows each one's sentence, and the first line of a block's docstring.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.amounts import SUBSTANCES
from taxidsl.domain.limits import DAYS
from taxidsl.domain.marks import NAME, SEED, SHARE, SIZE, SWITCH, WAIT, Key
from taxidsl.domain.substances import by_fuel, with_fields

Search = Literal["sequential", "local", "exact", "practice"]
Rules = Literal["paper", "operational"]
Method = Literal["actions", "icao"]
Scheme = Literal["icao", "recat_eu"]

WEIGHT = Key("number", 0, 1e6)
_CLEARANCE = Key("length", 0, 1e5, "m")
_SPEED = Key("speed", 0.5, 50, "kt m/s km/h")
_PERIOD = Key("duration", 0.1, DAYS * 86_400, "s min h")
_USUAL_TIME = _PERIOD._replace(or_zero=True)


def _setting(default: Any, key: Key, meaning: str) -> Any:
    return field(default=default, metadata={"marks": (key, meaning)})


def _one_of(names: Any) -> Key:
    return Key("name", choices=get_args(names))


@dataclass(frozen=True, slots=True)
class Actions:
    """These are the values of the emission modes `taxi`, `hold`, `breakaway` and `turn`."""

    friction: float = 0.015
    hold_thrust: float = 0.03
    full_after: float = 5.0
    turn_thrust: float = 0.08
    turn_above: float = 30.0
    turn_at_most: float = 120.0


@dataclass(frozen=True, slots=True)
@with_fields({substance.name: substance.ratio for substance in by_fuel()}, before="sulphur")
class Constants:
    """Says what a kilogram of fuel becomes."""

    sulphur: float = _setting(0.00068, SHARE, "The share of sulphur in the fuel.")
    sulphate_conversion: float = _setting(
        0.024, SHARE, "The share of the sulphur that leaves as particulates."
    )


@dataclass(frozen=True, slots=True)
class Emissions:
    """Says what is counted, and by which method."""

    method: Method = _setting(
        "actions",
        _one_of(Method),
        "`icao` counts every second at 7 % thrust. `actions` tells holds, turns and starts apart.",
    )
    start_up: bool = _setting(False, SWITCH, "Whether the hydrocarbons of starting the engines count.")
    nvPM: bool = _setting(False, SWITCH, "Whether an engine's measured soot takes the place of the estimate.")


@dataclass(frozen=True, slots=True)
class Separation:
    """Says how far apart aircraft stay."""

    time: float = _setting(30.0, WAIT, "The least time between two aircraft at one node.")
    distance: float = _setting(46.0, _CLEARANCE, "The least distance between two aircraft. 0 m turns it off.")
    runway: float | None = _setting(
        None, WAIT, "The least time between a crossing and a take-off or landing. It is off unless given."
    )
    wingtip: float = _setting(
        7.5, _CLEARANCE, "The least distance between wingtips, under the operational rules."
    )


@dataclass(frozen=True, slots=True)
class Runways:
    """Says how long and how widely a runway is occupied, under the operational rules."""

    strip: float = _setting(
        90.0, SIZE, "How far from the centreline an aircraft counts as being on the runway."
    )
    landing: float = _setting(45.0, WAIT, "How long a landing has the runway before it reaches its exit.")
    takeoff: float = _setting(45.0, WAIT, "How long a take-off has the runway after it has lined up.")
    reversal: float | None = _setting(
        None, WAIT, "The least time between two uses of a runway in opposite directions. Off unless given."
    )


@dataclass(frozen=True, slots=True)
class Wake:
    """Sets the gaps between take-offs, and with a `scheme` those of landings too.

    Under the paper's rules they hold only for take-offs without a slot. `gaps` lists (leader's class,
    follower's class, seconds). `given` has the pairs that a file with a scheme states, which override it.
    """

    minimum: float = _setting(60.0, WAIT, "The least time between two take-offs from one runway.")
    landing: float = _setting(
        45.0, WAIT, "A take-off without a slot keeps clear of this time before a landing."
    )
    gaps: tuple[tuple[str, str, float], ...] = (
        ("medium", "light", 120.0),
        ("heavy", "light", 120.0),
        ("heavy", "medium", 120.0),
        ("super", "light", 180.0),
        ("super", "medium", 180.0),
        ("super", "heavy", 120.0),
    )
    scheme: Scheme | None = _setting(
        None,
        _one_of(Scheme),
        "Whose wake tables landings and take-offs keep, under the operational rules. Off unless given.",
    )
    approach_speed: float = _setting(
        150 * KNOT,
        Key("speed", 10, 1000, "kt m/s km/h"),
        "The speed at which a scheme's distance between landings is flown.",
    )
    given: frozenset[tuple[str, str]] = frozenset()

    def gap(self, leader: str, follower: str) -> float:
        return next((gap for *pair, gap in self.gaps if pair == [leader, follower]), self.minimum)


@dataclass(frozen=True, slots=True)
class Stands:
    """Says what happens at the stands.

    Ask `Scenario.occupancy` whether that is on, since the rules decide where it is `None`.
    """

    pushback: float = _setting(0.0, WAIT, "How long a pushback takes.")
    occupancy: bool | None = _setting(
        None, SWITCH, "Whether an arrival waits until its stand is free. The operational rules turn it on."
    )
    turnaround: float = _setting(
        1200.0, WAIT, "The least time between an arrival and a departure that are taken for one aircraft."
    )
    engine_start: float = _setting(0.0, WAIT, "The last part of the pushback, in which the engines run.")
    apu: bool = _setting(False, SWITCH, "Whether a departure runs its APU while it waits at the stand.")
    clearance: float | None = _setting(
        None,
        Key("length", 0.1, 100, "m"),
        "How far every other aircraft keeps from a parked one. If it is given, `occupancy` is on too.",
    )


@dataclass(frozen=True, slots=True)
class Planning:
    """Says how the plan is searched for, and under which rules."""

    window: float = _setting(60.0, _PERIOD, "How far ahead each window plans.")
    advance: float = _setting(15.0, _PERIOD, "The time from one window to the next.")
    routes: int = _setting(3, Key("whole number", 1, 100), "How many routes each flight may choose from.")
    slot_tolerance: float = _setting(
        10.0, WAIT, "How far from its slot a departure may be without being late."
    )
    search: Search = _setting(
        "local", _one_of(Search), "How each window is solved. `practice` simulates today's practice instead."
    )
    holding: bool = _setting(True, SWITCH, "Whether aircraft may stop at nodes.")
    mode: str | None = _setting(
        None, NAME, "The way of taxiing of the flights that have none. Without it, all engines run."
    )
    rules: Rules = _setting(
        "paper",
        _one_of(Rules),
        "The operational rules add runway occupation, wake gaps and wingtips to the paper's.",
    )
    foresight: float | None = _setting(
        None,
        _PERIOD._replace(low=0),
        "How far ahead times are known: the window, or 30 min under the operational rules.",
    )
    arrival_speed: float | None = _setting(None, _SPEED, "Every arrival's top speed, in place of its type's.")
    departure_speed: float | None = _setting(
        None, _SPEED, "Every departure's top speed, in place of its type's."
    )

    def speed_of(self, kind: str) -> float | None:
        return {"arrival": self.arrival_speed, "departure": self.departure_speed}.get(kind)

    ctot_early: float = _setting(300.0, WAIT, "How long before its CTOT a departure may take off.")
    ctot_late: float = _setting(600.0, WAIT, "How long after its CTOT a departure is still on time.")


@dataclass(frozen=True, slots=True)
@with_fields(dict.fromkeys(SUBSTANCES, 0.0), before="taxi_time")
@with_fields({substance.name: 0.0 for substance in by_fuel()})
class Weights:
    """Says what the plan minimises. A weight that the block leaves out is 0, except delay."""

    taxi_time: float = _setting(0.0, WEIGHT, "The weight of the time spent taxiing.")
    finish_time: float = _setting(0.0, WEIGHT, "The weight of the time at which a flight ends.")
    delay: float = _setting(
        1.0, WEIGHT, "The weight of the finish of tows, and of departures without a slot."
    )

    if TYPE_CHECKING:

        def __init__(self, **weights: float) -> None: ...
        def __getattr__(self, substance: str) -> float: ...


@dataclass(frozen=True, slots=True)
@with_fields(dict.fromkeys(SUBSTANCES), before="taxi_time")
@with_fields(dict.fromkeys(substance.name for substance in by_fuel()))
class Typical:
    """Gives a flight's usual amounts, by which the objective's weights are scaled."""

    taxi_time: float | None = _setting(
        None, _USUAL_TIME, "A flight's usual taxi time. Without it, it is worked out from the flights."
    )
    finish_time: float | None = _setting(
        None, _USUAL_TIME, "A flight's usual finish time. Without it, it is worked out from the flights."
    )

    if TYPE_CHECKING:

        def __init__(self, **amounts: float | None) -> None: ...
        def __getattr__(self, substance: str) -> float | None: ...


@dataclass(frozen=True, slots=True)
class Disturbances:
    """Draws random events, for testing how plans hold up."""

    share: float = _setting(0.0, SHARE, "The share of the flights that have a random event.")
    seed: int = _setting(0, SEED, "The same seed gives the same events.")


@dataclass(frozen=True, slots=True)
class Crews:
    """Says how real crews differ from a plan, when a day is flown. Each value is a standard deviation."""

    pace: float = _setting(0.11, SHARE, "How much a flight's whole rolling time varies.")
    unevenness: float = _setting(0.26, SHARE, "How much the rolling time varies afresh for each 200 m.")
    pushback: float = _setting(58.0, WAIT, "How much the length of a pushback varies.")
    reaction: float = _setting(25.0, WAIT, "How much later a crew starts than it is told to.")
    landing: float = _setting(15.0, WAIT, "How much a landing time varies.")
    ready: float = _setting(0.0, WAIT, "How much later a departure is ready than it said, untold.")


@dataclass(frozen=True, slots=True)
class Settings:
    actions: Actions = field(default_factory=Actions)
    constants: Constants = field(default_factory=Constants)
    separation: Separation = field(default_factory=Separation)
    wake: Wake = field(default_factory=Wake)
    stands: Stands = field(default_factory=Stands)
    planning: Planning = field(default_factory=Planning)
    objective: Weights = field(default_factory=lambda: Weights(fuel=1.0, HC=1.0))
    typical: Typical = field(default_factory=Typical)
    disturbances: Disturbances = field(default_factory=Disturbances)
    runways: Runways = field(default_factory=Runways)
    emissions: Emissions = field(default_factory=Emissions)
    crews: Crews | None = None

    def block(self, name: str) -> Any:
        """Returns the block of this name. Where a file has no `crews`, that block has its defaults."""
        return (self.crews or Crews()) if name == "crews" else getattr(self, name)
