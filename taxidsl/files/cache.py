"""Keeps a slow result among the package's bytecode, where Python keeps its own compiled files."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path
from typing import TypeVar, cast

from taxidsl.files.disk import replacing

Result = TypeVar("Result")


def cached(name: str, made_from: bytes, make: Callable[[], Result]) -> Result:
    """Returns what `make` returns, from the cache if that holds it for the same `made_from`.

    A cache that is missing, damaged or cannot be written costs only time.
    """
    path = Path(cache_from_source(__file__)).with_suffix(f".{name}")
    with suppress(OSError):
        seal, _, pickled = path.read_bytes().partition(b"\n")
        if seal == _seal(made_from, pickled):
            return cast(Result, pickle.loads(pickled))
    result = make()
    pickled = pickle.dumps(result)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            scratch.write_bytes(_seal(made_from, pickled) + b"\n" + pickled)
    return result


def _seal(made_from: bytes, pickled: bytes) -> bytes:
    return hashlib.sha256(made_from + pickled).hexdigest().encode()
