"""Legal routes between a flight's ends: the fastest, the candidates, or why there is none."""

from taxidsl.network.router import Router

__all__ = ["Router"]
