"""Rolling windows: admitting flights, finding conflicts, choosing whom to replan, and falling back."""

from taxidsl.planning.day import plan
from taxidsl.planning.planner import Planner, Update

__all__ = ["Planner", "Update", "plan"]
