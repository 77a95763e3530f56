"""This is the table of substances. Every key, column, row and layer that names one is made from it."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass
from typing import Literal, TypeVar


@dataclass(frozen=True, kw_only=True)
class Substance:
    """A plan states the mass of each substance, in its `unit`. `name` is its key in a .tx file.

    `usual` is the (low, high, unit) of its figure in a .tx file, outside which `check` suspects a slip. The
    writer uses that unit, or picks from `written_in`. `label` and `typeset` stand in for the name in a
    terminal and on a page. `decimals` is how finely the summary prints a total below a thousand.

    Only the substances that plan format 1 began with are `in_every_plan`. Stored plans lack any other.
    """

    name: str
    usual: tuple[float, float, str]
    unit: Literal["kg", "g"] = "g"
    written_in: str = ""
    label: str = ""
    typeset: str = ""
    decimals: int = 1
    in_every_plan: bool = False

    @property
    def key(self) -> str:
        """Returns its key in a plan file and in the exports, such as `NOx_g`."""
        return f"{self.name}_{self.unit}"

    @property
    def title(self) -> str:
        return self.label or self.name

    @property
    def units_per_kg(self) -> float:
        return 1000.0 if self.unit == "g" else 1.0


@dataclass(frozen=True, kw_only=True)
class ByThrust(Substance):
    """This substance's mass per kg of fuel depends on thrust, so an engine's `at` points each have an index.

    Unless it is `required`, a point may leave it out, and then has the index `otherwise`, in kg/kg. A new
    substance cannot be required, or stored engines would no longer load. `databank` is its heading in the
    ICAO databank, in g/kg, with `{}` for the mode.
    """

    required: bool = False
    otherwise: float = 0.0
    databank: str = ""


@dataclass(frozen=True, kw_only=True)
class ByFuel(Substance):
    """Each kg of fuel gives `ratio` kg of this substance, unless the file's `constants` say otherwise."""

    ratio: float


def _certified(name: str, low: float, high: float) -> ByThrust:
    """Returns the table's row for a gas that ICAO has measured for every engine."""
    heading = name + " EI {} (g/kg)"
    return ByThrust(name=name, usual=(low, high, "g/kg"), required=True, databank=heading, in_every_plan=True)


FUEL = Substance(
    name="fuel", usual=(0.001, 6, "kg/s"), unit="kg", label="Fuel", decimals=3, in_every_plan=True
)
TABLE: tuple[Substance, ...] = (
    FUEL,
    ByFuel(
        name="CO2",
        ratio=3.16,
        usual=(0.1, 4, "kg/kg"),
        unit="kg",
        typeset="CO₂",
        in_every_plan=True,
    ),
    _certified("NOx", 0.1, 100),
    _certified("CO", 0, 1500),
    _certified("HC", 0, 500),
    # Where a point leaves it out, `emissions.curves` estimates it from the smoke number.
    ByThrust(name="PM", usual=(0, 5, "g/kg"), written_in="mg/kg g/kg", decimals=3, in_every_plan=True),
    ByFuel(name="SOx", ratio=0.0012, usual=(0, 10, "g/kg"), in_every_plan=True),
)


def by_thrust() -> list[ByThrust]:
    return [substance for substance in TABLE if isinstance(substance, ByThrust)]


def by_fuel() -> list[ByFuel]:
    return [substance for substance in TABLE if isinstance(substance, ByFuel)]


def carried() -> list[Substance]:
    """Returns the substances that `Amounts` holds: fuel, and those that depend on the thrust."""
    return [FUEL, *by_thrust()]


Record = TypeVar("Record", bound=type)


def with_fields(defaults: Mapping[str, object], *, before: str = "") -> Callable[[Record], Record]:
    """Gives a class a field for each name, `before` one of its own or else last. It goes under `@dataclass`.

    A default of `dataclasses.MISSING` makes a field that has to be given.
    """

    def add(record: Record) -> Record:
        own = list(record.__annotations__.items())
        at = list(record.__annotations__).index(before) if before else len(own)
        added = [(name, float | None if default is None else float) for name, default in defaults.items()]
        record.__annotations__ = dict([*own[:at], *added, *own[at:]])
        for name, default in defaults.items():
            if default is not MISSING:
                setattr(record, name, default)
        return record

    return add
