"""Makes up a believable day of flights for any airport. The same seed gives the same day."""

from taxidsl.prepare.generate.day import Day, Wishes, generate

__all__ = ["Day", "Wishes", "generate"]
