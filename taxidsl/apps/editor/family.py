"""Works out which files include which, and so within which airport a file is to be judged."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from taxidsl.apps.editor.files import Files, real
from taxidsl.files.watching import stamp_of
from taxidsl.language.syntax.errors import NAME
from taxidsl.language.syntax.tree import plain, unquoted

_MOST_FOLDERS = 2000
_FOLDERS_UP = 2
_START = r"^[ \t]*"
_INCLUDE = re.compile(rf"(?:{_START}|^[ \t]*scenario[^#\n]*\{{[ \t]*)include[ \t]*({NAME})", re.MULTILINE)
_NODE = re.compile(rf"{_START}(?:node|stand)[ \t]+({NAME})[ \t]+at", re.MULTILINE)
_TRAFFIC = re.compile(rf"{_START}(?:departure|arrival|tow|flights)[ \t]+[^\s:]", re.MULTILINE)
_STAND_USED = re.compile(
    rf"{_START}(?:departure[^\n]*?[ \t]from|arrival[^\n]*?[ \t]to)[ \t]+({NAME})", re.MULTILINE
)


class Root(NamedTuple):
    """The files that `check` would be given: an airport's, and perhaps one for `--flights`."""

    airport: Path
    flights: Path | None = None


class _Glance(NamedTuple):
    """A file's contents, as far as they show without parsing. `stamp` tells its versions apart."""

    stamp: object
    includes: tuple[Path, ...]
    nodes: frozenset[str]
    has_traffic: bool


@dataclass
class Family:
    """Relates the .tx files in the editor's `folders`, and those beside and just above an open file."""

    files: Files
    folders: list[Path] = field(default_factory=list)
    _paths: set[Path] = field(default_factory=set)
    _glances: dict[Path, _Glance] = field(default_factory=dict)

    def look_around(self) -> None:
        """Lists the nearby .tx files anew."""
        near = {folder for path in self.files.open for folder in path.parents[: _FOLDERS_UP + 1]}
        under = (folder for top in self.folders for folder in islice(_folders_under(top), _MOST_FOLDERS))
        self._paths = {real(path) for folder in {*near, *under} for path in _tx_files_in(folder)}

    def root_of(self, path: Path) -> Root:
        """Returns the airport that a file is part of. A file with a layout and flights is its own."""
        passed = {path}
        while not (self._nodes(path) and any(self._glance(part).has_traffic for part in self.parts(path))):
            includers = [other for other in self._includers(path) if other not in passed]
            if not includers:
                airport = None if self._nodes(path) else self._airport_for(path)
                return Root(path) if airport is None else Root(airport, path)
            beside = path.parent
            path = min(includers, key=lambda p: (p not in self.files.open, p.parent != beside, p))
            passed.add(path)
        return Root(path)

    def parts(self, *tops: Path | None) -> list[Path]:
        """Returns these files and all that they include."""
        found = [top for top in tops if top is not None]
        for path in found:
            found += [part for part in self._glance(path).includes if part not in found]
        return found

    def wholes(self, path: Path) -> list[list[Path]]:
        """Returns the files of each airport that this file is part of. Its own airport is the first."""
        roots = [self.root_of(path), *map(Root, self._known()), *map(self.root_of, self._known())]
        return [parts for root in dict.fromkeys(roots) if path in (parts := self.parts(*root))]

    def may_read(self, paths: Iterable[Path]) -> bool:
        """Says whether any of these is a .tx file, or has a name that an open airport's files mention."""
        parts = {part for path in self.files.open for part in self.parts(*self.root_of(path))}
        written = "\n".join(self.files.text(part).written for part in parts).casefold()
        return any(path.suffix.lower() == ".tx" or path.name.casefold() in written for path in paths)

    def _known(self) -> list[Path]:
        return sorted({*self._paths, *self.files.open})

    def _includers(self, path: Path) -> list[Path]:
        return [other for other in self._known() if path in self._glance(other).includes]

    def _nodes(self, path: Path) -> frozenset[str]:
        return frozenset().union(*(self._glance(part).nodes for part in self.parts(path)))

    def _airport_for(self, path: Path) -> Path | None:
        """Returns the airport beside a file of flights that has most of their stands, if any."""
        used = {unquoted(name) for name in _STAND_USED.findall(plain(self.files.text(path).written))}
        if not used:
            return None
        beside = (other for other in self._known() if other.parent == path.parent)
        airports = [other for other in beside if 2 * len(used & self._nodes(other)) >= len(used)]

        def rank(airport: Path) -> tuple[int, bool, bool, Path]:
            shared = len(used & self._nodes(airport))
            return -shared, airport not in self.files.open, bool(self._includers(airport)), airport

        return min(airports, key=rank, default=None)

    def _glance(self, path: Path) -> _Glance:
        stamp = self.files.open.get(path) or stamp_of(path)
        if path not in self._glances or self._glances[path].stamp != stamp:
            text = plain("\n".join(self.files.text(path).lines))
            names = (unquoted(name).replace("\\", "/") for name in _INCLUDE.findall(text))
            self._glances[path] = _Glance(
                stamp,
                tuple(dict.fromkeys(real(path.parent / name) for name in names)),
                frozenset(map(unquoted, _NODE.findall(text))),
                _TRAFFIC.search(text) is not None,
            )
        return self._glances[path]


def _folders_under(top: Path) -> Iterator[Path]:
    for folder, inner, _ in os.walk(top):
        inner[:] = sorted(name for name in inner if not name.startswith((".", "node_modules", "__")))
        yield Path(folder)


def _tx_files_in(folder: Path) -> Iterable[Path]:
    try:
        return list(folder.glob("*.tx"))
    except (OSError, ValueError):
        return ()
