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

    @property
    def cost(self) -> float:
        return sum(track.cost for track in self.tracks) if self.tracks else math.inf


class Replanner:
    """`to_compile` names the flights worth compiling along with those that a solve needs."""

    def __init__(
        self, traffic: Traffic, to_compile: Callable[[], Iterable[Movement]], merge: bool = True
    ) -> None:
        self.traffic, self._to_compile, self._merge = traffic, to_compile, merge
        self._solver = Solver()
        self._compiled: Compiled | None = None
        self.solves = 0
        self.last_solved: tuple[Sequence[Scope], Sequence[Conflict]] | None = None

    def solve(
        self,
        scopes: Sequence[Scope],
        limits: Limits,
        rounds: float = math.inf,
        doubt_infeasible: bool = False,
    ) -> Outcome:
        """With a cutoff, "infeasible" is the usual answer, and is only checked if `doubt_infeasible`."""
        conflicts = Conflicts(self.traffic, scopes)
        conflicts.learn(conflicts.broken_by([guesses[0] for guesses in conflicts.guesses.values()]))
        compiled = self._covering([scope.movement for scope in scopes])
        while rounds > 0:
            rounds -= 1
            self.solves += 1
            piece = slice_of(compiled, scopes, conflicts.known(), self._merge)
            answer = self._solver.solve(piece, limits)
            if answer.status == "infeasible" and (doubt_infeasible or limits.cutoff == math.inf):
                # HiGHS's presolve has called feasible big-M programs infeasible.
                answer = self._solver.solve(piece, replace(limits, presolve=False))
            if answer.values is None:
                return Outcome(answer.status, (), tuple(conflicts.met))
            tracks = tracks_of(compiled, piece, answer.values)
            broken = conflicts.broken_by(tracks)
            if not broken:
                self.last_solved = scopes, conflicts.known()
                return Outcome(answer.status, tuple(tracks), tuple(conflicts.met), answer.objective)
            if not conflicts.learn(broken):
                break
        return Outcome("failed", (), tuple(conflicts.met))

    def solve_alone(self, scope: Scope, limits: Limits) -> Track | None:
        """With the airport to itself."""
        compiled = self._covering([scope.movement])
        piece = slice_of(compiled, [scope], [], self._merge)
        values = self._solver.solve(piece, limits).values
        return None if values is None else tracks_of(compiled, piece, values)[0]

    def write(self, scopes: Sequence[Scope], conflicts: Sequence[Conflict], path: Path) -> None:
        compiled = self._covering([scope.movement for scope in scopes])
        write_model(compiled, slice_of(compiled, scopes, conflicts, merge=False), path)

    def _covering(self, movements: list[Movement]) -> Compiled:
        if self._compiled is None or any(movement not in self._compiled.aircraft for movement in movements):
            self._compiled = None  # free the old matrix first
            self._compiled = Compiled(list(dict.fromkeys([*movements, *self._to_compile()])))
        return self._compiled
