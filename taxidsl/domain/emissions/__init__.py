"""Thrust, engine curves, and what each taxiing action costs."""
