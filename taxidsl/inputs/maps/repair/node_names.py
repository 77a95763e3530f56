"""This module gives every node a name of its own."""

from collections import Counter
from collections.abc import Collection, Iterable

import networkx as nx

from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps.repair.map_graph import MapGraph


class Namer:
    """Hands out names that differ from each other and from those `taken`."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._counts: Counter[str] = Counter()

    def claim(self, name: str) -> bool:
        free = bool(name) and name not in self._taken
        self._taken.add(name)
        return free

    def numbered(self, stem: str) -> str:
        while True:
            self._counts[stem] += 1
            if self.claim(name := f"{stem}{self._counts[stem]}"):
                return name

    def unique(self, name: str) -> str:
        """Returns `name` the first time, and then `name-2`, `name-3` and so on."""
        self._counts[f"{name}-"] = max(1, self._counts[f"{name}-"])
        return name if self.claim(name) else self.numbered(f"{name}-")


def node_names(network: MapGraph, holds: Collection[int], notes: Notes) -> dict[int, str]:
    """Returns each node's name: a stand's own, or one like `06.S4` on a runway, `S4.hold`, `A.3` or `n7`."""
    # In a flight, a node called 24 would hide runway 24.
    reserved = {name for runway in network.runways for name in (runway.name, *runway.name.split("/"))}
    namer = Namer(reserved)
    given = {node: plain(stand.name) for node, stand in network.stand_at.items()}
    names = {node: name for node, name in given.items() if namer.claim(name)}
    changed = {
        node: namer.unique(f"stand_{name}" if name in reserved else name)
        for node, name in given.items()
        if name and node not in names
    }
    unnamed = {node: namer.numbered("stand.") for node, name in given.items() if not name}
    notes.repaired.name("stands renamed because a stand or a runway had the name", changed.values())
    notes.assumed.count("stands with no name, called stand.1 and so on", len(unnamed))
    names |= changed | unnamed
    # Depth first, so that numbers mostly rise along a taxiway.
    for node in (node for node in nx.dfs_preorder_nodes(network.graph()) if node not in names):
        taxiways = Counter(link.name for link in network.links[node].values() if link.name)
        taxiway = max(taxiways, key=taxiways.__getitem__, default="").replace(" ", "_")
        if node in network.runways_at:
            end = min(network.runways_at[node]).split("/")[0]
            names[node] = namer.unique(f"{end}.{taxiway}") if taxiway else namer.numbered(f"{end}.")
        elif node in holds:
            names[node] = namer.unique(f"{taxiway}.hold") if taxiway else namer.numbered("hold.")
        else:
            names[node] = namer.numbered(f"{taxiway}." if taxiway else "n")
    return names
