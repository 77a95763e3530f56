"""A seeded, believable day of flights for any airport."""

from taxidsl.traffic.day import Day, Wishes, generate

__all__ = ["Day", "Wishes", "generate"]
