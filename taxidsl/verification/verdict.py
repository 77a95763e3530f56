"""Describes what the verifier finds: breaches, lateness, and the verdict on the whole plan."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import InitVar, dataclass, field
from functools import cached_property

from taxidsl.domain.clock import clock
from taxidsl.domain.plan import Incident
from taxidsl.domain.text import as_lines, counted, visible
from taxidsl.verification import tolerance

OPERATIONAL_CODES = {
    "runway-conflict": "runway conflict",
    "wake": "wake gap",
    "wingtip": "wingtip",
    "runway-hold": "runway hold",
    "runway-distance": "runway distance",
    "stand": "stand conflict",
    "reversal": "runway reversal",
}
"""What `Verdict.operational_breaches` counts, with the word for one."""


@dataclass(frozen=True, slots=True)
class Breach:
    """A broken rule. `place` is a node, a segment, a taxiway or a runway; a total has no place or time.

    `rule` is the breach's code, such as `head-on`. `under` is the name by which an incident can excuse it:
    the registry's, such as `separation`, or `missing`. Nothing excuses a breach that has none.
    It `overstays` if the flight entered a place while that was allowed, and was still there when it was not.
    """

    rule: str
    flights: tuple[str, ...]
    place: str
    time: float | None
    message: str
    under: str = field(default="", compare=False)
    overstays: bool = field(default=False, compare=False, repr=False)

    def is_excused_by(self, incident: Incident) -> bool:
        if not self.under or self.under not in incident.rules or set(self.flights) != set(incident.flights):
            return False
        if self.under == "speed":  # a sighting explains how the flight got there, and not how it goes on
            return self.time is not None and self.time <= incident.time + tolerance.TIME
        return True

    def __str__(self) -> str:
        when = clock(self.time) if self.time is not None and math.isfinite(self.time) else ""
        parts = (when, " and ".join(self.flights), self.place and f"at {self.place}")
        about = " ".join(filter(None, parts))
        return visible(f"breach[{self.rule}]: {about}{': ' if about else ''}{self.message}")


@dataclass(frozen=True, slots=True)
class Lateness:
    """A flight that is `seconds` past its slot's tolerance or its landing time. `cause` is the plan's."""

    flight: str
    seconds: float
    message: str
    cause: str = ""

    def __str__(self) -> str:
        return visible(f"late: {self.flight} {self.message}" + (f": {self.cause}" if self.cause else ""))


class Caution(str):
    """A caution is a sentence. One that is about a moment also has its `time`, `node` and `flights`."""

    time: float | None = None
    node: str = ""
    flights: tuple[str, ...] = ()

    def about(self, time: float, node: str, flights: Iterable[str]) -> "Caution":
        """Returns the same sentence with its moment and place."""
        placed = Caution(self)
        placed.time, placed.node, placed.flights = time, node, tuple(flights)
        return placed


@dataclass(frozen=True)
class Verdict:
    """What the verifier found in a plan, judged by these `rules`.

    `notes` say what was taken on the plan's word. `cautions` say what is amiss and yet breaks no rule.
    """

    breaches: tuple[Breach, ...]
    late: tuple[Lateness, ...] = ()
    flights: int = 0
    period: tuple[float | None, float | None] = (None, None)
    notes: tuple[str, ...] = ()
    incidents: tuple[Incident, ...] = ()
    cautions: tuple[str, ...] = ()
    rules: str = "paper"
    count_operational: InitVar[Callable[[], Mapping[str, int]]] = dict
    try_unasked: InitVar[Callable[[], str]] = str

    def __post_init__(
        self, count_operational: Callable[[], Mapping[str, int]], try_unasked: Callable[[], str]
    ) -> None:
        # These are no fields, so that a verdict stays plain data.
        vars(self).update(count_operational=count_operational, try_unasked=try_unasked)

    @cached_property
    def unasked(self) -> str:
        """Returns a sentence on what the operational settings that the file leaves off would forbid."""
        sentence: str = vars(self)["try_unasked"]()
        return sentence

    @cached_property
    def operational_breaches(self) -> Mapping[str, int]:
        """Returns, by code, how many breaches the operational rules would add to those of the paper's."""
        counts: Mapping[str, int] = vars(self)["count_operational"]()
        return counts

    @property
    def ok(self) -> bool:
        return not self.breaches

    @property
    def unexcused(self) -> tuple[Breach, ...]:
        """Returns the breaches that none of the plan's `incidents` names by both its rule and its flights."""
        return tuple(breach for breach in self.breaches if not any(map(breach.is_excused_by, self.incidents)))

    def _outcome(self) -> str:
        found = counted(len(self.breaches), "breach", "breaches") if self.breaches else "no rule is broken"
        late = f", {len(self.late)} late" if self.late else ""
        judged = f"{counted(self.flights, 'flight')} {period_text(self.period)}"
        rules = "operational rules" if self.rules == "operational" else "the paper's rules"
        return f"{'OK' if self.ok else 'REJECTED'}: {judged}, {found}{late} ({rules})"

    def __repr__(self) -> str:
        return f"<Verdict {self._outcome()}>"

    def __str__(self) -> str:
        cautions = (f"caution: {caution}" for caution in self.cautions)
        notes = (f"note: {note}" for note in self.notes)
        closing = self._outcome()
        unseen = [f"caution: {words}"] if (words := operational_caution(self)) else []
        return as_lines([*map(str, self.breaches), *map(str, self.late), *cautions, *unseen, *notes, closing])


def operational_caution(verdict: Verdict) -> str:
    """Returns a sentence on what the operational rules would forbid in the plan, or else nothing.

    Where they hold already, it speaks of those of their settings that are off.
    """
    counts = verdict.operational_breaches
    found = ", ".join(counted(counts[code], one) for code, one in OPERATIONAL_CODES.items() if code in counts)
    how = "turn them on with `planning { rules: operational }` or --rules operational"
    return f"the operational rules would forbid {found}; {how}" if found else verdict.unasked


def period_text(period: tuple[float | None, float | None]) -> str:
    words = zip(("from", "to" if period[0] is not None else "before"), period, strict=True)
    limits = [f"{word} {clock(time)}" for word, time in words if time is not None and math.isfinite(time)]
    return " ".join(limits) or "over the whole schedule"
