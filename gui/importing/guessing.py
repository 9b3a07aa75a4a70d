"""Which tables some files hold, and which kind each one is."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables import SUFFIXES, RawTable, ReadOptions, TableSpec, list_layers
from geoplan.tables.headers import key, match_headers
from geoplan.tables.places import geometry_name
from geoplan.tables.sheet_names import hinted_kind

from ..model.context_layers import LAYER, sounds_protected
from .pending_table import PendingTable, read, reviewed
from .plane import on_plane_if_likely

SIDECARS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".xml")
OWN_DISTANCES = {"matrix", "legs"}
USUAL_ORDER = ("customers", "sites")
ASKED_FIRST = ("points", "alternatives")


def guess_tables(
    paths: Sequence[Path],
    specs: Sequence[TableSpec],
    existing: Collection[str],
    plane: bool,
    monitor: Monitor,
) -> list[PendingTable]:
    """One for each sheet, layer or file. No kind is given to two of them."""
    groups = [list(_tables_in(path, plane)) for path in files_in(paths)]
    free = {key(spec.name): spec for spec in specs}
    for group in groups:
        for at, pending in enumerate(group):
            group[at] = replace(pending, spec=free.pop(_name(pending), None))
    # Where some sheets bear our names, the others are notes and workings.
    unnamed = [group for group in groups if not any(pending.spec for pending in group)]
    layer = free.pop(LAYER.name, None)
    for group in unnamed:
        for at, pending in enumerate(group):
            if layer and sounds_protected(pending.title) and _has_outlines(pending, monitor):
                group[at] = replace(pending, spec=layer)
            elif spec := _hinted(_name(pending), free.values()):
                group[at] = replace(pending, spec=free.pop(key(spec.name)))
    for group in unnamed:
        if group and not any(pending.spec for pending in group):
            group[0] = read(group[0], monitor)
            spec = _fitting(group[0], free.values(), existing)
            # Districts may be the customers. Once those are there, outlines are mere context.
            is_first = spec is specs[0] and spec is not None and spec.name not in existing
            if layer and not is_first and (len(specs) == 1 or _has_outlines(group[0], monitor)):
                group[0] = replace(group[0], spec=layer)
            elif spec:
                group[0] = replace(group[0], spec=free.pop(key(spec.name)))
    pending_tables = [pending for group in groups for pending in group]
    pending_tables = [
        reviewed(pending, monitor) if pending.spec else pending for pending in pending_tables
    ]
    if not plane and not existing:
        pending_tables = on_plane_if_likely(pending_tables, monitor)
    if OWN_DISTANCES & {
        *existing,
        *(pending.spec.name for pending in pending_tables if pending.spec),
    }:
        return pending_tables
    return [_with_town_column_chosen(pending, monitor) for pending in pending_tables]


def typed_tables(
    raw: RawTable, spec: TableSpec, plane: bool, monitor: Monitor
) -> list[PendingTable]:
    pending = PendingTable(Path("Your rows"), ReadOptions(plane=plane), spec, raw=raw, typed=True)
    return [_with_town_column_chosen(reviewed(pending, monitor), monitor)]


def _has_outlines(pending: PendingTable, monitor: Monitor) -> bool:
    raw = read(pending, monitor).raw
    if raw is None or geometry_name(raw.cells) is None:
        return False
    return bool((shapely.get_dimensions(raw.cells.geometry.to_numpy()) > 0).any())


def _with_town_column_chosen(pending: PendingTable, monitor: Monitor) -> PendingTable:
    """One unknown town makes the column a mere label. Chosen by name, it marks that row instead."""
    found = pending.review.columns if pending.review else {}
    chosen: dict[str, str] = {role: found[role] for role in ("place", "postcode") if role in found}
    if not (
        chosen and pending.lacks_places and pending.spec and pending.spec.located == "optional"
    ):
        return pending
    options = replace(pending.options, columns=chosen)
    return reviewed(replace(pending, options=options), monitor)


def files_in(paths: Sequence[Path], suffixes: Collection[str] = SUFFIXES) -> list[Path]:
    """A folder gives its files of these types, and each part of a shapefile gives the .shp."""
    files = []
    for path in paths:
        if path.is_dir():
            inside = (f for f in sorted(path.iterdir()) if f.name[0] not in ".~" and not f.is_dir())
            files += [file for file in inside if file.suffix.lower() in suffixes]
        else:
            files.append(path)
    return list(dict.fromkeys(map(_main_file, files)))


def _main_file(path: Path) -> Path:
    if path.suffix.lower() not in SIDECARS:
        return path
    shapes = path.with_suffix(".SHP" if path.suffix.isupper() else ".shp")
    # Metadata may be called roads.shp.xml.
    twice = [path.with_suffix("")] if path.stem.lower().endswith(".shp") else []
    return next((file for file in (shapes, *twice) if file.exists()), path)


def _tables_in(path: Path, plane: bool) -> Iterator[PendingTable]:
    try:
        layers = list(list_layers(path))
    except (InputError, OSError):
        layers = []  # Reading it will give the reason.
    for layer in layers if len(layers) > 1 else [None]:
        yield PendingTable(path, ReadOptions(layer=layer, plane=plane))


def _name(pending: PendingTable) -> str:
    return key(Path(pending.options.layer or pending.path).stem)


def _hinted(name: str, specs: Collection[TableSpec]) -> TableSpec | None:
    by_name = {spec.name: spec for spec in specs}
    return by_name.get(hinted_kind(name, by_name) or "")


def _fitting(
    pending: PendingTable, specs: Collection[TableSpec], existing: Collection[str]
) -> TableSpec | None:
    """By its headers; where they say nothing, the first usual table that the study lacks."""
    headers = [] if pending.raw is None else list(pending.raw.cells.columns)

    order = [*(spec.name for spec in list(specs)[:1] if spec.name in ASKED_FIRST), *USUAL_ORDER]

    def fit(spec: TableSpec) -> tuple[float, bool, int]:
        try:
            found = match_headers(headers, spec, {}, "")
        except InputError:
            found = {}
        # Every table may have a name, and one telling column may be chance.
        score = sum(c.name != "name" if c.name in found else -2 * c.required for c in spec.columns)
        usual = spec.name in order
        rank = order.index(spec.name) if usual else len(order)
        return score + 1.5 * usual, spec.name not in existing, -rank

    return max(specs, key=fit, default=None)
