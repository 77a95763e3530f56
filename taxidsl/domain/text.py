"""Helps to word messages, and keeps text from outside harmless in a terminal and in a .tx file."""

import re
from collections.abc import Iterable

HIDDEN = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]",
)
"""This matches controls, line breaks, marks that reorder text, and halves of surrogate pairs."""


def visible(text: str) -> str:
    """Returns the text with each hidden character spelt out, as in `<U+001B>`."""
    return HIDDEN.sub(lambda match: f"<U+{ord(match.group()):04X}>", text)


class Lines(str):
    """This text is safe to print as it is: none of its line ends came from a user's file."""

    __slots__ = ()


def as_lines(lines: Iterable[str]) -> Lines:
    """Joins lines for a terminal, so that no name within one can start another or send an escape."""
    return Lines("\n".join(map(visible, lines)))


def either(choices: list[str]) -> str:
    """Returns the choices joined as in `a, b or c`."""
    return " or ".join(filter(None, [", ".join(choices[:-1]), *choices[-1:]]))


def brief(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
