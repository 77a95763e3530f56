"""How often a plan breaks the rules that have a price. That is allowed, and worth knowing."""

from collections import defaultdict
from collections.abc import Iterator

from taxidsl.verification import avoiding, stops
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import counted


def preference_notes(flown: FlownPlan) -> Iterator[str]:
    priced = [rule for rule in flown.scenario.own_rules if rule.price is not None]
    if not priced:
        return
    payers: dict[str, list[str]] = defaultdict(list)
    for movement in flown.movements:
        for rule, _ in (*avoiding.lapses(flown, movement), *stops.lapses(flown, movement)):
            payers[rule.name].append(movement.id)
    for rule in priced:
        paid = payers[rule.name]
        broken = f"is broken {counted(len(paid), 'time')}, by {counted(len(set(paid)), 'flight')}"
        yield f"rule {rule.name}, a preference, {broken if paid else 'is never broken'}"
