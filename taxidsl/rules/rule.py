"""All that a rule can say. Each rule overrides the few methods that it needs."""

from collections.abc import Callable, Collection, Hashable, Iterable
from typing import Any, ClassVar, NamedTuple

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Hours
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Demands, Turn
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.rules.claims import Claim, Reservation


class Detour(NamedTuple):
    """A flight should have this many candidate `routes` that take none of these `steps` and `turns`."""

    steps: frozenset[Step]
    routes: int
    turns: frozenset[Turn] = frozenset()


class Rule:
    """A rule under one scenario. Its settings are in `scenario.settings`, which the verifier reads too."""

    code: ClassVar[str] = ""
    """What `explain` calls it, if not by its name."""

    def __init__(self, scenario: Scenario, name: str) -> None:
        self.scenario, self.settings, self.name = scenario, scenario.settings, name

    @property
    def applies(self) -> bool:
        return True

    # One flight

    families: ClassVar[tuple[Callable[[Any], Any], ...]] = ()
    """Its rows: functions from the `Formulation` to a linopy constraint."""

    def demands(self, flight: Flight) -> Iterable[Demands]:
        """What it asks of the flight's route: steps to keep off, stops, limits and prices."""
        return ()

    def lowest_pace(self) -> float:
        """The share of its top speed below which a flight rolls only to spare somebody worse."""
        return 0.0

    def no_slowing(self) -> Collection[Step]:
        """The steps on which any slowing down counts as crawling."""
        return ()

    def no_holding(self) -> Collection[str]:
        """The nodes at which nobody may stop."""
        return ()

    def detours(self, flight: Flight) -> Iterable[Detour]:
        """Pavement on which this rule could hold the flight up, so that a way round is worth having."""
        return ()

    def broken_by(self, trajectory: Trajectory) -> str:
        """In words, how a disturbance has made a flight break this rule by itself, if it has."""
        return ""

    def notice(self, flight: Flight) -> float:
        """How long before its own time the flight begins to make claims."""
        return 0.0

    # Two flights

    def size(self, aircraft: AircraftType) -> float:
        """What `distance` needs to know of a type. Few different sizes keep the geometry cheap."""
        return 0.0

    def distance(self, size: float, other_size: float) -> float:
        """The metres that two aircraft keep between them."""
        return 0.0

    def claims(self, flight: Flight) -> Iterable[Claim]:
        """What the flight needs that others need too. Only claims on one resource concern each other."""
        return ()

    def reservations(self) -> Iterable[Reservation]:
        """The claims that belong to no flight."""
        return ()

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        """The seconds from the end of one claim to the start of the next, or `None` if they may overlap."""
        return None

    @property
    def longest_gap(self) -> float:
        """The most that `gap` gives, short of `NEVER`."""
        return 0.0

    def waits_for(self, flight: str) -> Iterable[str]:
        """The flights that have to be planned before this one, because they have to go first."""
        return ()

    # Many flights

    def capacity(self, resource: Hashable) -> int | None:
        """How many claims on the resource may overlap, if there is a limit."""
        return None

    def hours(self, resource: Hashable) -> Hours | None:
        """When that limit holds, if not always."""
        return None

    # Words

    def code_of(self, claim: Claim) -> str:
        return self.code or self.name

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        """What a flight gives way to: the claim `theirs`, which the flight `other` makes at `time`."""
        return f"{other} (rule {self.name})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        """Why a flight is late, if there is more to say than that it keeps its separation from `other`."""
        return ""
