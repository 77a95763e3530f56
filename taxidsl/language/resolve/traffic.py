"""The `traffic` block, which grows or shrinks the flights."""

from dataclasses import dataclass, replace

from taxidsl.domain import limits
from taxidsl.domain.scenario import Scenario
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import read_block
from taxidsl.language.resolve.layout import Places
from taxidsl.language.syntax.document import having
from taxidsl.language.syntax.tree import Statement
from taxidsl.prepare.growth import copies, count_of, thinned


@dataclass(frozen=True, slots=True)
class Traffic:
    growth: float = 0.0
    seed: int = 0


def read_traffic(statements: list[Statement], base: Traffic, places: Places, findings: Findings) -> Traffic:
    block = tuple(item for statement in having(statements, "traffic") for item in statement.block)
    given = read_block(block, keys.TRAFFIC, "traffic", findings)
    places.update({("setting", f"traffic.{key}"): word.span for key, word in given.written.items()})
    return replace(base, **given.values)


def grown(scenario: Scenario, traffic: Traffic, places: Places, findings: Findings) -> Scenario:
    """A copy counts as written where its original is. The events of a dropped flight go with it."""
    if not traffic.growth or findings.errors:
        return scenario
    before, where = count_of(scenario.flights), scenario.place("setting", "traffic.growth")
    wanted = round(abs(traffic.growth) * before)
    if traffic.growth < 0:
        return replace(scenario, flights=thinned(scenario, wanted, traffic.seed)).with_own_events()
    if len(scenario.flights) + wanted > limits.FLIGHTS:
        findings.refuse(f"there are more than {limits.FLIGHTS:,} flights", where)
    added = copies(scenario, wanted, traffic.seed)
    if len(added) < wanted:
        message = f"the stands and runways have room for only {len(added):,} of {wanted:,} more flights"
        hint = f"grow by at most {100 * len(added) // before} %, or add stands"
        findings.error("no-room", message, where, hint)
    for flight, original in added:
        places["flight", flight.id] = scenario.place("flight", original.id)
    return replace(scenario, flights=(*scenario.flights, *(flight for flight, _ in added)))
