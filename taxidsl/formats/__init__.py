"""The files that taxidsl reads and writes: plans, events and journals, and text read or written whole."""
