"""What `compare` says beside its figures."""

from typer.testing import CliRunner

from taxidsl.apps.cli import app
from tests.support import CASES


def test_a_saving_of_all_fuel_gets_a_caution_and_the_page_credits_the_map(tmp_path, monkeypatch, workers):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "field.tx").write_text(
        f'include "{CASES / "alone.tx"}"\n'
        'scenario tugs { airport Tugs { credit: "By <Us>" }\nplanning { mode: tow } }\n'
    )
    result = CliRunner().invoke(app, ["compare", "field.tx", "-o", "page.html"], catch_exceptions=False)
    caution = "mode tow has no engines running and no tug or APU fuel"
    assert f'caution: in scenario "tugs", {caution}' in result.stderr
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert caution in page
    assert "<footer>By &lt;Us&gt;</footer>" in page
