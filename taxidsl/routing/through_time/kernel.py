"""Running the search's loops as they are, or compiled."""

from collections.abc import Callable
from functools import cache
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
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # there is nowhere to keep it
        return numba.njit(**options)(function)
