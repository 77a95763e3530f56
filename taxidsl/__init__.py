"""Model an airport's ground movement, and plan it for the least emissions.

The names in `__all__` are the Python API. The solver stack is imported only when something plans.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from taxidsl.apps.api import Result, compile, event, load, loads, plan, read_plan, simulate, verify
    from taxidsl.apps.api.planner import Planner
    from taxidsl.domain.diagnostic import InputError

__all__ = [
    "InputError",
    "Planner",
    "Result",
    "compile",
    "event",
    "load",
    "loads",
    "plan",
    "read_plan",
    "simulate",
    "verify",
]

_HOMES = {"InputError": "domain.diagnostic", "Planner": "apps.api.planner"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'apps.api')}"), name)


def __dir__() -> list[str]:
    return __all__
