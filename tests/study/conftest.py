import pytest

from tests.support import ROOT

SCENARIOS = """
scenario "slow" { aircraft B738 { max_speed: 14 kt } }
scenario "no holding" { planning { holding: off } }
"""


@pytest.fixture
def airport(tmp_path, monkeypatch):
    """The demo with two scenarios, in the working folder."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "field.tx"
    path.write_text((ROOT / "airports" / "demo.tx").read_text(encoding="utf-8") + SCENARIOS, encoding="utf-8")
    return path
