"""Nothing becomes public unnoticed: every public name stands in public_surface.txt."""

from importlib import import_module
from pathlib import Path

LISTED = set(Path(__file__).with_name("public_surface.txt").read_text().split())
PACKAGES = {"geoplan", *(name.rpartition(".")[0] for name in LISTED)}


def test_the_public_names_are_those_listed():
    public = {
        f"{package}.{name}"
        for package in PACKAGES
        for name in getattr(import_module(package), "__all__", ())
    }
    assert sorted(public - LISTED) == [], "if they are meant, add them to tests/public_surface.txt"
    assert sorted(LISTED - public) == []
