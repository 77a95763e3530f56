"""A study keeps its finished runs in a folder."""

import json
from collections.abc import Mapping
from pathlib import Path

from taxidsl.apps.study.job import Job
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.files.disk import write_text
from taxidsl.language.writer import write

FORMAT = 1
_HEADER = "The scenario that the plan beside this file was made from. Written by `taxidsl compare`."


class Folder:
    """The folder has a subfolder for each job's key. Its `study.json` gives each scenario's last key."""

    def __init__(self, path: Path, jobs: Mapping[str, Job]) -> None:
        self._path = path
        index = path / "study.json"
        if index.exists():
            _check(index)
        path.mkdir(parents=True, exist_ok=True)
        runs = {name: job.key for name, job in jobs.items()}
        write_text(index, json.dumps({"format": FORMAT, "runs": runs}, indent=1, ensure_ascii=False) + "\n")

    def plan_file(self, job: Job) -> Path:
        return self._path / job.key / "plan.json"

    def kept(self, job: Job) -> str | None:
        try:
            return self.plan_file(job).read_text(encoding="utf-8")
        except (FileNotFoundError, UnicodeDecodeError):
            return None

    def keep(self, job: Job, plan: str, *, accepted: bool) -> Path:
        """Stores a job's scenario and plan, and returns the plan's path. A rejected plan is never reused.

        The plan is written last, since it marks the run as finished.
        """
        path = self.plan_file(job)
        path.parent.mkdir(exist_ok=True)
        write_text(path.with_name("scenario.tx"), write(job.scenario, _HEADER))
        path = path if accepted else path.with_name("rejected.json")
        write_text(path, plan)
        return path


def _check(index: Path) -> None:
    try:
        fields = json.loads(index.read_bytes())
    except (ValueError, RecursionError):
        fields = None
    found = fields.get("format") if isinstance(fields, dict) else None
    if found == FORMAT and "runs" in fields:
        return
    if isinstance(found, int) and found > FORMAT:
        message = f"the study has format {found}, and this taxidsl reads {FORMAT}"
        hint = "upgrade taxidsl, or name another folder with --keep"
    else:
        message, hint = "this is not the index of a study", "move it away, or name another folder with --keep"
    raise InputError([Diagnostic("bad-study", message, Span(str(index)), hint)])
