"""Plans by a file's own rules of the form `all keep below 8 kt in pier_D`."""

from collections.abc import Iterator
from functools import cached_property

from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import KeepBelow
from taxidsl.network.trajectory.demands import Demands, SpeedLimit
from taxidsl.rules.own import OwnRules


class SpeedLimits(OwnRules):
    """Keeps speed limits by lengthening each route's timetable, on which the rows of rule 2 rest."""

    forms = (KeepBelow,)

    def demands(self, flight: Flight) -> Iterator[Demands]:
        return (Demands(speed_limits=(self._limits[rule.name],)) for rule, _ in self.concerning(flight))

    @cached_property
    def _limits(self) -> dict[str, SpeedLimit]:
        limits = {}
        for rule in self.stated:
            assert isinstance(rule.form, KeepBelow)
            shares = self.area(rule.form.place).shares
            steps = frozenset(step for step, (first, last) in shares.items() if first < last)
            limits[rule.name] = SpeedLimit(steps, rule.form.speed)
        return limits
