"""The codes of the language's diagnostics. A code never changes its meaning."""

from collections.abc import Mapping

from taxidsl.domain.diagnostic import Level
from taxidsl.inputs.schedules.schedule_codes import NOTES as SCHEDULE_NOTES
from taxidsl.inputs.schedules.schedule_codes import WARNINGS as SCHEDULE_WARNINGS

_ERRORS = {
    "missing-file": "A file does not exist.",
    "unreadable-file": "A file cannot be read, or is a folder, a pipe or a device.",
    "not-text": "A file is not text, or is damaged.",
    "too-large": "The input is past one of the limits.",
    "circular-include": "A file includes itself, directly or through others.",
    "syntax": "A statement does not have the form that its keyword calls for.",
    "unknown-statement": "A line begins with a word that is not a keyword.",
    "unclosed-block": "A `{` or `[` is never closed.",
    "bad-name": "A name is empty, is too long, or holds a control character.",
    "duplicate-name": "A name is defined twice.",
    "unknown-key": "A block has no such key.",
    "repeated-key": "A key is given twice, in one block or in two of the same kind.",
    "missing-key": "A block lacks a key that it needs, or an engine has fewer than two points.",
    "wrong-type": "A value has the wrong form, such as a name where a quantity belongs.",
    "missing-unit": "A quantity has no unit.",
    "unknown-unit": "There is no such unit.",
    "wrong-dimension": "A unit measures something else, such as seconds for a distance.",
    "bad-value": "A value is impossible, is not finite, or contradicts another.",
    "bad-time": "A time cannot be read.",
    "bad-point": "A latitude or longitude is missing, or lies far from the airport.",
    "missing-origin": "Metres and degrees are mixed, and the airport has no `origin`.",
    "unknown-node": "There is no such node, stand or runway.",
    "unknown-taxiway": "There is no such taxiway, or runway to close.",
    "unknown-engine": "There is no such engine.",
    "unknown-aircraft": "There is no such aircraft type.",
    "unknown-mode": "There is no such way of taxiing.",
    "unknown-flight": "There is no such flight.",
    "unknown-group": "There is no such group of flights.",
    "unknown-place": "There is no such area or taxiway for a rule to speak of.",
    "unknown-code": "`allow` names something that is not the code of a warning.",
    "self-loop": "A segment leads from a node to itself.",
    "zero-length": "Both ends of a segment or a runway are in the same place.",
    "bad-runway-end": "An `end` is not one of its runway's, or lists a node that is not on the runway.",
    "bad-flight": "A flight lacks its time, or has a part that its kind does not take.",
    "same-ends": "A flight begins and ends in the same place.",
    "slot-before-ready": "A slot is earlier than the flight's ready time.",
    "bad-after": "`after` names a movement that cannot have brought the aircraft to its stand.",
    "bad-closure": "A closure ends before it begins.",
    "bad-area": "An area's corners are fewer than three, or its outline crosses itself.",
    "bad-rule": "A rule has a part that its form does not take, or a pad or a direction that cannot be used.",
    "contrary-rules": "Two one-way rules send the same flights opposite ways at the same time.",
    "bad-scenario": "A scenario is named `baseline` or holds another, or `remove` stands outside one.",
    "bad-remove": "`remove` names something that is not there, or a sort that it cannot take away.",
    "still-used": "A scenario removes something that a flight, closure, event, area or rule still names.",
    "no-room": "The stands and runways have no room for as many more flights as `traffic` asks for.",
    "bad-sweep": "A sweep is empty, repeats a value or lists what does not fit, or a scenario has two.",
}

CODES: Mapping[str, tuple[Level, str]] = {code: ("error", meaning) for code, meaning in _ERRORS.items()}
"""Each code's level and meaning."""

NOTES = (
    *SCHEDULE_NOTES,
    "shared-stand",
    "changed-type",
    "runway-clash",
    "partly-one-way",
    "uncounted-fuel",
    "assigned",
)

ALLOWABLE = (
    *NOTES,
    *SCHEDULE_WARNINGS,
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
    "inside-strip",
    "short-runway",
    "repeated-segment",
    "coincident-nodes",
    "unit-slip",
    "thin-separation",
    "unmatched-name",
    "idle-rule",
)
"""What `allow` takes: every warning and note, with those of `checks`, which lies above this package."""
