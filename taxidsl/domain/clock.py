"""Reads and writes times of day, which are counted in seconds from the first midnight."""

import re

_TIME = re.compile(r"0*([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")


def seconds_of(text: str) -> float:
    """Returns the seconds that `H:MM` or `H:MM:SS` stands for. Raises `ValueError` for any other text."""
    match = _TIME.fullmatch(text.strip())
    if match is None:
        raise ValueError(f"{text!r} is not a time such as 8:00 or 08:15:30")
    hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return 3600 * hours + 60 * minutes + seconds


def clock(seconds: float) -> str:
    """Returns the time as `HH:MM:SS`, to the nearest second. The hours run on past midnight."""
    minutes, second = divmod(round(abs(seconds)), 60)
    hour, minute = divmod(minutes, 60)
    return f"{'-' if round(seconds) < 0 else ''}{hour:02d}:{minute:02d}:{second:02d}"
