"""`taxidsl live`."""

import io
import json
import sys
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, BinaryIO, Literal

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import WRONG_INPUT, check_writable, deliver, exit_status, is_standard_output
from taxidsl.apps.cli.inputs import made_from, spare_inputs
from taxidsl.apps.study.fingerprint import fingerprint
from taxidsl.prepare import load

Clock = Literal["wall", "simulated"]


def command(
    file: options.AirportFile,
    clock: Annotated[Clock, typer.Option(help="A simulated clock follows the times in the input.")] = "wall",
    now: Annotated[float | None, options.time("Start the clock here. Default: the local time.")] = None,
    speed: Annotated[
        float, typer.Option(min=0.001, max=1e6, help="Run the wall clock this much faster.")
    ] = 1.0,
    journal: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep accepted events here, and restart from them.")
    ] = None,
    output: Annotated[Path | None, options.output("PLAN", "Write what was flown, at the end.")] = None,
    start: options.From = None,
    end: options.To = None,
    search: options.SearchOption = None,
    no_holding: options.NoHolding = False,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
) -> None:
    """Replan as things happen: events in, and changed clearances out, as JSON lines."""

    options.check_period(start, end)
    if is_standard_output(output) or is_standard_output(journal):
        raise typer.BadParameter("standard output carries the clearances: name a file")
    check_writable(output, file, flights, journal)
    whole = load(file, flights, scenario=name).ruled_by(rules)
    whole = whole.searched_by(search, False if no_holding else None)
    spare_inputs(output, whole)
    scenario = whole.between(start, end).with_own_events()

    from taxidsl.apps.live import clocks
    from taxidsl.apps.live.checkpoints import Checkpoints
    from taxidsl.apps.live.lines import raw_lines
    from taxidsl.apps.live.shift import Shift
    from taxidsl.outputs.formats.journal import Journal
    from taxidsl.outputs.formats.plan_file import dumps
    from taxidsl.verification import verify

    with ExitStack() as stack:
        kept = stack.enter_context(closing(Journal(journal, scenario))) if journal else None
        checkpoints = Checkpoints(kept, scenario, fingerprint(scenario)) if kept else None
        shift, lines = Shift(scenario, kept, _send, checkpoints), raw_lines(_standard_input())
        if clock == "simulated":
            clocks.run_simulated(shift, lines, now)
        else:
            wall = clocks.WallClock.set(now, speed, kept.records[-1] if kept and kept.records else None)
            clocks.run_by_the_wall(shift, lines, wall, scenario.settings.planning.advance)
        plan = made_from(replace(shift.finish(), period=(start, end)), scenario, flights)
    if output is not None:
        deliver(output, dumps(plan))
    status = exit_status(verify(whole, plan), plan)
    is_verified = status != WRONG_INPUT
    _send({"type": "end", "flights": len(plan.flights), "late": len(plan.late), "verified": is_verified})
    raise typer.Exit(WRONG_INPUT if shift.faults else status)


def _send(line: dict[str, Any]) -> None:
    print(json.dumps(line), flush=True)


def _standard_input() -> BinaryIO:
    """Returns a new reader of standard input. Python aborts at exit if a thread waits on its own."""
    with suppress(io.UnsupportedOperation):
        return open(sys.stdin.fileno(), "rb", closefd=False)
    return sys.stdin.buffer
