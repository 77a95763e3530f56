"""Finds the credit for a map in the comments of a file that an early importer wrote."""

import re
from collections.abc import Iterable

from taxidsl.language.syntax.tree import Source

# The first release's importers wrote a credit only as a comment: after their first sentence, and up to a
# bare `#`. These are all the openings that they had, so that no other comment passes for a credit.
_OPENINGS = "Map data © OpenStreetMap|X-Plane airport data|A FlightGear ground network|A file in the GM"
_HEADING = re.compile(r"(?:[ \t]*(?:#.*)?\n)*+")
_IMPORTED = re.compile(r"^# Imported by taxidsl from(?: .*)?\n(?:# .*\S.*\n){1,60}", re.MULTILINE)
_CREDIT = re.compile(rf"^# (?:{_OPENINGS})(?s:.*)", re.MULTILINE)


def credit_in_comments(sources: Iterable[Source]) -> str:
    """Returns the credits in the opening comments of those files that `taxidsl import` wrote."""
    credits = []
    for source in dict.fromkeys(sources):
        heading = _HEADING.match(source.text)
        imported = heading and _IMPORTED.search(heading[0])
        if imported and (credit := _CREDIT.search(imported[0])):
            credits.append(" ".join(line.removeprefix("#").strip() for line in credit[0].splitlines()))
    return " ".join(dict.fromkeys(credits))
