"""Describes pools of tugs, and how far a tug drives between two jobs."""

import math
from dataclasses import dataclass
from functools import lru_cache

from taxidsl.domain.aircraft import KNOT, AircraftType, TaxiMode
from taxidsl.domain.airport import Airport
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import BUILT_IN_GROUPS, Group

BEHIND_A_TUG = TaxiMode(
    "towed",
    engines=0,
    warm_up=180.0,
    cool_down=180.0,
    max_speed=16 * KNOT,
    tug=Amounts(fuel=1.0, NOx=0.030, CO=0.008, HC=0.002, PM=0.001) * (60 / 3600),
    apu=Amounts(fuel=1.0, NOx=0.007, CO=0.005, HC=0.0005, PM=0.0002) * (100 / 3600),
)
"""A pool tows in this way unless the file defines `towed`. The figures are round ones for a diesel tug."""


@dataclass(frozen=True, slots=True)
class Pool:
    """A pool has `count` tugs, which tow flights of the `group` in the way of taxiing that `mode` names.

    A tug is busy from `coupling` before a flight's start until `uncoupling` after its end, and drives to its
    next job at `speed`. Jobs are chosen with a `margin` between them, which a plan may use up.
    """

    name: str
    count: int
    mode: str = BEHIND_A_TUG.name
    group: Group = BUILT_IN_GROUPS["departures"]
    coupling: float = 120.0
    uncoupling: float = 60.0
    speed: float = 30 / 3.6
    margin: float = 120.0

    def tug(self, number: int) -> str:
        return f"{self.name}-{number}"

    def has(self, tug: str) -> bool:
        name, _, number = tug.rpartition("-")
        is_number = number.isascii() and number.isdigit() and number[0] != "0" and len(number) < 10
        return name == self.name and is_number and int(number) <= self.count

    def may_tow(self, flight: Flight, aircraft: AircraftType) -> bool:
        """Returns whether a flight is in the pool's group, is no tow, and names no way of taxiing itself."""
        return flight.kind != "tow" and flight.mode is None and self.group.has(flight, aircraft)


class Roads:
    """An empty tug follows the taxiways in either direction, as on service roads beside them."""

    def __init__(self, airport: Airport) -> None:
        import networkx  # slow to import, and few files have tugs

        self._airport, graph = airport, networkx.Graph()
        graph.add_nodes_from(airport.nodes)
        graph.add_weighted_edges_from((*step, airport.length(*step)) for step in airport.steps)
        self._from = lru_cache(maxsize=512)(
            lambda node: networkx.single_source_dijkstra_path_length(graph, node)
        )

    def between_jobs(self, pool: Pool, start: str, end: str) -> float:
        """Returns the seconds that a tug needs from the end of a job at one node to the start of its next."""
        return pool.uncoupling + self.distance(start, end) / pool.speed + pool.coupling

    def distance(self, start: str, end: str) -> float:
        """Returns the metres between two nodes by the taxiways, or in a straight line if none joins them."""
        metres: float | None = self._from(start).get(end)
        if metres is None:
            one, other = self._airport.nodes[start], self._airport.nodes[end]
            return math.hypot(other.x - one.x, other.y - one.y)
        return metres
