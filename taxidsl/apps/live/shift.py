"""A shift is one live run: it journals the lines that come in, plans, and sends the lines that go out."""

import math
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace

from taxidsl.apps.live.checkpoints import Checkpoint, Checkpoints
from taxidsl.apps.live.lines import Line, Message, lines_of, parse
from taxidsl.apps.live.tower import Tower
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.formats.journal import Journal, Record
from taxidsl.planner import Update
from taxidsl.planner.windows import EventError
from taxidsl.prepare.checks.rule_hours import refuse_endless_waits

_UNHURRIED = 0.5
"""The search meets its first deadline only after this share of a window's seconds."""


class Shift:
    """Runs the planner behind its journal. `faults` counts the events that met a fault in taxidsl."""

    def __init__(
        self,
        scenario: Scenario,
        journal: Journal | None,
        send: Callable[[Line], None],
        checkpoints: Checkpoints | None = None,
    ) -> None:
        refuse_endless_waits(scenario)
        self.planner, self._journal, self.send = Tower(scenario), journal, send
        self._checkpoints = checkpoints
        self._taken = 0  # how many of the journal's records the planner has been given
        self._ids: set[str] = set()
        self._lines = self.faults = 0

    def open(self, now: float = -math.inf) -> None:
        """Replays the journal from its checkpoint, catches up with `now`, and sends the clearances."""
        records = self._journal.records if self._journal else []
        if self._checkpoints and (checkpoint := self._checkpoints.read(now)):
            self.planner.exact.resume(checkpoint.state)
            self._taken, self.faults = checkpoint.records, checkpoint.faults
            self._ids = {entry.id for entry in records[: self._taken] if entry.id is not None}
            if self._taken:  # it may have been written on the way to that record's time
                self._catch_up(records[self._taken - 1].now)
        for entry in records[self._taken :]:
            self._take(entry)
            self._catch_up(entry.now)
        self._catch_up(now)
        now = self.planner.now
        events = sum(entry.event is not None for entry in records)
        self.send({"type": "ready", "time": now if math.isfinite(now) else None, "recovered": events})
        for line in lines_of(self.planner.standing()):
            self.send(line)

    def receive(self, line: bytes, now: float | None) -> None:
        """Acts on a line at the wall clock's `now`. Without that, the line's own time moves the clock."""
        self._lines += 1
        if not line.strip():
            return
        present = max(self.planner.now, 0.0) if now is None else now
        try:
            message = parse(line, present)
        except ValueError as error:
            self.send({"type": "error", "line": self._lines, "message": str(error)})
            return
        if message.event is not None:
            self._accept(message, max(message.time, self.planner.now) if now is None else now)
        elif now is None:
            self.advance_to(message.time)

    def advance_to(self, now: float) -> None:
        due = self.planner.next_time
        if self._journal and due is not None and due <= now:
            entry = Record(now, time.time())
            self._journal.append(entry)
            self._take(entry)
        self._send_updates(now)

    def finish(self) -> Plan:
        """Plans all that is left at once, and returns the whole plan."""
        self._checkpoints = None  # the journal knows nothing of this, and a restart goes on from before it
        for update in self._steps(math.inf):
            for line in lines_of(update):
                self.send(line)
        return self.planner.plan()

    def _accept(self, message: Message, now: float) -> None:
        assert message.event is not None
        named = {} if message.id is None else {"id": message.id}
        receipt: Line = {"type": "accepted", "line": self._lines, **named}
        if message.id in self._ids:
            self.send(receipt | {"repeated": True})
            return
        entry = Record(now, time.time(), replace(message.event, time=max(message.time, now)), message.id)
        if self._journal:
            self._journal.append(entry)
        self.send(receipt)
        self._take(entry)
        self._send_updates(now)

    def _take(self, entry: Record) -> None:
        self._taken += 1
        if entry.event is not None:
            self.planner.submit(entry.event)
        if entry.id is not None:
            self._ids.add(entry.id)

    def _send_updates(self, now: float) -> None:
        for update in self._steps(now):
            for line in lines_of(update):
                self.send(line)
        self.planner.advance_to(now)

    def _catch_up(self, now: float) -> None:
        for _ in self._steps(now):
            pass  # the clearances that still stand are sent afterwards
        self.planner.advance_to(now)

    def _steps(self, until: float) -> Iterator[Update]:
        """Yields the update of each step that is due by `until`.

        A fault at one event is shown and the run goes on, or else its journal would stop every restart.
        """
        while (due := self.planner.next_time) is not None and due <= until:
            work, began = time.process_time(), time.monotonic()
            try:
                update = self.planner.step()
            except EventError as fault:
                self.faults += 1
                traceback.print_exception(fault)
                self.send({"type": "error", "message": str(fault)})
            else:
                assert update is not None
                self._keep(time.process_time() - work, time.monotonic() - began)
                yield update

    def _keep(self, work: float, seconds: float) -> None:
        """Writes a checkpoint if one is due, or if a deadline may have cut the last window short.

        No replay would match such a window, so it is kept before it is sent.
        """
        allowed = self.planner.exact.seconds_per_window
        was_hurried = allowed is not None and seconds >= _UNHURRIED * allowed
        if not self.planner.is_exact:
            return  # a restart goes on from the last checkpoint, with the rest of the journal
        if self._checkpoints and (self._checkpoints.is_due_after(work) or was_hurried):
            self._checkpoints.write(Checkpoint(self._taken, self.faults, self.planner.exact.saved()))
