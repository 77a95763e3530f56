"""These are the limits on a schedule's size. Each is far above a real airport's day."""

FILE_BYTES = 32 * 2**20
UNPACKED_BYTES = 200 * 2**20
ROWS = 200_000
CELLS = 10_000_000
HEADER_WITHIN = 50
"""The header is among this many rows that are not empty."""
