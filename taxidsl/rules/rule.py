"""Defines the interface of a rule. Each rule overrides the few methods that it needs."""

from collections.abc import Callable, Collection, Hashable, Iterable
from typing import Any, ClassVar, NamedTuple

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Hours
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Area, Demands, Turn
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
    """What `explain` calls the rule, if not by its name."""

    def __init__(self, scenario: Scenario, name: str) -> None:
        self.scenario, self.settings, self.name = scenario, scenario.settings, name

    @property
    def applies(self) -> bool:
        """Returns whether the rule has anything to say about this scenario."""
        return True

    # One flight

    families: ClassVar[tuple[Callable[[Any], Any], ...]] = ()
    """The rule's rows in the model, as functions from the `Formulation` to a linopy constraint."""

    def demands(self, flight: Flight) -> Iterable[Demands]:
        """Returns what the rule asks of the flight's route: steps to keep off, stops, limits and prices."""
        return ()

    def lowest_pace(self) -> float:
        """Returns the share of its top speed below which a flight counts as crawling."""
        return 0.0

    def no_slowing(self) -> Collection[Step]:
        """Returns the steps on which any slowing down counts as crawling."""
        return ()

    def no_holding(self) -> Collection[str]:
        """Returns the nodes at which nobody may stop."""
        return ()

    def no_stopping(self) -> Iterable[Area]:
        """Returns the areas in which a real crew, which can stop between nodes too, does not."""
        return ()

    def detours(self, flight: Flight) -> Iterable[Detour]:
        """Returns pavement on which this rule could hold the flight up, so that it needs a way round."""
        return ()

    def broken_by(self, trajectory: Trajectory) -> str:
        """Returns, in words, how a disturbance has made one flight break this rule, or else nothing."""
        return ""

    def notice(self, flight: Flight) -> float:
        """Returns how many seconds before its own time the flight begins to make claims."""
        return 0.0

    # Two flights

    def size(self, aircraft: AircraftType) -> float:
        """Returns the type's size, for `distance`. Few different sizes keep the geometry cheap."""
        return 0.0

    def distance(self, size: float, other_size: float) -> float:
        """Returns the metres that two aircraft of these sizes keep between them."""
        return 0.0

    def claims(self, flight: Flight) -> Iterable[Claim]:
        """Returns what the flight has to share with others. Claims clash only on the same resource."""
        return ()

    def reservations(self) -> Iterable[Reservation]:
        """Returns the claims that belong to no flight, such as closures."""
        return ()

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        """Returns the seconds from one claim's end to the next one's start, or None if they may overlap."""
        return None

    @property
    def longest_gap(self) -> float:
        """Returns the most that `gap` can give, short of `NEVER`."""
        return 0.0

    fixes_the_order: ClassVar[bool] = False
    """Whether `gap` can be `NEVER`, so that two claims concern each other however far apart they are."""

    def waits_for(self, flight: str) -> Iterable[str]:
        """Returns the flights that have to be planned before this one, because they have to go first."""
        return ()

    def still_binding(self, ended: Collection[str], unfinished: Iterable[str]) -> list[str]:
        """Returns the `ended` flights that an `unfinished` one may still have to go before."""
        return []

    # Many flights

    def capacity(self, resource: Hashable) -> int | None:
        """Returns how many claims on the resource may overlap, or None if there is no limit."""
        return None

    def hours(self, resource: Hashable) -> Hours | None:
        """Returns the hours in which the resource's `capacity` holds, or None if it always does."""
        return None

    # Words

    def code_of(self, claim: Claim) -> str:
        """Returns the name under which `explain` reports a wait for this claim."""
        return self.code or self.name

    def no_way_for(self, flight: Flight) -> tuple[str, Flight] | None:
        """Returns why this rule leaves the flight no route at all, and the other flight that is to blame."""
        return None

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        """Returns, in words, what a flight gives way to: the claim `theirs` that `other` makes at `time`."""
        return f"{other} (rule {self.name})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        """Returns why a flight is late, or nothing if it merely keeps its separation from `other`."""
        return ""
