"""Planning one flight around all standing plans: the `sequential` search, and where the others begin."""

from dataclasses import replace

from taxidsl.model.alone import ideals
from taxidsl.model.footing import Footing
from taxidsl.model.scope import Scope
from taxidsl.planning.effort import Effort
from taxidsl.planning.replanning import Outcome, Replanner
from taxidsl.planning.waiting import wait_for_a_gap

USUAL_DELAY = 240.0
"""The seconds that a flight may lose in a first attempt, which keeps each big-M small."""

WORTH_HOLDING = 60.0
"""Holds are tried once giving way costs as much as this many seconds of taxiing."""

_WORK = 15_000


def fit_alone(replanner: Replanner, footing: Footing, effort: Effort, or_wait: bool = True) -> Outcome:
    """The flight's best safe track. One that has not started gets one whatever the solver does."""
    traffic, movement, ideal = replanner.traffic, footing.movement, ideals(footing)[0]
    if footing.flown is None and effort.holds(footing, False) == "none" and not traffic.met_by(ideal.track):
        return Outcome("optimal", (ideal.track,), ())
    longest = max(traffic.horizon() - traffic.now, USUAL_DELAY)
    attempts = [(USUAL_DELAY, False, 0.0), (USUAL_DELAY, True, WORTH_HOLDING), (longest, True, USUAL_DELAY)]
    best, met, tried = Outcome("failed", (), ()), {}, set()
    for delay, needed, worth in attempts:
        holds = effort.holds(footing, needed)
        if (delay, holds) in tried or best.cost - ideal.floor <= worth * movement.second or effort.is_over():
            continue
        tried.add((delay, holds))
        scope = Scope(footing, footing.courses, delay, ideal.track.late + delay, holds)
        outcome = replanner.solve([scope], effort.limits(replanner.solver.work + _WORK, best.cost))
        met.update(dict.fromkeys(outcome.met))
        best = outcome if outcome.cost < best.cost else best
    if or_wait and not best.tracks and footing.flown is None:
        track, effort.fell_back = wait_for_a_gap(traffic, footing), True
        best = Outcome("feasible", (track,) if track else (), ())
    return replace(best, met=tuple(met))
