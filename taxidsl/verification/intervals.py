"""Judges the rules of the form `B keep T behind A`."""

from collections.abc import Iterator

from taxidsl.domain.own_rules import KeepBehind, OwnRule
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.runway_times import RunwayMoment, too_close
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for rule in flown.scenario.own_rules:
        if isinstance(rule.form, KeepBehind):
            yield from _too_soon(flown, rule, rule.form)


def _too_soon(flown: FlownPlan, rule: OwnRule, form: KeepBehind) -> Iterator[Breach]:
    leaders = {m.id for m in flown.movements if form.leaders.has(m.flight, m.performance.aircraft)}
    followers = {m.id for m in flown.movements if rule.concerns(m.flight, m.performance.aircraft)}

    def needed(first: RunwayMoment, second: RunwayMoment) -> float:
        return form.seconds if first.movement.id in leaders and second.movement.id in followers else 0.0

    return too_close(flown, "interval", needed, form.seconds, f"by rule {rule.name}")
