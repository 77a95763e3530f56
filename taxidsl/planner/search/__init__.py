"""The ways of solving a window: one flight at a time, small groups, or all with a proof."""
