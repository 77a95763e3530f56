import json
import random
import re

import pytest
from typer.testing import CliRunner

from taxidsl.apps.cli import app
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.formatter import formatted
from taxidsl.language.syntax.errors import FORMS
from taxidsl.language.syntax.parser import parse
from taxidsl.language.syntax.tree import Source
from taxidsl.language.units import _UNITS
from taxidsl.prepare import read_study
from tests.language.samples import EVERYTHING
from tests.support import ROOT

MESSY = """

   #top
stand  B12 at(0m,-5.0m){max_wingspan:36m,}#why
taxiway A :B12<->a->b



engine E
{
at 7%{fuel:1kg/s},
        # inside
      }
aircraft X { engines: 2× E, mode: 12m, aliases: [ a,b ] }
flights from "d.csv" { map stand {1m:2m} }
objective {  }

"""
TIDY = """\
#top
stand B12 at (0 m, -5.0 m) { max_wingspan: 36 m }  #why
taxiway A: B12 <-> a -> b

engine E {
  at 7 % { fuel: 1 kg/s }
  # inside
}
aircraft X { engines: 2 x E, mode: 12m, aliases: [a, b] }
flights from "d.csv" { map stand { 1m: 2m } }
objective {}
"""


def fmt(*arguments):
    return CliRunner().invoke(app, ["fmt", *map(str, arguments)])


@pytest.mark.parametrize(
    ("before", "after"), [(MESSY, TIDY), (EVERYTHING, EVERYTHING), ("\n \n", ""), (" # alone", "# alone\n")]
)
def test_the_layout(before, after):
    assert formatted(before) == after


def scrambled(chance):
    """The sample with other spacing, other separators, and numbered comments."""
    text = ""
    for _, words in parse(Source("all.tx", EVERYTHING), Findings()):
        for word in words:
            written = word.written
            breaks = word.type == "_OPEN" or (
                word.type == "COMMA" and words[0].type in ("AIRCRAFT", "SETTING")
            )
            if word.type == "QUANTITY" and chance.random() < 0.5:
                written = written.replace(" ", chance.choice(["", "   "]))
            elif word.type == "_NL" or (breaks and chance.random() < 0.3):
                lines = (
                    chance.choice(["", " ", f'  #{len(text)}.{n} "{{ ']) for n in range(chance.randint(1, 4))
                )
                written = written.partition("#")[0].strip() + "".join(f"{line}\n" for line in lines)
            gap = [" ", "\t", "   "] + [""] * (word.type in ("ARROW", "COMMA", "_OPEN", "RBRACE", "LPAR"))
            text += chance.choice(gap) + written
    return text


@pytest.mark.parametrize("seed", range(40))
def test_formatting_keeps_comments_and_meaning_and_is_idempotent(seed):
    before = scrambled(random.Random(seed))
    after = formatted(before)
    assert formatted(after) == after
    assert re.findall(r'#[\d.]+ "\{', after) == re.findall(r'#[\d.]+ "\{', before) != []
    assert read_study("all.tx", text=after) == read_study("all.tx", text=EVERYTHING)


def test_check_changes_nothing(tmp_path):
    path = tmp_path / "a.tx"
    path.write_text(MESSY, encoding="utf-8")
    assert fmt("--check", path).exit_code == 1
    assert path.read_text(encoding="utf-8") == MESSY
    assert (fmt(path).exit_code, fmt("--check", path).exit_code) == (0, 0)
    assert path.read_text(encoding="utf-8") == TIDY


def test_a_broken_file_is_untouched_and_the_others_are_done(tmp_path):
    broken, good = tmp_path / "broken.tx", tmp_path / "good.tx"
    broken.write_text("node  a at (0m)")
    good.write_text("airport   A")
    result = fmt(broken, tmp_path / "none.tx", good)
    assert result.exit_code == 1
    assert "broken.tx:1:15: error[syntax]" in result.stderr
    assert "error[missing-file]" in result.stderr
    assert (broken.read_text(), good.read_text()) == ("node  a at (0m)", "airport A\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_the_encoding_and_line_ends_stay(tmp_path, encoding):
    path = tmp_path / "a.tx"
    path.write_bytes('airport   "Łódź"\r\n'.encode(encoding))
    assert fmt(path).exit_code == 0
    assert path.read_bytes() == 'airport "Łódź"\r\n'.encode(encoding)


def scopes(line):
    """Colour a line as an editor does: at each point, by the first rule that matches."""
    grammar = json.loads((ROOT / "grammar" / "taxidsl.tmLanguage.json").read_text(encoding="utf-8"))
    rules = [grammar["repository"][pattern["include"][1:]] for pattern in grammar["patterns"]]
    found, position = {}, 0
    while position < len(line):
        matches = ((rule, re.compile(rule["match"]).match(line, position)) for rule in rules)
        rule, match = next((pair for pair in matches if pair[1]), (None, None))
        for group, scope in (rule.get("captures") or {"0": rule}).items() if rule else ():
            found[match[int(group)]] = scope["name"].split(".")[0]
        position = match.end() if match else position + 1
    return found


def test_highlighting():
    assert all(scopes(form)[keyword] == "storage" for keyword, form in FORMS.items())
    found = scopes('tow atlas: B738 from 24.S7 to "a #1" ready 6:05 { time: 30 s }  # why')
    words = ["atlas", "24.S7", "from", '"a #1"', "6:05", "time", "30", "s", "# why"]
    kinds = "entity variable keyword string constant support constant keyword comment"
    assert [found[word] for word in words] == kinds.split()


@pytest.mark.parametrize("gap", ["", " "])
def test_every_unit_is_highlighted(gap):
    units = [spelling for spelling, unit in _UNITS.items() if unit.dimension != "squared duration"]
    for unit in (*units, "km/h", "m/s²", "°/s", "°N"):
        assert scopes(f"{{ key: 3{gap}{unit} }}").get(unit) == "keyword", unit
