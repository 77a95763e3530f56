"""How long each flight needs with the airport to itself, worked out no more exactly than a question needs."""

from functools import cached_property
from typing import TYPE_CHECKING

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.screening import ample_times, shapes_the_route

if TYPE_CHECKING:
    from taxidsl.network import Router


class TaxiTimes:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._ample = ample_times(scenario)
        self._least: dict[tuple[str | None, ...], float | None] = {}

    @cached_property
    def router(self) -> "Router":
        from taxidsl.network import Router

        return Router(self._scenario)

    def has_route(self, flight: Flight) -> bool:
        return flight.id in self._ample or self._routed(flight) is not None

    def ample(self, flight: Flight) -> float:
        """No less than `least`, and usually free."""
        return self._ample[flight.id] if flight.id in self._ample else self.least(flight)

    def least(self, flight: Flight) -> float:
        """For a flight that has a route."""
        seconds = self._routed(flight)
        return self._ample[flight.id] if seconds is None else seconds

    def _routed(self, flight: Flight) -> float | None:
        rules = (rule.name for rule in self._scenario.own_rules_of(flight) if shapes_the_route(rule))
        key = flight.kind, flight.aircraft, flight.origin, flight.destination, flight.mode, *rules
        if key not in self._least:
            self._least[key] = self.router.least_time(flight)
        return self._least[key]
