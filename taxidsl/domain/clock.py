"""Times of day: seconds from the first midnight."""


def clock(seconds: float) -> str:
    """`HH:MM:SS` to the nearest second, running on past midnight."""
    minutes, second = divmod(round(abs(seconds)), 60)
    hour, minute = divmod(minutes, 60)
    return f"{'-' if round(seconds) < 0 else ''}{hour:02d}:{minute:02d}:{second:02d}"
