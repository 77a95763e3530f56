"""Solving for some flights while the rest stand: solve, look for conflicts, add them, and solve again."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from taxidsl.model.compiled import Compiled
from taxidsl.model.export import write_model
from taxidsl.model.movement import Movement
from taxidsl.model.readback import tracks_of
from taxidsl.model.scope import Scope
from taxidsl.model.separation import Conflict
from taxidsl.model.slicing import slice_of
from taxidsl.model.solver import Limits, Solver, Status
from taxidsl.model.track import Track
from taxidsl.planning.conflicts import Conflicts
from taxidsl.planning.traffic import Traffic


@dataclass(frozen=True, eq=False)
class Outcome:
    """`tracks` are safe among themselves and in the traffic, or else empty. `met` stood in their way."""

    status: Status
    tracks: tuple[Track, ...]
    met: tuple[str, ...]
    objective: float = math.inf
    conflicts: Sequence[Conflict] = ()

    @property
    def cost(self) -> float:
        return sum(track.cost for track in self.tracks) if self.tracks else math.inf


class Replanner:
    """`to_compile` names the flights worth compiling along with those that a solve needs.

    `involved` collects the flights that have been solved for.
    """

    def __init__(
        self, traffic: Traffic, to_compile: Callable[[], Iterable[Movement]], merge: bool = True
    ) -> None:
        self.traffic, self._to_compile, self._merge = traffic, to_compile, merge
        self.solver = Solver()
        self._compiled: Compiled | None = None
        self.solves = 0
        self.involved: dict[str, None] = {}

    def solve(self, scopes: Sequence[Scope], limits: Limits, doubt_infeasible: bool = False) -> Outcome:
        """With a cutoff, "infeasible" is the usual answer, and is only checked if `doubt_infeasible`."""
        conflicts = Conflicts(self.traffic, scopes)
        conflicts.learn(conflicts.broken_by([guesses[0] for guesses in conflicts.guesses.values()]))
        compiled = self._covering([scope.movement for scope in scopes])
        self.involved.update(dict.fromkeys(conflicts.guesses))
        status: Status = "failed"
        while self.solver.work < limits.until:
            self.solves += 1
            piece = slice_of(compiled, scopes, conflicts.known(), self._merge)
            answer = self.solver.solve(piece, limits)
            if answer.status == "infeasible" and (doubt_infeasible or limits.cutoff == math.inf):
                # HiGHS's presolve has called feasible big-M programs infeasible.
                answer = self.solver.solve(piece, replace(limits, presolve=False))
            if answer.values is None:
                status = answer.status
                break
            tracks = tuple(tracks_of(compiled, piece, answer.values))
            broken = conflicts.broken_by(tracks)
            if not broken:
                return Outcome(
                    answer.status, tracks, tuple(conflicts.met), answer.objective, conflicts.known()
                )
            if not conflicts.learn(broken):
                break
        return Outcome(status, (), tuple(conflicts.met), conflicts=conflicts.known())

    def solve_alone(self, scope: Scope, limits: Limits) -> Track | None:
        """With the airport to itself."""
        compiled = self._covering([scope.movement])
        piece = slice_of(compiled, [scope], [], self._merge)
        values = self.solver.solve(piece, limits).values
        return None if values is None else tracks_of(compiled, piece, values)[0]

    def write(self, scopes: Sequence[Scope], limits: Limits, path: Path) -> None:
        """The program with every stage and every X, and with the conflicts that solving it runs into."""
        conflicts = self.solve(scopes, limits).conflicts
        compiled = self._covering([scope.movement for scope in scopes])
        write_model(compiled, slice_of(compiled, scopes, conflicts, merge=False), path)

    def _covering(self, movements: list[Movement]) -> Compiled:
        if self._compiled is None or any(movement not in self._compiled.aircraft for movement in movements):
            self._compiled = None  # free the old matrix first
            self._compiled = Compiled(list(dict.fromkeys([*movements, *self._to_compile()])))
        return self._compiled
