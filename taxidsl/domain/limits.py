"""Limits the size of the input. Each limit lies far above real use, and keeps a stray file from hanging."""

FILE_BYTES = 16 * 2**20
"""This limit is for a .tx file together with all that it includes."""

INCLUDE_DEPTH = 32
FILES = 1_000
NODES = 100_000
SEGMENTS = 200_000
FLIGHTS = 200_000
SCENARIOS = 1_000
RULES = 1_000
CORNERS = 1_000
DAYS = 400
NAME_LENGTH = 200
NESTING = 8
FINDINGS = 20_000
