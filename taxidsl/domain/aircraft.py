"""Describes engines, aircraft types and ways of taxiing."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field
from typing import TYPE_CHECKING, Any

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.substances import by_thrust, with_fields

GRAVITY = 9.80665
KNOT = 1852 / 3600
WAKE_CLASSES = ("light", "medium", "heavy", "super")
RECAT_CLASSES = ("A", "B", "C", "D", "E", "F")
"""These are the classes of RECAT-EU, from super heavy to light."""


@dataclass(frozen=True, slots=True)
@with_fields({substance.name: MISSING for substance in by_thrust() if substance.required}, before="smoke")
@with_fields({substance.name: None for substance in by_thrust() if not substance.required})
class EnginePoint:
    """At this share of rated thrust, an engine burns `fuel` kg/s and emits each index, in kg per kg of fuel.

    An index that the file leaves out is `None`. `nvPM` is the soot, which is a part of PM.
    """

    thrust: float
    fuel: float
    smoke: float = 0.0
    nvPM: float | None = None

    if TYPE_CHECKING:

        def __init__(self, thrust: float, fuel: float, **figures: float) -> None: ...
        def __getattr__(self, substance: str) -> Any: ...


@dataclass(frozen=True, slots=True)
class Engine:
    """An engine's `points` have two or more entries, by rising thrust."""

    name: str
    rated_thrust: float
    points: tuple[EnginePoint, ...]
    bypass_ratio: float = 0.0
    mixed_exhaust: bool = False


@dataclass(frozen=True, slots=True)
class TaxiMode:
    """In this way of taxiing, a number of `engines` run, or else an `engine_share` of them, rounded up.

    `tug` and `apu` are mass flows for as long as the aircraft is under way.
    """

    name: str
    engines: int | None = None
    engine_share: float = 1.0
    warm_up: float = 0.0
    cool_down: float = 0.0
    max_speed: float | None = None
    tug: Amounts = field(default_factory=Amounts)
    apu: Amounts = field(default_factory=Amounts)

    def running(self, installed: int) -> int:
        wanted = math.ceil(installed * self.engine_share - 1e-9) if self.engines is None else self.engines
        return min(installed, wanted)


ALL_ENGINES = TaxiMode("all_engines")
TOWED = TaxiMode("tow", engines=0, max_speed=10 * KNOT)


@dataclass(frozen=True, slots=True)
class AircraftType:
    """A type with no `wingspan` fits everywhere. `mode` names its way of taxiing.

    `type_wake` is the class that the type had before a file lowered its mass. It counts where `keeps_class`,
    which the operational rules set. `hold_flow` and `taxi_flow` calibrate it: they are the kg/s that all its
    engines together are known to burn, standing and rolling. Without `apu` and `start_up_HC`, it has those
    that are usual for its size. `takeoff_estimate` and `landing_estimate` take the place of its class's
    runway distances. A `rare` type is built in, but plays no part until a flight or the file names it.
    """

    name: str
    engine: Engine
    engine_count: int
    takeoff_mass: float
    landing_mass: float
    wingspan: float | None = None
    max_speed: float = 16 * KNOT
    min_speed: float = 2.0
    turn_speed: float = 10 * KNOT
    turn_rate: float = 10.0
    acceleration: float = 0.07 * GRAVITY
    deceleration: float = 0.1 * GRAVITY
    wake: str | None = None
    takeoff_distance: float | None = None
    landing_distance: float | None = None
    mode: str | None = None
    type_wake: str | None = None
    keeps_class: bool = False
    hold_flow: float | None = None
    taxi_flow: float | None = None
    start_up_HC: float | None = None
    apu: Amounts | None = None
    takeoff_estimate: float | None = None
    landing_estimate: float | None = None
    recat: str | None = None
    rare: bool = field(default=False, compare=False)
    type_mass: float = field(default=0.0, compare=False)
    """The take-off mass that the type had before a file lowered it."""
    length: float | None = None

    @property
    def overall_length(self) -> float:
        """Returns the type's `length`, or else an estimate from its take-off mass."""
        return self.length or 0.95 * math.cbrt(self.takeoff_mass)

    @property
    def wake_class(self) -> str:
        """Returns the wake class that the file gives, or else the one that the mass gives."""
        kept = self.type_wake if self.keeps_class else None
        return self.wake or kept or class_by_mass(self.takeoff_mass)

    @property
    def recat_class(self) -> str:
        """Returns the RECAT-EU class that the file gives, or else the one for the type's mass and span.

        Without a wingspan, the mass stands in for it. A stated `wake` class of heavy or super counts too.
        """
        mass, span = max(self.takeoff_mass, self.type_mass), self.wingspan
        if self.recat:
            return self.recat
        if self.wake_class == "super":
            return "A"
        if mass >= 100_000 or self.wake_class == "heavy":
            if span is None:
                return "B" if self.wake_class == "heavy" else "C"
            return "A" if span > 72 else "B" if span >= 52 else "C"
        if mass <= 15_000:
            return "F"
        is_wide = mass >= 60_000 if span is None else span > 32
        return "D" if is_wide else "E"


def class_by_mass(mass: float) -> str:
    """Returns the wake class of a take-off mass by ICAO's limits, with the A380 as `super`."""
    return WAKE_CLASSES[(mass > 7_000) + (mass >= 136_000) + (mass >= 500_000)]


@dataclass(frozen=True)
class Fleet:
    """`aliases` maps each other code of a type to the type's name, and `models` a name to its everyday ones.

    `rare_codes` are built in beyond the common jets and their own codes, and not yet taken by the file.
    """

    engines: Mapping[str, Engine] = field(default_factory=dict)
    types: Mapping[str, AircraftType] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)
    models: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    rare_codes: frozenset[str] = frozenset()

    @property
    def aircraft(self) -> dict[str, AircraftType]:
        """Returns the types by every name that a flight may use."""
        known = self.types
        others = {
            code: known[name] for code, name in self.aliases.items() if name in known and code not in known
        }
        return {**known, **others}

    @property
    def common(self) -> dict[str, AircraftType]:
        return {name: aircraft for name, aircraft in self.types.items() if not aircraft.rare}
