"""Describes each block of the language: its keys, the blocks inside it, and what its values name."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields

from taxidsl.domain.aircraft import WAKE_CLASSES, AircraftType, Engine, EnginePoint, TaxiMode
from taxidsl.domain.airport import RunwayEnd
from taxidsl.domain.draft import Pier, TrafficRequest
from taxidsl.domain.settings import Settings
from taxidsl.domain.tugs import Pool
from taxidsl.language import keys
from taxidsl.language.keys import Keys
from taxidsl.language.resolve import schedule_block
from taxidsl.language.syntax.tree import FLIGHT_KINDS

Sorts = Mapping[str, tuple[str, ...]]
ANY_KEY = ""
"""Stands for the keys of a `map`, which are the user's own."""


@dataclass(frozen=True)
class Block:
    """Describes one kind of block. Its keys' meanings are found under its `name`.

    `sorts` says what a key's value names, and `labels` what may follow the name of a `nested` block.
    """

    name: str = ""
    keys: Keys = field(default_factory=dict)
    defaults: Mapping[str, object] = field(default_factory=dict)
    sorts: Sorts = field(default_factory=dict)
    nested: Mapping[str, "Block"] = field(default_factory=dict)
    labels: tuple[str, ...] = ()


def _defaults(record: type) -> dict[str, object]:
    return {each.name: each.default for each in fields(record) if each.default is not MISSING}


def _usual(block: str) -> dict[str, object]:
    return {key: getattr(_USUAL.block(block), key, None) for key in keys.SETTING_BLOCKS[block]}


def _sorts(**sort_by_key: str) -> Sorts:
    return {key.rstrip("_"): tuple(sorts.split()) for key, sorts in sort_by_key.items()}


_USUAL = Settings()
_FIELD_SORTS = _sorts(
    aircraft="aircraft",
    from_="node runway",
    to="node runway",
    stand="node",
    runway="node runway",
    using="mode",
)
_MACHINE = Block("machine", keys.MACHINE)
_END = Block("end", keys.RUNWAY_END, _defaults(RunwayEnd), _sorts(entries="node", exits="node"))
_POINT = Block("at", keys.ENGINE_POINT, _defaults(EnginePoint))
_SECTIONS = {
    name: Block(
        name,
        known,
        sorts=_FIELD_SORTS if name == "defaults" else {},
        labels={"map": tuple(schedule_block.SECTIONS["columns"][1]), "keep": ()}.get(name, FLIGHT_KINDS),
    )
    for name, (_, known) in schedule_block.SECTIONS.items()
}
_GROUP_KEYS = {
    **keys.GROUP,
    "wake": keys.NAMES._replace(choices=WAKE_CLASSES),
    "kind": keys.NAMES._replace(choices=FLIGHT_KINDS),
}
_WAKE_GAPS = {key: _USUAL.wake.gap(*pair) for key, pair in keys.WAKE_GAPS.items()}

STATEMENTS = {
    block.name: block
    for block in (
        Block("airport", keys.AIRPORT),
        Block("node", keys.NODE),
        Block("stand", keys.STAND),
        Block("taxiway", keys.TAXIWAY),
        Block("runway", keys.RUNWAY, sorts=_sorts(nodes="node"), nested={"end": _END}),
        Block("engine", keys.ENGINE, _defaults(Engine) | {"exhaust": "separate"}, nested={"at": _POINT}),
        Block(
            "aircraft",
            keys.AIRCRAFT,
            _defaults(AircraftType),
            _sorts(engines="engine", mode="mode", aliases="aircraft"),
            {"apu": _MACHINE},
        ),
        Block(
            "mode",
            keys.TAXI_MODE,
            _defaults(TaxiMode) | {"engines": "all"},
            nested={"tug": _MACHINE, "apu": _MACHINE},
        ),
        Block("tugs", keys.TUGS, _defaults(Pool) | {"for": "departures"}, _sorts(mode="mode", for_="group")),
        Block("pier", keys.PIER, _defaults(Pier), _sorts(stands="node", for_="group")),
        Block(
            "configuration",
            keys.CONFIGURATION,
            {"from": "0:00"},
            _sorts(landing="runway node", takeoff="runway node"),
        ),
        Block(
            "group",
            _GROUP_KEYS,
            sorts=_sorts(aircraft="aircraft", flights="flight", stands="node", runways="runway"),
        ),
        Block("area", keys.AREA, sorts=_sorts(taxiways="taxiway", nodes="node")),
        Block("traffic", keys.TRAFFIC, _defaults(TrafficRequest)),
        Block(
            "flights",
            schedule_block.SCHEDULE,
            {"number_repeats": False},
            _sorts(stand_in="aircraft"),
            _SECTIONS,
        ),
        *(
            Block(name, known, _usual(name) | _WAKE_GAPS, _sorts(mode="mode"))
            for name, known in keys.SETTING_BLOCKS.items()
        ),
        *(
            Block(f"mode {name}", known, keys.action_values(_USUAL, name))
            for name, known in keys.ACTIONS.items()
        ),
    )
}


def of_statement(keyword: str, title: str) -> Block:
    return STATEMENTS.get(f"{keyword} {title}") or STATEMENTS.get(keyword) or Block()


def inside(outer: Block, name: str, label: str = "") -> Block:
    """Returns the kind of block that `name label { ... }` opens within `outer`."""
    if name == "map" and label in _FIELD_SORTS:
        return Block(sorts={ANY_KEY: _FIELD_SORTS[label]})
    return outer.nested.get(name) or Block()
