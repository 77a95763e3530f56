"""Gets a verified result for each scenario: from the study's folder if it has one, and else by planning."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import get_args

from taxidsl.apps.study.job import Job
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Method
from taxidsl.domain.text import visible
from taxidsl.files.disk import write_text
from taxidsl.language.writer import write
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.sums import Tally
from taxidsl.outputs.explanations.long_delays import delay_of, long_delays
from taxidsl.outputs.formats.plan_file import loads
from taxidsl.outputs.tables.hotspots import by_place
from taxidsl.outputs.tables.inventory import masses_by
from taxidsl.verification import Verdict, verify
from taxidsl.verification.roster import as_flown

_GAVE_UP = ("fallback", "cut short")

USUAL_SEEDS = 10
FORMAT = 1
_HEADER = "The scenario that the plan beside this file was made from. Written by `taxidsl compare`."


class _Folder:
    """The folder has a subfolder for each job's key. Its `study.json` gives each scenario's last key."""

    def __init__(self, path: Path, jobs: Mapping[str, Job]) -> None:
        self._path, self._written = path, set[str]()
        index = path / "study.json"
        if index.exists():
            _check_index(index)
        path.mkdir(parents=True, exist_ok=True)
        runs = {name: job.key for name, job in jobs.items()}
        write_text(index, json.dumps({"format": FORMAT, "runs": runs}, indent=1, ensure_ascii=False) + "\n")

    def plan_file(self, job: Job) -> Path:
        return self._path / job.key / _file_name("plan", job)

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
        if job.key not in self._written:
            write_text(path.with_name("scenario.tx"), write(job.scenario, _HEADER))
            self._written.add(job.key)
        path = path if accepted else path.with_name(_file_name("rejected", job))
        write_text(path, plan)
        return path


def _file_name(stem: str, job: Job) -> str:
    return f"{stem}.json" if job.seed is None else f"{stem}-seed-{job.seed}.json"


def run_study(
    jobs: Mapping[str, Job],
    keep: Path,
    address: str | None,
    workers: int | None,
    tell: Callable[[str], None],
    seeds: int = USUAL_SEEDS,
) -> dict[str, Run]:
    """Returns the runs, in the order of `jobs`. Scenarios that come to the same thing are planned once.

    A scenario with crews is flown with each of the first `seeds` seeds, and its run is their mean.
    """
    folder, to_do = _Folder(keep, jobs), list[Job]()
    for job in {job.key: job for job in jobs.values()}.values():
        to_do += map(job.with_seed, range(seeds)) if job.scenario.settings.crews else [job]
    runs: dict[str, Run] = {}
    tallies: dict[str, Tally] = defaultdict(Tally)
    done = count(1)

    def names_of(job: Job) -> str:
        names = ", ".join(name for name, each in jobs.items() if each.key == job.key)
        return names if job.seed is None else f"{names} with seed {job.seed}"

    def record(job: Job, run: Run, how: str) -> None:
        if job.seed is None:
            runs[job.key] = run
        else:
            tallies[job.key].add(job.seed, run)
        tell(visible(f"[{next(done)}/{len(to_do)}] {names_of(job)}: {'failed' if run.failure else how}"))

    waiting = []
    for job in to_do:
        if (text := folder.kept(job)) is None or (run := _judged(job, text, folder)).failure:
            waiting.append(job)
        elif run.fell_back and job.seed is None:  # the plan does not say whether a busy machine was to blame
            tell(visible(f"{names_of(job)}: the kept run fell back, so it is planned again"))
            waiting.append(job)
        else:
            record(job, run, "kept from before")
    if waiting:
        from taxidsl.apps.study.cluster import outcomes

        with closing(outcomes(waiting, address, workers, tell)) as ended:
            for job, outcome in ended:
                run = _failed(outcome) if isinstance(outcome, Exception) else _kept(job, outcome, folder)
                record(job, run, "planned" if job.seed is None else "flown")
    runs |= {key: tally.mean() for key, tally in tallies.items()}
    return {name: runs[job.key] for name, job in jobs.items()}


def _kept(job: Job, text: str, folder: _Folder) -> Run:
    run = _judged(job, text, folder)
    path = folder.keep(job, text, accepted=not run.failure)
    return Run(failure=f"{run.failure} (see {path})") if run.failure else run


def _judged(job: Job, text: str, folder: _Folder) -> Run:
    """Verifies a plan's text, from a worker or from the folder, and returns its figures or its failure."""
    try:
        plan = loads(text)
    except InputError as error:
        return Run(failure=f"its plan cannot be read: {error.diagnostics[0].message}")
    if plan.period != job.period:
        return Run(failure="its plan is for another period")
    if (plan.flown and plan.flown.seed) != job.seed:
        return Run(failure="its plan is for another seed")
    verdict = verify(job.scenario, plan)
    if not verdict.ok:
        return Run(failure=f"its plan breaks a rule: {verdict.breaches[0]}")
    return figures_of(job.scenario, plan, verdict, folder.plan_file(job))


def figures_of(scenario: Scenario, plan: Plan, verdict: Verdict, path: Path) -> Run:
    """Returns what a study shows of a verified plan, which is kept at `path`."""
    seconds = sum(window.seconds for window in plan.windows)
    due = as_flown(scenario, plan).flights_by_id
    departures = [flight for flight in plan.flights if flight.kind == "departure"]
    fuel_at, delay_at = by_place(scenario, plan)
    return Run(
        plan.totals,
        plan.unimpeded,
        len(plan.flights),
        len(verdict.late),
        seconds,
        path,
        fell_back=sum(window.status in _GAVE_UP for window in plan.windows),
        delay=sum(map(delay_of, plan.flights)),
        elapsed=sum(flight.end - due[flight.id].time for flight in plan.flights),
        departures=len(departures),
        departure_fuel=sum(flight.emissions["fuel_kg"] for flight in departures),
        towed=sum(flight.tug is not None for flight in plan.flights),
        masses={method: masses_by(method, scenario, plan) for method in get_args(Method)},
        long_delays=tuple(long_delays(plan, scenario, explained=100)),
        fuel_at=fuel_at,
        delay_at=delay_at,
    )


def _failed(error: Exception) -> Run:
    if isinstance(error, InputError):
        first = next(each for each in error.diagnostics if each.level == "error")
        return Run(failure=first.message, diagnostics=error.diagnostics)
    return Run(failure=str(error) if type(error) is RuntimeError else f"{type(error).__name__}: {error}")


def _check_index(index: Path) -> None:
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
