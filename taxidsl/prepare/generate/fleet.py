"""Says which types fly, how often, and how long they stay."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from random import Random

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.runway_use import distance_of


@dataclass(frozen=True, slots=True)
class Size:
    """Types up to a take-off mass: their share of the flights, and their least time at a stand."""

    mass: float
    share: float
    turnaround: float


_SIZES = (
    Size(mass=20_000, share=0.02, turnaround=25 * 60),
    Size(mass=62_000, share=0.28, turnaround=25 * 60),
    Size(mass=136_000, share=0.55, turnaround=35 * 60),
    Size(mass=500_000, share=0.145, turnaround=70 * 60),
    Size(mass=float("inf"), share=0.005, turnaround=90 * 60),
)

# How common a type is among those of its size. Any other type counts 1.
_COMMON = {
    **dict.fromkeys(("B738", "A320", "E190"), 30),
    **dict.fromkeys(("A20N", "E75L", "B77W", "B789", "A333"), 15),
    **dict.fromkeys(("A319", "A321", "A21N", "B38M", "E195", "E295", "CRJ9", "A359", "B772"), 8),
}


def size_of(aircraft: AircraftType) -> Size:
    return next(size for size in _SIZES if aircraft.takeoff_mass < size.mass)


def bulk(aircraft: AircraftType) -> tuple[float, float, str]:
    """Returns a key that sorts types from the one that fits most places to the one that fits fewest."""
    return aircraft.wingspan or 0.0, aircraft.takeoff_mass, aircraft.name


@dataclass(frozen=True)
class Mix:
    """The types that fly, in order of `bulk`, and each one's share of the flights."""

    types: tuple[AircraftType, ...]
    shares: Mapping[str, float]

    def draw(self, random: Random) -> list[AircraftType]:
        """Returns every type, in a random order in which each comes first as often as its share says."""
        return sorted(self.types, key=lambda aircraft: random.expovariate(self.shares[aircraft.name]))


def mix_of(flown: Iterable[AircraftType]) -> Mix:
    types, shares = {aircraft.name: aircraft for aircraft in flown}.values(), {}
    for size in _SIZES:
        counts = {each.name: _COMMON.get(each.name, 1) for each in types if size_of(each) is size}
        shares.update({name: size.share * count / sum(counts.values()) for name, count in counts.items()})
    return Mix(tuple(sorted(types, key=bulk)), shares)


def least_demanding(types: Sequence[AircraftType]) -> list[AircraftType]:
    """Returns the types that need the shortest runway."""
    shortest = min(distance_of(aircraft, landing=False) for aircraft in types)
    return [aircraft for aircraft in types if distance_of(aircraft, landing=False) == shortest]
