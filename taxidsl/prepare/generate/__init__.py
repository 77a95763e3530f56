"""A seeded, believable day of flights for any airport."""

from taxidsl.prepare.generate.day import Day, Wishes, generate

__all__ = ["Day", "Wishes", "generate"]
