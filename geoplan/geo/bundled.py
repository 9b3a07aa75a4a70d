"""Reads the gazetteer's packed files."""

from __future__ import annotations

import lzma
from bisect import bisect_left
from importlib.resources import files


def lines_of(name: str) -> list[str]:
    packed = (files("geoplan_data") / "gazetteer").joinpath(*name.split("/")).read_bytes()
    return lzma.decompress(packed).decode().split("\n")


def starting_with(sorted_lines: list[str], prefix: str) -> list[str]:
    end = bisect_left(sorted_lines, prefix + "\U0010ffff")
    return sorted_lines[bisect_left(sorted_lines, prefix) : end]
