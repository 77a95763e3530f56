"""Compiles the planner's inner loops with numba, and keeps them in a cache that may fail without harm."""

import inspect
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_LOOPS: list[Callable[..., Any]] = []
_WORTH_COMPILING = 8_000
"""So much work takes Python about as long as it takes to load the compiled loops."""
_WORK_PER_FLIGHT = 200


def kernel(function: Function) -> Function:
    """Marks a function that numba may compile. It uses only numbers and arrays, and allocates nothing.

    Compiling takes longer for each array that is handed on, so many columns make one array of records.
    """
    _LOOPS.append(function)
    return function


@cache
def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Returns a function with the same results, which is compiled or loaded from disk at its first call."""
    return _Compiled(function)


class _Compiled:
    """Calls numba's version of a function, and guards numba's cache of it with a checksum.

    numba would run damaged machine code, and it misses a change to a function or a number in another file.
    So its files are deleted unless they and the source match the checksum.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        import numba
        from numba.extending import register_jitable

        options = _options()
        while _LOOPS:
            register_jitable(**options)(_LOOPS.pop())
        self._name, self._is_recorded = function.__name__, False
        self._call = self._uncached = numba.njit(**options)(function)
        with suppress(RuntimeError, OSError):  # there is no folder that can be written to
            cached = numba.njit(cache=True, **options)(function)
            sources = sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
            numbers = [each for each in function.__globals__.values() if isinstance(each, int | float)]
            self._source = b"".join(path.read_bytes() for path in sources) + repr(numbers).encode()
            self._record = Path(cached.stats.cache_path, f"{self._name}.checksum")
            if not self._is_sound():
                for path in self._files():
                    path.unlink(missing_ok=True)
            self._call = cached

    def __call__(self, *arguments: Any) -> Any:
        if self._call is self._uncached:
            return self._call(*arguments)
        try:
            result = self._call(*arguments)
        except Exception:  # a fault that is not the cache's is raised again below
            with suppress(OSError):
                self._record.unlink()
            self._call = self._uncached
            return self._call(*arguments)
        if not self._is_recorded:  # each loop is always called with the same types, so it is compiled once
            self._is_recorded = True
            with suppress(OSError):
                if not self._is_sound():
                    self._record.write_bytes(self._checksum())
        return result

    def _is_sound(self) -> bool:
        return self._record.exists() and self._record.read_bytes() == self._checksum()

    def _files(self) -> list[Path]:
        return sorted(self._record.parent.glob(f"*{self._name}*.nb[ci]"))

    def _checksum(self) -> bytes:
        return b"%08x" % zlib.crc32(self._source + b"".join(path.read_bytes() for path in self._files()))


@cache
def _options() -> dict[str, Any]:
    """Returns the options that have numba inline every call, count no references and write no C wrappers.

    They make the loops many times as fast and change no result. Some are undocumented, so they are tried.
    """
    import numba

    options: dict[str, Any] = {"forceinline": True, "_nrt": False, "no_cfunc_wrapper": True}
    try:
        numba.njit("void()", **options)(lambda: None)
    except Exception:
        return {}
    return options


class _Compiling:
    """Hands out loops: as they are at first, and compiled once this process's `work` makes that worth it.

    Compiling takes seconds the first time, and loading the result most of one. A unit of work is a label of
    the search through time, or whatever takes as long. The results are the same either way.
    """

    def __init__(self) -> None:
        self.work = 0

    def expect(self, flights: int) -> None:
        """Has the loops compiled from the start, if planning so many flights is likely to be worth it."""
        if flights * _WORK_PER_FLIGHT >= _WORTH_COMPILING:
            self.work += _WORTH_COMPILING

    @property
    def is_on(self) -> bool:
        return self.work >= _WORTH_COMPILING

    def __call__(self, loop: Function) -> Function:
        return cast(Function, compiled(loop)) if self.is_on else loop


compiling = _Compiling()
