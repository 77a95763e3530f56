"""The journal of a live run puts every accepted event on disk before the event is acknowledged."""

import hashlib
import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.events import Event
from taxidsl.domain.marks import Seconds
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.formats.event_json import STORED_EVENT
from taxidsl.outputs.formats.json_codec import Codec

FORMAT = 1
_FIRST_LINE = b'{"journal":'
_CODEC = Codec({Event: STORED_EVENT})


@dataclass(frozen=True, slots=True)
class Record:
    """The planner was given `event`, if any, and brought up to `now`, at the Unix time `wall`."""

    now: Seconds
    wall: Seconds
    event: Event | None = None
    id: str | None = None


class Journal:
    """Opens and locks a journal file for appending. `records` holds what earlier runs wrote in it."""

    def __init__(self, path: Path, scenario: Scenario) -> None:
        self.path, self._file = path, path.open("a+b")
        self._digests: list[bytes] = []
        try:
            _lock(self._file, path)
            self.records = self._read(_fingerprint(scenario), scenario.airport.name)
        except BaseException:
            self._file.close()
            raise

    def append(self, entry: Record) -> None:
        self._write(_CODEC.write(Record, entry))

    def digest(self, records: int) -> str:
        """Returns a hash of the file up to the end of that many records. It may raise `IndexError`."""
        return self._digests[records].hex()

    def close(self) -> None:
        self._file.close()

    def _write(self, fields: dict[str, Any]) -> None:
        line = json.dumps(fields).encode()
        self._file.write(line + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())
        self._take_in(line)

    def _take_in(self, line: bytes) -> None:
        before = self._digests[-1] if self._digests else b""
        self._digests.append(hashlib.sha256(before + line).digest())

    def _read(self, fingerprint: str, airport: str) -> list[Record]:
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")
        if not _FIRST_LINE.startswith((lines[0] if lines else torn)[: len(_FIRST_LINE)]):
            raise self._error(1, "this is not a journal", "name a new file, or the journal of an earlier run")
        records = [self._parse(line, number, fingerprint) for number, line in enumerate(lines, start=1)]
        # A last line without its end was cut off by the kill, and so was never acknowledged.
        self._file.truncate(self._file.tell() - len(torn))
        for line in lines:
            self._take_in(line)
        if not lines:
            self._write({"journal": FORMAT, "airport": airport, "scenario": fingerprint})
        return [entry for entry in records if entry is not None]

    def _parse(self, line: bytes, number: int, fingerprint: str) -> Record | None:
        try:
            fields = json.loads(line)
            if number > 1:
                entry: Record = _CODEC.read(Record, fields)
                return entry
        except (ValueError, RecursionError) as error:
            raise self._error(number, f"this line is damaged: {error}", "mend it, or remove it") from None
        if fields.get("journal") != FORMAT:
            raise self._error(1, f"this journal has format {fields.get('journal')}", "upgrade taxidsl")
        if fields.get("scenario") != fingerprint:
            hint = "restart with the same file and options, or name a new journal"
            raise self._error(1, "this journal belongs to another airport, or to other flights", hint)
        return None

    def _error(self, line: int, message: str, hint: str) -> InputError:
        return InputError([Diagnostic("bad-journal", message, Span(str(self.path), line), hint)])


def _fingerprint(scenario: Scenario) -> str:
    """Returns a hash of the airport's, nodes' and flights' names, which is the same in every release."""
    names = [scenario.airport.name, sorted(scenario.airport.nodes), sorted(scenario.flights_by_id)]
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:16]


def _lock(file: BinaryIO, path: Path) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OSError(0, "another run is using this journal", str(path)) from None
