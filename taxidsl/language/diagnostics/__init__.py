"""Collects the diagnostics of a reading, lists their codes, and prints them."""
