"""When a route is within the strip of a runway."""

from collections.abc import Mapping
from functools import cache
from itertools import pairwise

import shapely

from taxidsl.domain.scenario import Scenario

Period = tuple[float, float]


class Strips:
    def __init__(self, scenario: Scenario) -> None:
        self._nodes = scenario.airport.nodes
        self._areas = {
            name: shapely.LineString([runway.start, runway.end]).buffer(scenario.strip_of(runway))
            for name, runway in scenario.airport.runways.items()
        }
        self._shares = cache(self._work_out_shares)

    def visits(self, times: Mapping[str, float]) -> list[tuple[str, Period]]:
        """Each runway that a route is on, and when. `times` holds its nodes in order."""
        visits: dict[str, list[Period]] = {}
        for start, end in pairwise(times):
            seconds = times[end] - times[start]
            for runway, first, last in self._shares(start, end):
                since, until = times[start] + first * seconds, times[start] + last * seconds
                periods = visits.setdefault(runway, [])
                if periods and since <= periods[-1][1] + 1:
                    since = periods.pop()[0]
                periods.append((since, until))
        return [(runway, period) for runway, periods in visits.items() for period in periods]

    def _work_out_shares(self, start: str, end: str) -> list[tuple[str, float, float]]:
        """For each strip that a step meets, the shares of the step at which it enters and leaves."""
        line = shapely.LineString([(self._nodes[name].x, self._nodes[name].y) for name in (start, end)])
        shares = []
        for runway, area in self._areas.items():
            if line.intersects(area):
                points = shapely.points(shapely.get_coordinates(line.intersection(area)))
                along = shapely.line_locate_point(line, points, normalized=True)
                shares.append((runway, float(min(along)), float(max(along))))
        return shares
