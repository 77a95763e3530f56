"""A checkpoint is a file beside a journal that spares a restart the replay. Without it, only time is lost."""

import hashlib
import json
import math
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import visible
from taxidsl.files.disk import write_text
from taxidsl.outputs.formats.journal import Journal, Record
from taxidsl.planner.snapshot import SnapshotWriter, read_snapshot

# A checkpoint is due after this many seconds of planning, and this many times what writing one takes.
LEAST_WORK = 1.0
WORK_PER_WRITING = 20.0

_OPENING = '{"checkpoint": '


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """The planner had this `state` after the journal's first `records`, and had met this many `faults`."""

    records: int
    faults: int
    state: dict[str, Any]


class Checkpoints:
    """Reads and writes a journal's checkpoint. Only a run with the same code and scenario `key` uses it."""

    def __init__(self, journal: Journal, scenario: Scenario, key: str) -> None:
        self.path = journal.path.with_name(f"{journal.path.name}.checkpoint")
        self._journal, self._scenario, self._made_with = journal, scenario, [key, _code_digest()]
        self._writer = SnapshotWriter()
        self._work = 0.0
        self._writings = (0.0, 0.0)  # the last two, as one alone may have met the garbage collector
        self._has_failed = False

    def read(self, start: float) -> Checkpoint | None:
        """Returns the checkpoint, if replaying the journal and going on to `start` would pass through it."""
        try:
            if not self.path.is_file():
                return None
            first, _, rest = self.path.read_bytes().partition(b"\n")
            if first != _first_line(rest).encode():
                return None
            heading, _, snapshot = rest.partition(b"\n")
            about = json.loads(heading)
            records = about["records"]
            if about["made_with"] != self._made_with or about["journal"] != self._journal.digest(records):
                return None
            state = read_snapshot(snapshot, self._scenario)
            if state["now"] > _reach(self._journal.records, records, start):
                return None
            return Checkpoint(records, int(about["faults"]), state)
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return None

    def is_due_after(self, seconds: float) -> bool:
        """Counts these seconds of planning, and returns whether enough have passed for a checkpoint."""
        self._work += seconds
        return self._work >= max(LEAST_WORK, WORK_PER_WRITING * min(self._writings))

    def write(self, checkpoint: Checkpoint) -> None:
        """Writes the checkpoint. A failure is reported once, and the run goes on."""
        began = time.process_time()
        about = {
            "made_with": self._made_with,
            "records": checkpoint.records,
            "journal": self._journal.digest(checkpoint.records),
            "faults": checkpoint.faults,
        }
        try:
            self._spare_another_file()
            rest = f"{json.dumps(about)}\n{self._writer.text_of(checkpoint.state)}\n"
            write_text(self.path, f"{_first_line(rest.encode())}\n{rest}")
        except (OSError, TypeError) as error:
            if not self._has_failed:
                reason = getattr(error, "strerror", None) or error
                note = f"note: cannot write {self.path}: {reason}; a restart will replay the journal"
                print(visible(note), file=sys.stderr)
            self._has_failed = True
        self._work, self._writings = 0.0, (self._writings[1], time.process_time() - began)

    def _spare_another_file(self) -> None:
        if self.path.is_file():
            with self.path.open("rb") as file:
                if _OPENING.encode().startswith(file.read(len(_OPENING))):
                    return
        if self.path.exists():
            raise FileExistsError(0, "something else has that name")


def _first_line(rest: bytes) -> str:
    return f'{_OPENING}"{hashlib.sha256(rest).hexdigest()}"}}'


def _reach(records: Sequence[Record], taken: int, start: float) -> float:
    """Returns the time up to which a replay plans when it has `taken` only that many records."""
    last = records[taken - 1].now if taken else -math.inf
    return max(last, records[taken].now if taken < len(records) else start)


def _code_digest() -> str:
    """Returns a hash of taxidsl's source, since two commits of one version may keep different states."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
