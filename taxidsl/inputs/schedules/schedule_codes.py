"""These are the codes of the diagnostics that only a schedule can give."""

ERRORS = (
    "bad-schedule",
    "bad-mapping",
    "unknown-sheet",
    "missing-column",
    "repeated-column",
    "bad-row",
    "missing-cell",
    "bad-kind",
    "ambiguous-time",
)

WARNINGS = ("skipped-rows", "unused-column", "empty-schedule", "guessed-encoding", "doubtful-mapping")

NOTES = (
    "schedule-summary",
    "known-source",
    "guessed-column",
    "unread-column",
    "stand-in",
    "first-midnight",
    "changed-stand",
    "joined-rows",
    "repeated-flight",
)
