"""The manual's commands and Python examples run, page by page, each in an empty folder.

Each line of an `output` block must be among what the block before it printed.
"""

import ast
import re
import shlex

import nbformat
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib import pyplot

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


def run_cell(source, names):
    """What a notebook would show for it, by MIME type. A kernel would cost seconds more."""
    *steps, last = ast.parse(source).body
    ends_in_value = isinstance(last, ast.Expr)
    exec(compile(ast.Module(steps if ends_in_value else [*steps, last], []), "cell", "exec"), names)
    value = eval(ast.unparse(last), names) if ends_in_value else None
    return {} if value is None else DisplayFormatter().format(value)[0]


def test_the_notebook_runs_and_is_stored_without_outputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    names = {}
    views = [run_cell(cell.source, names).get("text/html", "") for cell in cells]
    pyplot.close("all")
    assert any("Proven optimal" in view for view in views)
    assert "leaflet" in views[-1]
    assert names["promise"].status == "infeasible"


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
