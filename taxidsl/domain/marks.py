"""A record puts these marks on its fields, to say how files state them.

A mark stands in the field's `Annotated` type, or under "marks" in its metadata.
The readers and writers of JSON and of .tx text go by these marks, so a field is declared in one place.
"""

from dataclasses import dataclass, fields
from enum import Enum, auto
from typing import Annotated, Any, NamedTuple, TypeVar


class Mark(Enum):
    SECONDS = auto()
    MILLISECONDS = auto()
    """The value is in seconds, and JSON gives it to the millisecond."""
    TIME_OF_DAY = auto()
    """The value is in seconds from the first midnight, and JSON may also give it as `H:MM`."""
    NAME = auto()
    """The text cannot be empty."""
    ALWAYS = auto()
    """JSON states the field even if it has its default value."""
    MAY_BE_ABSENT = auto()
    """The field has no default, but is empty if JSON leaves it out."""
    UNJUDGED = auto()
    """A value of the wrong shape is skipped, since another planner may use the key for something else."""


Seconds = Annotated[float, Mark.SECONDS]
RoundedSeconds = Annotated[float, Mark.MILLISECONDS]
TimeOfDay = Annotated[float, Mark.TIME_OF_DAY]
Name = Annotated[str, Mark.NAME]


@dataclass(frozen=True)
class Called:
    """Files call the field by this word, and not by its name."""

    word: str


class Key(NamedTuple):
    """This says what a key of a .tx block holds, and which values are possible at all.

    `holds` is a dimension, or one of: number, whole number, name, names, switch, time, point, points,
    engines (`2 x NAME`), running (`1` or `50 %`). The bounds are in SI, and are wide on purpose: a value that
    is merely unlikely is for `check` to warn about. `units` are those that the writer picks from, and
    `choices` the names allowed.
    """

    holds: str
    low: float = 0.0
    high: float = 0.0
    units: str = ""
    choices: tuple[str, ...] = ()
    or_zero: bool = False


NAME, SWITCH = Key("name"), Key("switch")
WAIT = Key("duration", 0, 86_400, "s min")
SHARE = Key("share", 0, 1, "%")
SIZE = Key("length", 0.01, 1e6, "m")
SEED = Key("whole number", 0, 2**53)

Sort = TypeVar("Sort")


def marked(record: Any, sort: type[Sort]) -> dict[str, Sort]:
    """Returns the record's marks of this class, each under the name of the field that has it."""
    return {
        field.name: mark
        for field in fields(record)
        for mark in field.metadata.get("marks") or getattr(field.type, "__metadata__", ())
        if isinstance(mark, sort)
    }
