"""Tracks what the editor has open, and keeps the findings for it up to date."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from taxidsl.apps.editor.analysis import Analysis, analyse, finish
from taxidsl.apps.editor.family import Family, Root
from taxidsl.apps.editor.files import Files, real
from taxidsl.apps.editor.positions import Text
from taxidsl.domain.diagnostic import Diagnostic, Span

_PAUSE = 1.0
"""An unfinished analysis is finished once nothing has been typed for this many seconds."""


class Session:
    """Analyses the open files on another thread, one airport at a time and always the newest text.

    So requests are answered meanwhile, and a burst of keys costs two runs.
    """

    def __init__(self, publish: Callable[[Path, list[Diagnostic]], None]) -> None:
        self.files = Files()
        self.family = Family(self.files)
        self.findings: dict[Path, list[Diagnostic]] = {}
        self._publish = publish
        self._analyses: dict[Root, Analysis] = {}
        self._due: list[Root] = []
        self._edited: set[Path] = set()
        self._worker: asyncio.Task[None] | None = None
        self._finisher: asyncio.Task[None] | None = None

    def put(self, path: Path, text: Text) -> None:
        """Takes the editor's newest text of a file, and has its airport analysed again."""
        is_new = path not in self.files.open
        self.files.open[path] = text
        self._edited.add(path)
        if is_new:
            self.family.look_around()
        self._renew(path)

    def close(self, path: Path) -> None:
        self.files.open.pop(path, None)
        self.disk_changed()

    def disk_changed(self) -> None:
        self.family.look_around()
        self._renew(None)
        self._show()

    async def analysis_of(self, path: Path, newest: bool = False) -> Analysis:
        """Returns the last analysis of a file's airport. It waits for the first, or for the `newest`."""
        root = self.family.root_of(path)
        if root not in self._analyses:
            self._queue([root])
        if self._worker is not None and (newest or root not in self._analyses):
            await asyncio.shield(self._worker)
        return self._analyses.get(root) or Analysis()

    def _renew(self, changed: Path | None) -> None:
        """Queues the airports that the changed file is part of, or all of them for `None`."""
        roots = {path: self.family.root_of(path) for path in self.files.open}
        for unseen in self._analyses.keys() - roots.values():
            del self._analyses[unseen]
        self._due = [root for root in self._due if root in roots.values()]
        touched = [
            root
            for root in roots.values()
            if changed is None or root not in self._analyses or changed in self.family.parts(*root)
        ]
        self._queue([roots[changed], *touched] if changed else touched)

    def _queue(self, roots: Iterable[Root]) -> None:
        self._due = list(dict.fromkeys([*roots, *self._due]))
        if self._worker is None or self._worker.done():
            self._worker = asyncio.ensure_future(self._work())

    async def _work(self) -> None:
        while self._due:
            root = self._due.pop(0)
            before = self._analyses.get(root) or Analysis()
            step = partial(analyse, root, self.files.frozen())
            self._analyses[root] = await _on_a_thread(step, root, before)
            if root not in self._due:  # or its places would be those of a text that is gone
                self._show(root)
        if self._finisher is None or self._finisher.done():
            self._finisher = asyncio.ensure_future(self._finish())

    async def _finish(self) -> None:
        while waiting := {root: found for root, found in self._analyses.items() if found.unfinished}:
            await asyncio.sleep(_PAUSE)
            for root, analysis in waiting.items():
                if self._analyses.get(root) is analysis:
                    finished = await _on_a_thread(finish, root, analysis)
                    if self._analyses.get(root) is analysis and root not in self._due:
                        self._analyses[root] = finished
                        self._show(root)

    def _show(self, done: Root | None = None) -> None:
        """Publishes the findings of each file that was edited, and of any other whose findings changed."""
        by_file: dict[Path, dict[Diagnostic, None]] = defaultdict(dict)
        wanted = {self.family.root_of(path) for path in self.files.open}
        for root in wanted & self._analyses.keys():
            for finding in self._analyses[root].findings:
                by_file[real(finding.span.file)][finding] = None
        answered = self._edited.intersection(self.family.parts(*done) if done else ())
        self._edited -= answered
        for path in {*by_file, *self.findings, *answered} - self._edited.intersection(self.files.open):
            if (findings := list(by_file[path])) != self.findings.get(path, []) or path in answered:
                self.findings[path] = findings
                self._publish(path, findings)


async def _on_a_thread(step: Callable[[Analysis], Analysis], root: Root, before: Analysis) -> Analysis:
    try:
        return await asyncio.to_thread(step, before)
    except Exception as error:  # a fault of ours must not pass for a sound file, nor end the server
        logging.getLogger(__name__).exception("%s could not be checked", root.airport)
        failure = Diagnostic("", f"taxidsl failed to check this file: {error!r}", Span(str(root.airport)))
        return replace(before, findings=(failure,), unfinished=None)
