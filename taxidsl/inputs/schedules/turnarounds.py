"""This module rejoins a turnaround that a sheet has split over several rows, where the aircraft is towed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import OPEN
from taxidsl.inputs.schedules.row_flights import RowFlight


def with_tows(entries: Sequence[RowFlight]) -> list[RowFlight]:
    """Returns the flights with each split turnaround rejoined.

    An aircraft that arrives at the moment at which it left, under the same id, has not flown. It was towed to
    the later row's stand. Without two stands to tow it between, the rows are one stay.
    """
    halves = {(entry.kind, *_id_and_time(entry)): entry for entry in entries}
    goes_on = {entry.inbound: entry for entry in entries if entry.inbound}
    resumed = {}
    for entry in entries:
        arrival = halves.get(("arrival", *_id_and_time(entry))) if entry.kind == "departure" else None
        if arrival and arrival.row is not entry.row and entry.inbound and arrival in goes_on:
            resumed[entry] = arrival
    later_parts = set(resumed.values())
    joined: list[RowFlight] = []
    for entry in entries:
        if entry not in later_parts and entry.inbound is None:
            joined.append(entry)
            inbound, leaving = entry, goes_on.get(entry)
            while leaving in resumed:
                arrival = resumed.pop(leaving)
                stands = leaving.values["origin"], arrival.values["destination"]
                if OPEN not in (stands[0].text, stands[1].text) and stands[0].text != stands[1].text:
                    values = {**leaving.values, "destination": stands[1]}
                    inbound = replace(leaving, kind="tow", values=values, inbound=inbound)
                    joined.append(inbound)
                leaving = goes_on[arrival]
            if leaving:
                joined.append(replace(leaving, inbound=inbound))
    # Rows that only resume each other, in a ring, have no first part to start from.
    return list(entries) if resumed else joined


def joined_rows(read: Sequence[RowFlight], joined: Sequence[RowFlight]) -> Iterator[Diagnostic]:
    """Yields a note that counts the rows which `with_tows` joined to an earlier one."""
    kept = set(joined)
    if later := [entry for entry in read if entry.kind == "arrival" and entry not in kept]:
        rows = len({entry.row.number for entry in read})
        message = (
            f"in {len(later):,} of the {rows:,} rows, an aircraft arrives at the moment at which it left, "
            "so its stay goes on"
        )
        hint = "it lands and takes off once; where the two rows have different stands, it is towed"
        yield Diagnostic("joined-rows", message, later[0].values["id"].span, hint, "note")


def _id_and_time(entry: RowFlight) -> tuple[object, ...]:
    return entry.values["id"].text, entry.time.date, entry.time.stamp.seconds


def changes_stand(entry: RowFlight) -> bool:
    """Returns whether a flight leaves from another stand than its inbound flight came to."""
    if entry.inbound is None:
        return False
    return len({entry.inbound.values["destination"].text, entry.values["origin"].text} - {OPEN}) > 1


def changed_stands(entries: Sequence[RowFlight]) -> Iterator[Diagnostic]:
    if moved := [entry for entry in entries if changes_stand(entry)]:
        message = (
            f"in {len(moved):,} of the turnarounds, the aircraft leaves from another stand than it came to"
        )
        hint = "the sheet has no time for the tow, so the two flights are planned apart, and the tow is not"
        yield Diagnostic("changed-stand", message, moved[0].values["origin"].span, hint, "note")
