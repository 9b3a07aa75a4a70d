"""The manual's commands and Python examples run, page by page, each in an empty folder.

Each line of an `output` block must be among what the block before it printed.
"""

import re
import shlex

import pytest

from geoplan.analyses.catalogue import CATALOGUE
from geoplan.cli import main
from geoplan.cli.dispatch import TOOLS
from tests.shared_data import ROOT
from tests.tools import make_reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(
        r"^```(sh|python|output|csv \S+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M
    )


def run_commands(code):
    for line in code.replace("\\\n", " ").splitlines():
        if words := shlex.split(line, comments=True):
            assert words[0] == "geoplan", "put other commands in a text block"
            assert main(words[1:]) == 0, line


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, code in blocks(page):
        printed = " ".join(capsys.readouterr().out.split())
        if language == "output":
            for line in code.splitlines():
                assert " ".join(line.split()) in printed
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            run_commands(code)
        else:
            (tmp_path / language.split()[1]).write_text(code, encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)", page.read_text(encoding="utf-8")):
        file, _, heading = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists()
        assert not heading or heading in anchors(target)


def test_the_reference_is_current():
    written = make_reference.PAGE.read_text(encoding="utf-8")
    assert written == make_reference.page(), "run python -m tests.tools.make_reference"


@pytest.mark.parametrize("command", [*CATALOGUE, *TOOLS])
def test_the_reference_has_every_flag_of_the_help(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    flags = set(re.findall(r"^  (?:-\w[^-\n]*)?(--[\w-]+)", capsys.readouterr().out, re.M))
    page = make_reference.PAGE.read_text(encoding="utf-8")
    section = page.split(f"\n## {command}\n")[1].split("\n## ")[0]
    assert flags - set(re.findall(r"`(?:-\w, )?(--[\w-]+)", section)) == {"--help"}
