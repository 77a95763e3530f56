"""Plans by a file's own rules that change the objective, such as `all have priority 10`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Counts, Priority
from taxidsl.network.trajectory.demands import Demands, Surcharge
from taxidsl.network.trajectory.movement import PlacePrices
from taxidsl.rules.own import OwnRules

if TYPE_CHECKING:
    from taxidsl.compiler.formulation import Formulation

_NOWHERE = PlacePrices(np.zeros(1), np.zeros(1))


def place_cost(f: "Formulation") -> Any:
    """Returns the rows that make `placed` the extra cost of slowing and holding in a weighted place."""
    if not any(map(f.most_place_cost, f.movements)):
        return None
    routes = f.cases(lambda route: [route.place_prices or _NOWHERE])
    # A stage takes T[k + 1] − T[k] longer, so each T counts by how the price falls at it.
    losing_time = routes.total("T", lambda prices: -np.diff(prices.second, prepend=0.0))
    restarting = routes.total("share", lambda prices: prices.restart)
    elsewhere = routes.not_taken * routes.each(lambda movement, _: 2 * f.most_place_cost(movement))
    return routes.of_flight("placed") + elsewhere - losing_time - restarting >= 0


class Weighting(OwnRules):
    """Puts priorities into each flight's prices, and weighted places into the cost of each route."""

    forms = (Priority, Counts)
    families = (place_cost,)

    def demands(self, flight: Flight) -> Iterator[Demands]:
        for _, form in self.concerning(flight):
            if isinstance(form, Priority):
                yield Demands(priority=form.factor)
            else:
                yield Demands(surcharges=(Surcharge(self.area(form.place), form.substance, form.factor - 1),))
