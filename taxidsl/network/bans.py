"""Pavement and turns that a flight may not use for a while, by a closure or by a rule with hours."""

from functools import cache
from typing import NamedTuple

from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Demands
from taxidsl.rules.claims import Reservation
from taxidsl.rules.rulebook import Rulebook


class Ban(NamedTuple):
    """From `start` to `end`, a flight has to keep off the steps and turns that `closed` bars."""

    start: float
    end: float
    closed: Demands


class Bans:
    """Reads the bans from the rules' reservations, so that it need not know what kinds of rule there are."""

    def __init__(self, scenario: Scenario) -> None:
        self._rules = Rulebook(scenario)
        self._reserved_from = cache(self._reserved_for_three_days)

    def ahead_of(self, flight: Flight) -> list[Ban]:
        """Returns the bans on this flight that are not over at its time, by their start."""
        bans = []
        for reservation in self._reserved_from(flight.time // DAY * DAY):
            for claim in self._rules.rules[reservation.claim.rule].claims(flight):
                is_banned = claim.subject == reservation.claim.subject and reservation.end > flight.time
                if is_banned and claim.extent in ("inside", "turning"):
                    closed = Demands(claim.area.steps if claim.area else frozenset(), claim.turns)
                    bans.append(Ban(reservation.start, reservation.end, closed))
        return bans

    def _reserved_for_three_days(self, midnight: float) -> list[Reservation]:
        near = (r for r in self._rules.reservations if r.end > midnight and r.start < midnight + 3 * DAY)
        return sorted(near, key=lambda reservation: reservation.start)
