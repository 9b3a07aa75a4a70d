"""Which tables some files hold, and which kind each one is."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables import SUFFIXES, ReadOptions, TableSpec, list_layers
from geoplan.tables.headers import key, match_headers

from .drafts import Draft, examined, read

SIDECARS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd")
# Parts of a file's name that give its kind away, as `key` writes them.
HINTS = {
    "sites": "site candidate warehouse depot facilit magazyn lokalizac kandyda standort",
    "customers": "customer client klien odbiorc kunde",
    "matrix": "matrix distance macierz odleglos",
}
OWN_DISTANCES = {"matrix", "legs"}
USUAL_ORDER = ("customers", "sites")


def first_drafts(
    paths: Sequence[Path],
    specs: Sequence[TableSpec],
    existing: Collection[str],
    plane: bool,
    monitor: Monitor,
) -> list[Draft]:
    """A draft for each sheet, layer or file. No kind is given to two of them."""
    groups = [list(_drafts_in(path, plane)) for path in _without_sidecars(paths)]
    free = {key(spec.name): spec for spec in specs}
    for group in groups:
        for at, draft in enumerate(group):
            group[at] = replace(draft, spec=free.pop(_name(draft), None))
    # Where some sheets bear our names, the others are notes and workings.
    unnamed = [group for group in groups if not any(draft.spec for draft in group)]
    for group in unnamed:
        for at, draft in enumerate(group):
            if spec := _hinted(_name(draft), free.values()):
                group[at] = replace(draft, spec=free.pop(key(spec.name)))
    for group in unnamed:
        if group and not any(draft.spec for draft in group):
            group[0] = read(group[0], monitor)
            if spec := _fitting(group[0], free.values(), existing):
                group[0] = replace(group[0], spec=free.pop(key(spec.name)))
    drafts = [draft for group in groups for draft in group]
    drafts = [examined(draft, monitor) if draft.spec else draft for draft in drafts]
    if OWN_DISTANCES & {*existing, *(draft.spec.name for draft in drafts if draft.spec)}:
        return drafts
    return [_insisting_on_towns(draft, monitor) for draft in drafts]


def _insisting_on_towns(draft: Draft, monitor: Monitor) -> Draft:
    """One unknown town makes the column a mere label. Chosen by name, it marks that row instead."""
    header = draft.verdict.columns.get("place") if draft.verdict else None
    if not (header and draft.lacks_places and draft.spec and draft.spec.located == "optional"):
        return draft
    options = replace(draft.options, columns={"place": header})
    return examined(replace(draft, options=options), monitor)


def _without_sidecars(paths: Sequence[Path]) -> list[Path]:
    """A shapefile's parts are often dropped together."""

    def whole(path: Path) -> Path:
        shapes = (
            path.with_suffix(".SHP" if path.suffix.isupper() else ".shp") if path.name else path
        )
        return shapes if path.suffix.lower() in SIDECARS and shapes.exists() else path

    return list(dict.fromkeys(map(whole, paths)))


def _drafts_in(path: Path, plane: bool) -> Iterator[Draft]:
    try:
        if path.is_dir():
            files = [f for f in sorted(path.iterdir()) if f.suffix.lower() in SUFFIXES]
            for file in _without_sidecars([f for f in files if f.name[0] not in ".~"]):
                if not file.is_dir():
                    yield from _drafts_in(file, plane)
            return
        layers = list(list_layers(path))
    except (InputError, OSError):
        layers = []  # Reading it will give the reason.
    for layer in layers if len(layers) > 1 else [None]:
        yield Draft(path, ReadOptions(layer=layer, plane=plane))


def _name(draft: Draft) -> str:
    return key(Path(draft.options.layer or draft.path).stem)


def _hinted(name: str, specs: Collection[TableSpec]) -> TableSpec | None:
    """The kind whose word comes first: "customer sites" are customers."""
    found = [
        (name.index(word), -len(word), at)
        for at, spec in enumerate(specs)
        for word in (key(spec.name), *HINTS.get(spec.name, "").split())
        if word in name and (spec.name in HINTS or name.startswith(word))
    ]
    return list(specs)[min(found)[2]] if found else None


def _fitting(
    draft: Draft, specs: Collection[TableSpec], existing: Collection[str]
) -> TableSpec | None:
    """By its headers; where they say nothing, the first usual table that the study lacks."""
    headers = [] if draft.raw is None else list(draft.raw.cells.columns)

    def fit(spec: TableSpec) -> tuple[float, bool, int]:
        try:
            found = match_headers(headers, spec, {}, "")
        except InputError:
            found = {}
        # Every table may have a name, and one telling column may be chance.
        score = sum(c.name != "name" if c.name in found else -2 * c.required for c in spec.columns)
        usual = spec.name in USUAL_ORDER
        rank = USUAL_ORDER.index(spec.name) if usual else len(USUAL_ORDER)
        return score + 1.5 * usual, spec.name not in existing, -rank

    return max(specs, key=fit, default=None)
