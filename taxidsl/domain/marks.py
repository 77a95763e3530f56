"""The marks that a record puts on its fields, with `Annotated`, to say how files state them.

The readers and writers of JSON and of .tx text go by these marks, so a field is declared in one place.
"""

from dataclasses import dataclass, fields
from enum import Enum, auto
from typing import Annotated, Any, TypeVar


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


Sort = TypeVar("Sort")


def marked(record: Any, sort: type[Sort]) -> dict[str, Sort]:
    """Returns the record's marks of this class, each under the name of the field that has it."""
    return {
        field.name: mark
        for field in fields(record)
        for mark in getattr(field.type, "__metadata__", ())
        if isinstance(mark, sort)
    }
