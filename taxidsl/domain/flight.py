"""One movement over the ground."""

from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["departure", "arrival", "tow"]

OPEN = ""
"""A stand, runway or type that the schedule leaves to be assigned. No loaded scenario has one."""


@dataclass(frozen=True, slots=True)
class Flight:
    """`time` is when a departure or tow is ready, or when an arrival leaves the runway.

    An arrival's `origin` and a departure's `destination` name a node or, failing that, a runway.
    `mode` names a way of taxiing, and `after` the movement that brings this aircraft to its stand.
    `registration` and `airline` come from a schedule, and serve only to assign stands.
    """

    id: str
    kind: Kind
    aircraft: str
    origin: str
    destination: str
    time: float
    slot: float | None = None
    mode: str | None = None
    after: str | None = None
    registration: str | None = field(default=None, compare=False, repr=False)
    airline: str | None = field(default=None, compare=False, repr=False)
