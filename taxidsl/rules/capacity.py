"""Plans by a file's own rules of the form `at most 2 of all in pier_D`."""

from collections.abc import Hashable, Iterator

from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import AtMost, Hours
from taxidsl.rules.claims import Claim
from taxidsl.rules.own import OwnRules
from taxidsl.rules.rule import Detour


class Capacity(OwnRules):
    forms = (AtMost,)

    def claims(self, flight: Flight) -> Iterator[Claim]:
        for rule, form in self.concerning(flight):
            yield Claim(self.name, rule.name, "use", "inside", self.area(form.place))

    def capacity(self, resource: Hashable) -> int | None:
        return self._form(resource).count

    def hours(self, resource: Hashable) -> Hours | None:
        return self.named(resource).hours

    def detours(self, flight: Flight) -> Iterator[Detour]:
        return (Detour(self.area(form.place).steps, routes=1) for _, form in self.concerning(flight))

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        return f"{other} ({self.excuse(mine, theirs, other)})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        form = self._form(mine.resource)
        return f"rule {mine.resource} allows at most {form.count} in {form.place.name}"

    def _form(self, resource: Hashable) -> AtMost:
        form = self.named(resource).form
        assert isinstance(form, AtMost)
        return form
