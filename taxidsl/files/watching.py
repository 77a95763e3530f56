"""Notes which files a piece of work read, and whether any has been saved since."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

Stamps = dict[Path, tuple[int, ...] | None]
"""A file that is not there has `None`, so that its coming is a change too."""

_noted: ContextVar[Stamps | None] = ContextVar("noted", default=None)


@contextmanager
def files_read() -> Iterator[Stamps]:
    """Yields a table that gains the stamp of each file that is read within the block."""
    stamps: Stamps = {}
    token = _noted.set(stamps)
    try:
        yield stamps
    finally:
        _noted.reset(token)


def note_reading(path: Path) -> None:
    """Notes a file's state. Call it before reading, so that a save in between counts as a change."""
    stamps = _noted.get()
    if stamps is not None and path not in stamps:
        stamps[path] = stamp_of(path)


def as_now(stamps: Stamps) -> Stamps:
    """Returns the present stamps of the same paths. Many editors save by putting a new file at the path."""
    return {path: stamp_of(path) for path in stamps}


def stamp_of(path: Path) -> tuple[int, ...] | None:
    """Returns figures that change whenever the file is saved, or `None` if it is not there."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
