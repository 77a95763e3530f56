"""Installed without the checkout beside it, the package still has its grammar and its airports."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT


def run(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, **options
    ).stdout


def pip(*arguments):
    """Offline: the libraries are those that the tests run with."""
    run(sys.executable, "-m", "pip", *arguments, "--no-deps", "--no-index", "--no-build-isolation")


def wheel(folder):
    pip("wheel", ROOT, "--wheel-dir", folder)
    return next(folder.glob("*.whl"))


def git_url(folder):
    for name in ("taxidsl", "grammar", "airports"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "."],
    ):
        run("git", *command, cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_plans_the_demo_from_another_folder(source, tmp_path):
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    elsewhere.mkdir()
    pip("install", source(tmp_path / "source"), "--target", site)
    options = {"cwd": elsewhere, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = "from taxidsl.files.disk import shipped; print(shipped('grammar'))"
    assert run(sys.executable, "-c", where, **options).startswith(str(site.resolve()))
    run(site / "bin" / "taxidsl", "example", "demo", ".", **options)
    assert "Late flights: none" in run(site / "bin" / "taxidsl", "plan", "demo.tx", **options)
