"""The JSON files that taxidsl writes and reads back: plans, events and journals."""
