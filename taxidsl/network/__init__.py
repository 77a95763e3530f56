"""The airport without traffic: legal moves, what an aircraft can reach, its routes, and turnarounds."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from taxidsl.network.router import Router

__all__ = ["Router"]


def __getattr__(name: str) -> Any:
    """Imports the router on first use, since it needs scipy and the rules, which import this package."""
    if name != "Router":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from taxidsl.network.router import Router

    return Router
