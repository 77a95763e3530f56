"""Engines that are off for taxiing have to warm up before the take-off."""

from typing import TYPE_CHECKING, Any

from taxidsl.rules.rule import Rule

if TYPE_CHECKING:
    from taxidsl.compiler.formulation import Formulation


def warm_up(f: "Formulation") -> Any:
    """A departure takes off only when the engines that it started last are warm."""
    return f.end >= f.each(lambda m: m.warm_up)


class WarmUp(Rule):
    families = (warm_up,)
