"""Finds the files that ship with the package, and writes users' files safely."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from stat import S_ISREG
from tempfile import TemporaryDirectory

_PACKAGE = Path(__file__).resolve().parent.parent
_DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
_MOST_LINKS = 40


def shipped(folder: str) -> Path:
    """Returns the folder `grammar` or `airports`. A wheel has it in the package, and a checkout beside it."""
    installed = _PACKAGE / "_data" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder


def descriptor_of(path: Path) -> int | None:
    """Returns the number of the open file that a name such as /dev/stdout stands for, following links."""
    folders = {os.path.realpath(folder) for folder in _DESCRIPTOR_FOLDERS}
    for _ in range(_MOST_LINKS):
        if path.name.isascii() and path.name.isdigit() and os.path.realpath(path.parent) in folders:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def would_replace(path: Path) -> bool:
    """Returns whether writing to `path` would replace a file, rather than make one or add to a stream."""
    return str(path) != "-" and path.is_file() and descriptor_of(path) is None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path whose content reaches `path` only if the block ends well.

    A file is replaced. An open stream such as /dev/stdout is added to, since it may lead to a log.
    """
    try:
        descriptor = descriptor_of(path)
        with _in_place_of(path) if descriptor is None else _added_to(descriptor, path.name) as scratch:
            yield scratch
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


@contextmanager
def _added_to(descriptor: int, name: str) -> Iterator[Path]:
    os.fstat(descriptor)  # if it is closed, fail before a scratch file can take its number
    with TemporaryDirectory(prefix="taxidsl-") as folder:
        scratch = Path(folder, name)
        yield scratch
        append(descriptor, scratch.read_bytes())


def append(descriptor: int, data: bytes) -> None:
    """Adds all of `data` to an open stream. If that is a file and the disk fills, it is left as it was."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()  # what was printed earlier comes first
    before, written = os.fstat(descriptor), 0
    try:
        while written < len(data):
            written += os.write(descriptor, memoryview(data)[written:])
    except OSError:
        # Any other size means that somebody else has written too, and their lines must stay.
        if written and S_ISREG(before.st_mode) and os.fstat(descriptor).st_size == before.st_size + written:
            os.ftruncate(descriptor, before.st_size)
            os.lseek(descriptor, before.st_size, os.SEEK_SET)
        raise


@contextmanager
def _in_place_of(path: Path) -> Iterator[Path]:
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a pipe or a device such as /dev/null must not be replaced
        return
    target = path.resolve()
    scratch = target.with_name(f".{target.stem}.{os.getpid()}.part{target.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Writes all of `text` as UTF-8, or leaves `path` as it was."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8"))
