"""Rule 2: the time on a segment lies between what the top speed and the lowest speed give."""

from typing import TYPE_CHECKING, Any

from taxidsl.rules.rule import Rule

if TYPE_CHECKING:
    from taxidsl.compiler.formulation import Formulation

_BRISK = 0.7


def top_speed(f: "Formulation") -> Any:
    """No stage is quicker than the timetable, with the hold and the lag after it (Eqs. 22 to 26)."""
    return f.slowing >= 0


def lowest_speed(f: "Formulation") -> Any:
    """No stage is slower than its segment allows at the lowest speed (Eq. 27)."""
    return f.slowing - f.of_chosen_steps(f.steps.slack) <= 0


class Speed(Rule):
    families = (top_speed, lowest_speed)

    def lowest_pace(self) -> float:
        """Discourages crawling, which burns less than a stop but which no controller would ask for."""
        return _BRISK if self.scenario.operational and self.settings.planning.holding else 0.0
