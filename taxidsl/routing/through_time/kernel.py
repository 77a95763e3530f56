"""Running the search's loops as they are, or compiled."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_LOOPS: list[Callable[..., Any]] = []


def kernel(function: Function) -> Function:
    """Mark a function that uses only numbers and arrays, and allocates nothing."""
    _LOOPS.append(function)
    return function


@cache
def compiled(function: Callable[..., Any]) -> Any:
    """The same function, with the same results. It is compiled at its first call, and kept on disk."""
    import numba
    from numba.extending import register_jitable

    options: dict[str, Any] = {"_nrt": False}  # without counting references, calls cost next to nothing
    while _LOOPS:
        register_jitable(**options)(_LOOPS.pop())
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    version = zlib.crc32(sources)

    def entry(*arguments: Any) -> Any:
        # numba's cache watches only this file and what the function closes over.
        return function(*arguments) if version >= 0 else 0

    try:
        return numba.njit(cache=True, **options)(entry)
    except RuntimeError:  # there is nowhere to keep it
        return numba.njit(**options)(entry)
