"""Small invented airports, drawn in metres, and the files that hold them."""

from dataclasses import dataclass
from pathlib import Path

from typer.testing import CliRunner

from taxidsl.apps.cli import app
from taxidsl.domain.flight import Flight
from taxidsl.domain.geo import to_geographic
from taxidsl.domain.scenario import Scenario
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps.repair import repair
from taxidsl.inputs.maps.source_map import Line, RunwayLine, SourceMap, Stand
from taxidsl.language.resolve.fleet import built_in
from taxidsl.network import Router
from taxidsl.prepare import load

# Just west of Greenwich, so that longitudes have both signs.
ORIGIN = (50.0, -0.01)
RUNWAY = RunwayLine("09/27", (0, 0), (2000, 0))
PARALLEL = Line(((0, 0), (0, 200), (1000, 200), (2000, 200), (2000, 0)), "A")
STAND = Stand("S1", (500, 280))


def degrees(point):
    return tuple(round(value, 8) for value in to_geographic(ORIGIN, *point))


@dataclass
class Outcome:
    scenario: Scenario
    summary: str
    text: str = ""

    @property
    def airport(self):
        return self.scenario.airport

    @property
    def stands(self):
        return {name: node for name, node in self.airport.nodes.items() if node.is_stand}

    def segments(self, taxiway):
        return [segment for segment in self.airport.segments if segment.taxiway == taxiway]

    def lane(self, stand):
        (node,) = (end for start, end in self.airport.steps if start == stand)
        return self.airport.nodes[node]

    def offset(self, node, other="S1"):
        """From another node, as the origin is the importer's choice."""
        a, b = (self.airport.nodes[n] if isinstance(n, str) else n for n in (node, other))
        return round(a.x - b.x), round(a.y - b.y)

    def serves(self, stand, runway="09"):
        router = Router(self.scenario)
        flights = (
            Flight("a", "arrival", "B738", runway, stand, 0),
            Flight("d", "departure", "B738", stand, runway, 0),
        )
        return all(map(router.fastest, flights))


def repaired(*lines, stands=(STAND,), runways=(RUNWAY,), on_runway=(), holds=()):
    notes = Notes()
    survey = SourceMap(
        "Sketch", (), lines, tuple(stands), tuple(runways), tuple(on_runway), geographic=False, holds=holds
    )
    airport, _ = repair(survey, Path("sketch"), notes)
    return Outcome(Scenario(airport, built_in().types).ruled_by("operational"), notes.summary())


def invoke(*arguments):
    return CliRunner().invoke(app, ["import", *map(str, arguments)], catch_exceptions=False)


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def imported(kind, source, *options):
    output = source.parent / "out.tx"
    result = invoke(kind, source, "-o", output, "--force", *options)
    assert result.exit_code == 0, result.stderr
    return Outcome(load(output), result.stdout, output.read_text(encoding="utf-8"))


def refused(kind, source, *options):
    output = source.parent / "out.tx"
    result = invoke(kind, source, "-o", output, *options)
    assert result.exit_code == 1
    assert not output.exists()
    return result.stderr
