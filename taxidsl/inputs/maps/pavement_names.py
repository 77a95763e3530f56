"""This module recognises by name the pavement that is drawn like a runway or a stand, and is neither."""

import re

_HELICOPTER = re.compile(
    r"(?i)(?<![a-z])(?:h[eé]li(?:pad|port|strip|station|copt[a-zè]+|kopter\w*)?s?"
    r"|helo(?:pad)?s?|hubschrauber\w*|fato|tlof)(?![a-z])"
)
# H18/H36, 14H/32H, H1 or H alone
_HELICOPTER_END = re.compile(r"(?i)(?<![a-z0-9])(?:H[ -]?\d{1,2}[LCR]?|\d{1,2}[LCR]? ?H)(?![a-z0-9])|^H$")
_STOPWAY = re.compile(
    r"(?i)(?<![a-z])(?:stop[ _-]?way|blast[ _-]?pad|over[ _-]?run|clearway|resa|emas)(?![a-z])"
)


def is_for_helicopters(name: str) -> bool:
    return _HELICOPTER.search(name) is not None


def is_helicopter_strip(name: str) -> bool:
    """Returns whether a runway's name, such as H1, marks it as for helicopters. Do not ask it of a stand."""
    return is_for_helicopters(name) or _HELICOPTER_END.search(name) is not None


def is_stopway(name: str) -> bool:
    return _STOPWAY.search(name) is not None
