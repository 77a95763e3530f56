"""Running the search's loops as they are, or compiled."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_LOOPS: list[Callable[..., Any]] = []
# Without counting references to arrays, a call costs next to nothing.
_OPTIONS: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Mark a function that uses only numbers and arrays, and allocates nothing."""
    _LOOPS.append(function)
    return function


@cache
def compiled(function: Callable[..., Any]) -> Any:
    """The same function, with the same results. It is compiled at its first call, and kept on disk."""
    import numba
    from numba.extending import register_jitable

    while _LOOPS:
        register_jitable(**_OPTIONS)(_LOOPS.pop())
    # numba's cache watches only the function's own file, so its name there has to stand for the others.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ += f"_{zlib.crc32(sources):08x}"
    try:
        return numba.njit(cache=True, **_OPTIONS)(named)
    except RuntimeError:  # there is nowhere to keep it
        return numba.njit(**_OPTIONS)(named)
