"""The Python examples of the first release's manual still run. Never edit them, nor this file."""

import re
import shlex
from pathlib import Path

import pytest

from geoplan.cli import main

PAGES = ["inputs", "networks", "outputs", "python", "ranking", "roads", "tours", "window"]


@pytest.mark.parametrize("page", PAGES)
def test_the_released_examples_run(page, tmp_path, monkeypatch):
    text = (Path(__file__).parent / "manual" / f"{page}.txt").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", text, re.S | re.M)
    assert blocks
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, code in blocks:
        if language == "sh":
            assert main(shlex.split(code)[1:]) == 0
        else:
            exec(code, names)
