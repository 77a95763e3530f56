"""Rolling windows, over one state that can be saved and restored whole."""

from taxidsl.planner.day import plan
from taxidsl.planner.updates import Update
from taxidsl.planner.windows import Planner

__all__ = ["Planner", "Update", "plan"]
