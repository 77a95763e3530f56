"""The manual's examples run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from taxidsl import loads
from tests.support import ROOT, read

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDES = ROOT / "docs" / "guides"
# The other pages' commands need files or machines of the reader's own.
RUNNABLE = [ROOT / "docs" / f"{name}.md" for name in ("tutorial", "live", "traffic", "assigning", "api")]
RUNNABLE += sorted(GUIDES.glob("*.md"))


def path_of(page):
    return page.relative_to(ROOT).as_posix()


each_page = pytest.mark.parametrize("page", PAGES, ids=path_of)


def blocks(page):
    """Each fenced block's language and text, and the name that the prose says to save it as."""
    parts = re.split(r"^```(\S+)\n(.*?)^```", page.read_text("utf-8"), flags=re.M | re.S)
    for prose, language, text in zip(parts[:-1:3], parts[1::3], parts[2::3], strict=True):
        name = re.search(r"Save this as `(.+?)`", prose)
        yield language, text, name and name.group(1)


@each_page
def test_airport_files_load_and_fragments_parse(page):
    for language, text, _ in blocks(page):
        if language == "tx":
            assert loads(text).flights
        elif language == "tx-fragment":
            codes = {finding.code for finding in read("fragment.tx", text=text)[1]}
            assert not codes & {"syntax", "unknown-statement", "unclosed-block", "unknown-key", "bad-value"}


@pytest.mark.parametrize("page", RUNNABLE, ids=path_of)
def test_the_commands_run_and_print_what_the_page_shows(page, tmp_path):
    if page.parent == GUIDES:
        for file in GUIDES.glob("hillside*"):
            shutil.copy(file, tmp_path)
    else:
        shutil.copytree(ROOT / "airports", tmp_path / "airports")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = None
    for language, text, file in blocks(page):
        if file:
            (tmp_path / file).write_text(text)
        elif language in ("sh", "python"):
            command = ["bash", "-eo", "pipefail", "-c"] if language == "sh" else [sys.executable, "-c"]
            done = subprocess.run(
                [*command, text], cwd=tmp_path, env=environment, capture_output=True, text=True
            )
            statuses = {0, 3} if "# exits with 3 if" in text else {int("# exits with 1" in text)}
            assert done.returncode in statuses, done.stderr
            printed = done.stdout + done.stderr
        elif language == "text":
            assert [line for line in text.splitlines() if line not in printed] == []
    assert printed is not None


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [path for path in map(path_of, PAGES[1:]) if f"({path})" not in readme] == []
