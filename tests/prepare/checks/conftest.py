import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from taxidsl.apps.cli import app


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, which holds a small, sound layout as `field.tx`."""
    shutil.copy(Path(__file__).with_name("field.tx"), tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def check(folder):
    return lambda *arguments: CliRunner().invoke(app, ["check", *arguments], catch_exceptions=False)
