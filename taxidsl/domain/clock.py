"""Times of day: seconds from the first midnight."""

import re


def seconds_of(text: str) -> float:
    """Read `H:MM` or `H:MM:SS`. Raises `ValueError`."""
    match = re.fullmatch(r"([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?", text.strip())
    if match is None:
        raise ValueError(f"{text!r} is not a time such as 8:00 or 08:15:30")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return float(3600 * hours + 60 * minutes + seconds)


def clock(seconds: float) -> str:
    """`HH:MM:SS` to the nearest second, running on past midnight."""
    minutes, second = divmod(round(abs(seconds)), 60)
    hour, minute = divmod(minutes, 60)
    return f"{'-' if round(seconds) < 0 else ''}{hour:02d}:{minute:02d}:{second:02d}"
