"""How much of an airport is accepted. Each limit is several times what the largest airports need."""

from pathlib import Path

from taxidsl.inputs.maps.reading import refusal

MOST = {
    "points on taxiways": 50_000,
    "meetings of taxiways": 30_000,
    "junctions and bends": 6_000,
    "stands": 3_000,
    "pieces of runway": 1_000,
    "runways": 30,
}


def check_count(path: Path, what: str, count: int) -> None:
    if count > MOST[what]:
        message = f"this file has more than {MOST[what]:,} {what}"
        raise refusal(path, "too-large", message, hint="cut it down to one airport")
