"""Crews who fly what they are told, each in their own way."""

from taxidsl.simulation.day import fly, plan_day, rehearse

__all__ = ["fly", "plan_day", "rehearse"]
