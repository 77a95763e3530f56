"""Whatever is done to a valid file, the answer is a scenario or diagnostics."""

import difflib
import random
import re
from contextlib import suppress

import pytest

from taxidsl.domain.diagnostic import InputError
from taxidsl.language.diagnostics import findings as findings_module
from taxidsl.language.diagnostics.codes import CODES
from taxidsl.language.diagnostics.render import render
from taxidsl.language.formatter import formatted
from taxidsl.prepare import read_study
from tests.language.samples import EVERYTHING, findings
from tests.support import read

PIECES = re.findall(r'"[^"\n]*"|[\w./]+|\s+|.', EVERYTHING)
ODD = [
    *'{}[](),:"#\n\t\\%-×°²\x1b\u202e',
    "",
    '""',
    "->",
    "0",
    "-1",
    "1e999",
    "nan",
    "9" * 5000,
    "0:0",
    "1:2:3:4",
]


def mutated(chance):
    pieces = list(PIECES)
    for _ in range(chance.choice([1, 1, 2, 5, 30])):
        i = chance.randrange(len(pieces))
        start = chance.randrange(len(PIECES))
        other = chance.choice([[], [chance.choice(ODD)], [PIECES[start]], PIECES[start : start + 20]])
        pieces[i : i + chance.choice([0, 1, 1, 1, 10])] = other
    return "".join(pieces[: chance.choice([None] * 9 + [chance.randrange(len(pieces))])])


@pytest.mark.parametrize("seed", range(10))
def test_mutated_text(seed):
    chance = random.Random(seed)
    for _ in range(50):
        text = mutated(chance)
        study, found = read_study("all.tx", text=text)
        assert study or found
        assert all(finding.code in CODES and finding.span.line <= text.count("\n") + 1 for finding in found)
        assert "\x1b" not in render(found)
        with suppress(InputError):
            tidy = formatted(text)
            assert formatted(tidy) == tidy
            assert read_study("all.tx", text=tidy)[0] == study


def test_mutated_bytes(tmp_path):
    chance, path = random.Random(0), tmp_path / "a.tx"
    for _ in range(60):
        data = bytearray(EVERYTHING.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])))
        i = chance.randrange(len(data))
        data[i : i + 2] = chance.randbytes(chance.randint(1, 9))
        path.write_bytes(data)
        scenario, found = read(path)
        assert scenario or found


def test_thousands_of_mistakes_are_all_reported_without_comparing_every_pair(monkeypatch):
    compared = []

    def counting(word, known, **options):
        compared.append(len(known))
        return difflib.get_close_matches(word, known, **options)

    monkeypatch.setattr(findings_module, "get_close_matches", counting)
    lines = (f"node n{i} at ({i} m, 0 m)\ntaxiway: n{i} -> x{i}\nnode y{i} (\n" for i in range(2000))
    found = findings("".join(lines))
    assert len(found) == 4000
    assert sum(compared) < 2000 * 2000 / 20
