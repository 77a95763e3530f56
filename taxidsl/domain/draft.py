"""A scenario as the language hands it on, before anything is assigned or grown."""

from dataclasses import dataclass

from taxidsl.domain.assigning import Wishes
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.scenario import Scenario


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
    """Whether the flight still lacks its stand or its runway."""
    return OPEN in (flight.origin, flight.destination)
