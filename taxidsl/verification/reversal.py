"""Judges the pause between two uses of one runway in opposite directions."""

from collections.abc import Iterator

from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.runway_times import RunwayMoment, too_close
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    pause = flown.scenario.settings.runways.reversal or 0.0

    def needed(first: RunwayMoment, second: RunwayMoment) -> float:
        one, other = first.movement.runway, second.movement.runway
        if one is None or other is None or one.runway.name != other.runway.name:
            return 0.0
        return 0.0 if one.direction == other.direction else pause

    if flown.scenario.operational and pause:
        yield from too_close(flown, "reversal", needed, pause, "between opposite directions")
