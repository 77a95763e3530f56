"""A stand that is called `B1;B1A`, as maps have it, answers to each of those names."""

import re
from collections import defaultdict
from collections.abc import Collection


def stand_aliases(stands: Collection[str]) -> dict[str, str]:
    """Returns the stand that each part of a joined name stands for.

    A part is left out if it is another stand's whole name, or if two stands share it.
    """
    owners = defaultdict(set)
    for stand in stands:
        for part in re.split(r"[;,/]", stand):
            owners[part.strip()].add(stand)
    return {part: min(own) for part, own in owners.items() if part and len(own) == 1 and part not in stands}
