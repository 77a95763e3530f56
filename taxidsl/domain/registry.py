"""Lists the rules that a plan obeys.

Each name is a module of `taxidsl.rules`, which plans by the rule, and one of `taxidsl.verification`, which
judges it. The two share this list, and no code.
"""

RULES = (
    "route",
    "wingspan",
    "speed",
    "separation",
    "schedule",
    "warm_up",
    "crossings",
    "wake",
    "stands",
    "closures",
    "runways",
    "wingtips",
    "parked",
    "avoiding",
    "capacity",
    "speed_limits",
    "stops",
    "weighting",
    "wake_scheme",
    "reversal",
    "intervals",
    "allowed_runways",
    "full_length",
)
