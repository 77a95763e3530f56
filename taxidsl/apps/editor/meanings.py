"""A sentence on each statement and each key, for hovering and completing."""

from taxidsl.apps.editor.block_kinds import Block
from taxidsl.domain.flight import DETAILS
from taxidsl.domain.marks import marked
from taxidsl.domain.settings import Settings
from taxidsl.language.keys import SETTING_BLOCKS, WAKE_GAPS

_SETTINGS = {block: Settings().block(block) for block in SETTING_BLOCKS}

STATEMENTS = {
    "airport": "Names the airport, and says where it lies.",
    "include": "Reads another file, by a path from this one.",
    "allow": "Accepts the warnings and notes that have these codes.",
    "flights": "Reads flights from a schedule.",
    "node": "A point of the taxiways.",
    "stand": "A node at which aircraft park.",
    "taxiway": "Joins nodes by straight segments: `<->` is two-way, and `->` one-way.",
    "runway": "A runway's two ends, and the nodes at which it is entered and left.",
    "engine": "An engine's fuel flow and emission indices, at two or more thrusts.",
    "aircraft": "A new aircraft type, or a change to one that is built in.",
    "mode": "A way of taxiing. The names taxi, hold, breakaway and turn set the emission model instead.",
    "departure": "A flight from a stand to a runway.",
    "arrival": "A flight from a runway to a stand.",
    "tow": "An aircraft that is towed from one stand to another.",
    "closure": "Closes a taxiway or a runway for a time.",
    "event": "A change that the planner learns of at this time, and no sooner.",
    "scenario": "What differs from the rest of the file, for `taxidsl compare`.",
    "remove": "In a scenario, takes away something that the file has.",
    "traffic": "More or fewer flights than the schedule has.",
    "group": "Names some of the flights, for a rule, a pier or a pool of tugs.",
    "area": "Names a part of the airport, for a rule.",
    "tugs": "A pool of tugs, which tow the flights that save most.",
    "pier": "The stands to assign to an airline or a group.",
    "configuration": "The runways to assign, from a time on.",
    "rule": "A rule of your own, which every plan keeps.",
    **{block: (record.__doc__ or "").partition("\n")[0] for block, record in _SETTINGS.items()},
}

_RUNWAY_USE = marked(_SETTINGS["runways"], str)
_FIELDS = {
    "id": "the flight's name",
    "airline": "the airline, which is put before a bare flight number",
    "origin": "the airport that a leg leaves",
    "destination": "the airport that a leg comes to",
    "first_date": "the first date of a timetable's period",
    "last_date": "the last date of a timetable's period",
    "weekdays": "the days of the week on which it flies",
    "kind": "whether it is a departure, an arrival or a tow",
    "aircraft": "the aircraft type",
    "from": "the stand, node or runway where it begins",
    "to": "the stand, node or runway where it ends",
    "time": "the time at which it is ready, or leaves the runway",
    "stand": "the stand",
    "runway": "the runway",
    "date": "the date",
    "year": "the year",
    "month": "the month",
    "day": "the day of the month",
    **{detail.word: detail.meaning for detail in DETAILS.values()},
    "registration": "the aircraft's registration, which pairs its flights",
    "gate": "the gate, near which a stand is assigned",
}
_KEYS = {
    "airport": {
        "origin": "The latitude and longitude of (0 m, 0 m).",
        "credit": "Whose map this is. Reports and exports show it.",
    },
    "node": {"exit_speed": "The speed at which a landing leaves the runway here."},
    "stand": {
        "max_wingspan": "The widest aircraft that may park here. Without it, any may.",
        "pushback": "How long a pushback from here takes. Without it, the one in `stands` holds.",
    },
    "taxiway": {
        "max_speed": "The speed limit on these segments. Without it, each type's own holds.",
        "max_wingspan": "The widest aircraft that may use these segments. Without it, any may.",
    },
    "runway": {
        "from": "One end of the runway.",
        "to": "The other end of the runway.",
        "nodes": "The nodes at which it is entered, left or crossed.",
        "end": "The nodes and the threshold of one direction.",
        **{key: f"{said} Without it, the one in `runways` holds." for key, said in _RUNWAY_USE.items()},
    },
    "end": {
        "entries": "Where take-offs in this direction may enter. Without it, at any of the runway's nodes.",
        "exits": "Where landings in this direction may leave. Without it, at any of the runway's nodes.",
        "displaced": "How far from this end the landing threshold lies.",
    },
    "engine": {
        "rated_thrust": "The full thrust of one engine.",
        "bypass_ratio": "The bypass ratio, for the estimate of particulates.",
        "exhaust": "Whether the bypass air joins the exhaust, for the estimate of particulates.",
        "at": "The fuel flow and the emission indices at this share of the rated thrust.",
    },
    "at": {
        "fuel": "One engine's fuel flow at this thrust.",
        "smoke": "The smoke number, from which particulates are estimated.",
        "nvPM": "The measured soot for each kilogram of fuel. It counts under `emissions { nvPM: on }`.",
    },
    "machine": {"fuel": "Its fuel flow while it runs."},
    "aircraft": {
        "engines": "How many engines it has, and which, as in 2 x 8CM051.",
        "takeoff_mass": "Its mass as a departure.",
        "landing_mass": "Its mass as an arrival or a tow.",
        "wingspan": "It has to fit stands and taxiways, and clear other wings. Without it, any will do.",
        "length": "From nose to tail, for the stands' `clearance`. Without it, its mass gives an estimate.",
        "max_speed": "Its top speed on a straight segment.",
        "min_speed": "The least speed at which it rolls, rather than holds.",
        "turn_speed": "Its top speed in a turn.",
        "turn_rate": "How quickly it changes its heading.",
        "acceleration": "How quickly it gains speed.",
        "deceleration": "How quickly it brakes.",
        "wake": "Its wake class. Without it, the take-off mass decides.",
        "recat": "Its class under RECAT-EU. Without it, the take-off mass and the wingspan decide.",
        "takeoff_distance": "The runway that it must have to take off. Without it, an estimate holds.",
        "landing_distance": "The runway that it must have to land. Without it, an estimate holds.",
        "takeoff_estimate": "The runway that it should have to take off. A shorter one is only a warning.",
        "landing_estimate": "The runway that it should have to land. A shorter one is only a warning.",
        "hold_flow": "What all its engines are known to burn while it stands. Without it, the model decides.",
        "taxi_flow": "What all its engines are known to burn while it rolls. Without it, the model decides.",
        "start_up_HC": "The hydrocarbons of starting its engines. Without it, the take-off mass decides.",
        "mode": "Its way of taxiing. Without it, the one in `planning` holds.",
        "aliases": "Other names for this type.",
        "apu": "The fuel flow and the emission indices of its APU on the stand.",
    },
    "mode": {
        "engines": "How many engines run: a number, or a share such as 50 %.",
        "warm_up": "How long the other engines idle before take-off.",
        "cool_down": "How long the other engines idle after landing.",
        "max_speed": "The top speed in this way of taxiing. Without it, each type's own holds.",
        "tug": "The fuel flow and the emission indices of the tug.",
        "apu": "The fuel flow and the emission indices of the APU while under way.",
    },
    "mode taxi": {
        "friction": "The rolling resistance, as a share of the weight. It sets the thrust for rolling."
    },
    "mode hold": {"thrust": "The share of the rated thrust while an aircraft stands."},
    "mode breakaway": {
        "full_after": "A hold of this length costs a whole break-away, and a shorter one a part."
    },
    "mode turn": {
        "thrust": "The share of the rated thrust in a turn.",
        "above": "A change of heading of more than this is a turn.",
        "at_most": "No aircraft turns more sharply than this.",
    },
    "tugs": {
        "count": "How many tugs there are.",
        "mode": "The way of taxiing of a towed flight.",
        "for": "The group of flights that they may tow.",
        "coupling": "How long a tug is busy before a flight starts.",
        "uncoupling": "How long a tug is busy after a flight ends.",
        "speed": "The speed of an empty tug.",
        "margin": "The time to spare between two jobs, when they are chosen.",
    },
    "pier": {
        "stands": 'Its stands. A name in quotes may be a pattern, such as "D*".',
        "airlines": "The flights whose names begin with one of these codes park here.",
        "for": "The flights of this group park here.",
        "exclusive": "Whether all other flights are kept off these stands.",
    },
    "configuration": {
        "landing": "The runways that landings are given.",
        "takeoff": "The runways that take-offs are given.",
        "from": "When it begins. It holds until the next one does.",
    },
    "group": {
        "wake": "The flights of these wake classes.",
        "aircraft": "The flights of these types.",
        "kind": "The flights of these kinds.",
        "flights": 'The flights with these names. A name in quotes may be a pattern, such as "KL*".',
        "stands": "The flights that leave or go to these stands.",
        "routes": "The flights whose `via` is one of these.",
        "runways": "The flights that land on these runways or take off from them.",
    },
    "area": {
        "taxiways": "The segments of these taxiways.",
        "nodes": "These nodes, and the segments between them.",
        "corners": "All pavement inside this polygon.",
    },
    "traffic": {
        "growth": "The share by which the arrivals and departures grow, or shrink if it is negative.",
        "seed": "The same seed gives the same flights.",
    },
    "flights": {
        "sheet": "The workbook's sheet. Without it, the only one that has flights is read.",
        "zone": "The time zone of the airport, such as Europe/Amsterdam.",
        "written_in": "The time zone of the table's own times, such as UTC, if it is not the airport's.",
        "encoding": "The encoding of a CSV file, such as gbk. Without it, it is guessed.",
        "time_format": "What a time that is one number means. Minutes and seconds count from midnight.",
        "turnarounds": "Whether a row's arrival and departure are one aircraft's, and not two lists.",
        "day": "The date of the first midnight, and of times that have no date.",
        "dates": "The date to read, or the first and the last.",
        "airport": "The code of the airport whose flights are to be read.",
        "stand_in": "The type that is taken where a row's is unknown or missing.",
        "day_starts": "A time before this belongs to the next day.",
        "date_order": "Whether 01/02 is in February or in January. Without it, the rows have to show that.",
        "number_repeats": "Whether a second KL1 becomes KL1.2, instead of being an error.",
        "columns": "Which column holds each field.",
        "defaults": "What to take for an empty cell or an absent column.",
        "offsets": "A duration to add to each time.",
        "map": "Values of a field to replace with others.",
        "keep": "Tests of a column that a row has to pass.",
    },
    "columns": {key: f"The column that holds {said}." for key, said in _FIELDS.items()},
    "defaults": {key: f"For a row that does not give {said}." for key, said in _FIELDS.items()},
    "offsets": {key: f"This is added to {said}." for key, said in _FIELDS.items()},
    "keep": {
        "is": "The cell is one of these.",
        "is_not": "The cell is none of these.",
        "contains": "The cell contains one of these.",
        "excludes": "The cell contains none of these.",
        "same_as": "The cell equals the one in this other column.",
        "for": "The tests apply only to flights of this kind.",
        "filled": "Whether the cell has to be filled, or empty.",
    },
    **{block: marked(record, str) for block, record in _SETTINGS.items()},
}
_KEYS["wake"] |= {
    key: f"The least time from a {ahead} take-off to a {after} one."
    for key, (ahead, after) in WAKE_GAPS.items()
}
_FOR_ANY_SUBSTANCE = {
    **dict.fromkeys(("at", "machine", "constants"), "The mass of {} for each kilogram of fuel."),
    "objective": "The weight of {}.",
    "typical": "A flight's usual {}. Without it, it is worked out from the flights.",
}


def meaning_of(block: Block, key: str) -> str:
    general = _FOR_ANY_SUBSTANCE.get(block.name, "").format(key.replace("_", " "))
    return _KEYS.get(block.name, {}).get(key, general)
