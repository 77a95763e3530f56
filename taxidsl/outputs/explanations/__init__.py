"""Why a flight taxis as it does: its clearance, the time that it loses, and whom it gives way to."""
