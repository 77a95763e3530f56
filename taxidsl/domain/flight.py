"""A flight is one movement over the ground: a departure, an arrival or a tow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Literal, get_args, get_type_hints

from taxidsl.domain.marks import Called, Name, TimeOfDay, marked
from taxidsl.domain.text import either, with_article

Kind = Literal["departure", "arrival", "tow"]
OPEN = ""
"""A scheduled flight has this as its stand or its runway until one is assigned."""


@dataclass(frozen=True)
class Detail(Called):
    """This marks a field that a flight may leave out, which holds a time or a name.

    Its `word` is a keyword of .tx flights, which the files in grammar/ have to list, a schedule's column and
    a key of the `add` event. The editor shows its `meaning`. Only flights of these `kinds` may have it, and
    if it `can_change`, an event may give it another value.
    """

    meaning: str
    kinds: tuple[Kind, ...] = get_args(Kind)
    can_change: bool = False

    @property
    def restriction(self) -> str:
        """Returns a sentence such as "only a departure has a slot"."""
        return f"only {either([with_article(kind) for kind in self.kinds])} has {with_article(self.word)}"


@dataclass(frozen=True, slots=True)
class Flight:
    """`time` is when a departure or tow is ready, or when an arrival leaves the runway.

    An arrival's `origin` and a departure's `destination` name a node or, failing that, a runway.
    """

    id: Annotated[Name, Called("flight")]
    kind: Kind
    aircraft: Name
    origin: Annotated[Name, Called("from")]
    destination: Annotated[Name, Called("to")]
    time: Annotated[TimeOfDay, Called("start")]
    slot: Annotated[
        TimeOfDay | None, Detail("slot", "a departure's take-off time", ("departure",), can_change=True)
    ] = None
    mode: Annotated[Name | None, Detail("using", "the way of taxiing")] = None
    after: Annotated[
        Name | None, Detail("after", "the flight that brings the aircraft", ("departure", "tow"))
    ] = None
    ctot: Annotated[
        TimeOfDay | None,
        Detail("ctot", "a departure's calculated take-off time", ("departure",), can_change=True),
    ] = None
    via: Annotated[
        Name | None, Detail("via", "the route in the air", ("departure", "arrival"), can_change=True)
    ] = None

    @property
    def booked_takeoff(self) -> float | None:
        """Returns the flight's slot, or else its CTOT, if it has either."""
        return self.ctot if self.slot is None else self.slot

    @property
    def stand_end(self) -> str:
        """Returns the name of the field that holds an arrival's or a departure's stand."""
        return "destination" if self.kind == "arrival" else "origin"

    @property
    def runway_end(self) -> str:
        """Returns the name of the field that holds an arrival's or a departure's runway."""
        return "origin" if self.kind == "arrival" else "destination"

    def at_stand(self, stand: str) -> "Flight":
        return replace(self, destination=stand) if self.kind == "arrival" else replace(self, origin=stand)

    def on_runway(self, runway: str) -> "Flight":
        return replace(self, origin=runway) if self.kind == "arrival" else replace(self, destination=runway)

    def later_by(self, seconds: float) -> "Flight":
        """Returns the flight with every one of its times moved by these seconds."""
        times = {name: getattr(self, name) for name in ("time", *TIME_DETAILS)}
        return replace(self, **{name: time + seconds for name, time in times.items() if time is not None})


DETAILS: Mapping[str, Detail] = marked(Flight, Detail)
"""These are the fields that a flight may leave out, by name."""

TIME_DETAILS = tuple(name for name in DETAILS if get_type_hints(Flight)[name] == float | None)
"""These details hold a time of day. The others hold a name."""


def unfit_details(kind: Kind) -> list[str]:
    """Returns the details that this kind of flight cannot have.

    `after` is never among them, since it is judged together with the flight that it names.
    """
    return [name for name, detail in DETAILS.items() if kind not in detail.kinds and name != "after"]
