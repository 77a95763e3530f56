"""Rolling windows, over one state that can be saved and restored whole."""

from taxidsl.planning.day import plan
from taxidsl.planning.planner import Planner, Update

__all__ = ["Planner", "Update", "plan"]
