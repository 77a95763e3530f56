"""What the controller asks of the planner, which works on as if crews were exact."""

from typing import Protocol

from taxidsl.domain.events import Event
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.state import PlannerState


class Adviser(Protocol):
    """A `Planner` is one, and its methods say what each of these does."""

    def fork(self) -> tuple[PlannerState, Candidates, Traffic]: ...

    def get_ready(self) -> None: ...

    def submit(self, event: Event) -> None: ...

    def advance_to(self, time: float) -> object: ...

    def intended(self, flight: str) -> Trajectory | None: ...

    def tug_of(self, flight: str) -> str | None: ...
