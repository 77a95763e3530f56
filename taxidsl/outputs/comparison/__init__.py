"""The figures of a study: each scenario's run beside the baseline's, for a day or for a year."""
