"""The codes of the findings that take knowledge of airports."""

ERRORS = ("no-route",)

WARNINGS = (
    "unreachable-slot",
    "close-slots",
    "close-exits",
    "closed-route",
    "tight-turnaround",
    "occupied-stand",
    "unused-node",
    "unused-stand",
    "cut-off",
    "dead-end",
    "crossing-segments",
    "runway-crossing",
    "off-runway",
    "repeated-segment",
    "coincident-nodes",
    "unit-slip",
    "thin-separation",
)
