"""Turns statements into drafts of scenarios, with every name looked up and every value in SI units."""
