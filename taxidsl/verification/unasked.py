"""Counts what a plan would break if its file gave the settings that are off until it asks for them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from taxidsl.domain.text import counted
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import Breach


class _Setting(NamedTuple):
    """The `rule` of the registry is tried with `value`, which a file gives as `written`."""

    block: str
    key: str
    value: object
    written: str
    rule: str
    one_breach: str


_SETTINGS = (
    _Setting("wake", "scheme", "icao", "icao", "wake_scheme", "wake gap"),
    _Setting("runways", "reversal", 300.0, "5 min", "reversal", "runway reversal"),
    _Setting("stands", "clearance", 4.5, "4.5 m", "parked", "parked-aircraft conflict"),
)


def unasked_caution(
    flown: FlownPlan, judge_of: Callable[[str], Callable[[FlownPlan], Iterator[Breach]]]
) -> str:
    """Returns a sentence on what the settings that are off would forbid, or else nothing."""
    counts, remedies = [], []
    for setting in _SETTINGS:
        if getattr(getattr(flown.scenario.settings, setting.block), setting.key) is not None:
            continue
        trial = replace(
            flown, scenario=flown.scenario.with_settings(setting.block, **{setting.key: setting.value})
        )
        if pairs := {frozenset(breach.flights) for breach in judge_of(setting.rule)(trial)}:
            counts.append(counted(len(pairs), setting.one_breach))
            remedies.append(f"`{setting.block} {{ {setting.key}: {setting.written} }}`")
    if not counts:
        return ""
    return f"rules that are off would forbid {', '.join(counts)}; turn them on with {' and '.join(remedies)}"
