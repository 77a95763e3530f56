"""What events do to the schedule and to the standing plans."""
