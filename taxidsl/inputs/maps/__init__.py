"""Other formats into a Scenario: a reader for each gives a Survey, and `repair` makes an Airport of it."""
