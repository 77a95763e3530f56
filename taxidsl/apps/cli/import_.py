"""`taxidsl import`: other people's formats into .tx."""

from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from taxidsl.apps.cli import options, tracks
from taxidsl.apps.cli.common import deliver, is_one_of, is_standard_output, refuse_to_replace, tell
from taxidsl.domain.text import as_lines, either

SourceFormat = Literal["osm", "aptdat", "groundnet", "gm", "engines", "recording", "tracks"]
_FORMATS = list(get_args(SourceFormat))


def command(
    kind: Annotated[SourceFormat, typer.Argument(metavar="FORMAT", help=f"{either(_FORMATS)}.")],
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="The file to convert.")],
    output: options.TxOutput,
    airport: Annotated[
        str | None, typer.Option(metavar="CODE", help="Which airport of an apt.dat or an OSM extract.")
    ] = None,
    force: options.Overwrite = False,
    layout: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For tracks: the airport's .tx file.")
    ] = None,
    flown: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For tracks: write what was flown, as a plan file.")
    ] = None,
    columns: tracks.Columns = None,
    aircraft: tracks.Aircraft = None,
) -> None:
    """Convert a map, the ICAO engine databank, a recording of fuel flow or recorded tracks to a .tx file."""
    if airport is not None and kind not in ("aptdat", "osm"):
        raise typer.BadParameter("only `aptdat` and `osm` choose between airports", param_hint="--airport")
    if kind == "tracks":
        if layout is None:
            raise typer.BadParameter("tracks are matched to an airport: name its file", param_hint="--layout")
        tracks.import_tracks(source, layout, output, flown, columns, aircraft, force)
        return
    if layout or flown or columns or aircraft:
        raise typer.BadParameter("--layout, --flown, --column and --aircraft go with `tracks`")
    if str(output) != "-" and output.is_file():
        if is_one_of(output, source):
            raise typer.BadParameter("this is the source itself", param_hint="--output")
        refuse_to_replace(output, force)

    from taxidsl.inputs.aircraft.engine_databank import import_engines
    from taxidsl.inputs.aircraft.fuel_recording import import_recording
    from taxidsl.inputs.maps.convert import import_map

    others = {"engines": import_engines, "recording": import_recording}
    imported = others[kind](source) if kind in others else import_map(kind, source, airport)
    deliver(output, imported.text)
    if is_standard_output(output):
        tell(imported.summary)
    else:
        print(as_lines([f"Wrote {output}", *imported.summary.split("\n")]))
