"""A syntax tree into scenarios: every name looked up, and every value in SI."""
