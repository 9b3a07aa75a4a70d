"""Layers as a GeoPackage or a shapefile, through GDAL."""

from __future__ import annotations

import re
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import shapely
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError

from geoplan.errors import InputError
from geoplan.report.atomic import StrPath, replacing, staging
from geoplan.report.frames import attributes, clipped, distinct_names, exported_shapes
from geoplan.results import Result
from geoplan.results.plain_values import plain_cell

# An index or a CRS left by an earlier shapefile of the same name would be taken for ours.
_SIDE_FILES = (".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj")
_LONGEST_NAME, _LONGEST_TEXT, _MOST_FIELDS = 10, 254, 255


def write_geopackage(content: Result | Mapping[str, pd.DataFrame], path: StrPath) -> None:
    """Write a layer for each frame: of a result, its layers and then its tables."""
    if isinstance(content, Result):
        frames = {layer.name: layer.frame for layer in content.layers}
        frames |= {t.name + "_table" * (t.name in frames): t.frame for t in content.tables}
    else:
        frames = dict(content)
    if not frames:
        raise InputError("There is no layer or table to write.", "Solve the scenario first.")
    with replacing(path) as temporary, _scratch() as scratch:
        package = scratch / "layers.gpkg"
        if any(Path(f"{path}{suffix}").exists() for suffix in ("-wal", "-journal")):
            raise OSError("it is open in another program. Close it there, or choose another name")
        for name, frame in zip(distinct_names(frames), frames.values(), strict=True):
            table = _typed(frame)
            table.columns = distinct_names(table.columns, taken=("fid", "geom", "geometry"))
            if isinstance(frame, GeoDataFrame):
                table = GeoDataFrame(table, geometry=exported_shapes(frame))
            # Version 1.2 opens in older releases of QGIS without a warning.
            _put(table, package, driver="GPKG", layer=name, dataset_options={"VERSION": "1.2"})
        shutil.copyfile(package, temporary)


def write_shapefile(frame: GeoDataFrame, path: StrPath) -> list[str]:
    """Write a .shp with its side files in UTF-8, or all of them in a .zip.

    Returns a remark on each thing that the format made us shorten.
    """
    target = Path(path)
    layer, remarks = _fit_for_shapefile(frame)
    stem = re.sub(r"(\.shp)?(\.zip)?$", "", target.name, count=1, flags=re.IGNORECASE)
    is_zip = target.suffix.lower() == ".zip"
    stale = [] if is_zip else [stem + suffix for suffix in _SIDE_FILES]
    with staging(target.parent, remove=stale, shown_as=target) as folder, _scratch() as scratch:
        _put(layer, scratch / "layer.shp", driver="ESRI Shapefile", encoding="UTF-8")
        parts = {stem + part.suffix: part for part in sorted(scratch.iterdir())}
        if is_zip:
            with zipfile.ZipFile(folder / target.name, "w", zipfile.ZIP_DEFLATED) as archive:
                for name, part in parts.items():
                    archive.write(part, name)
        else:
            for name, part in parts.items():
                shutil.copyfile(part, folder / name)
    return remarks


def _fit_for_shapefile(frame: GeoDataFrame) -> tuple[GeoDataFrame, list[str]]:
    shapes, table = exported_shapes(frame), _typed(frame)
    if len(set(shapely.get_dimensions(shapes.dropna().to_numpy()))) > 1:
        raise InputError("A shapefile cannot mix points, lines and areas.", "Use GeoPackage.")
    if table.shape[1] > _MOST_FIELDS:
        raise InputError(f"A shapefile takes at most {_MOST_FIELDS} columns.", "Use GeoPackage.")
    names = distinct_names(table.columns, most_bytes=_LONGEST_NAME, taken=("geometry",))
    renamed = [f"{old} is {new}" for old, new in zip(table, names, strict=True) if str(old) != new]
    remarks = [f"A shapefile has short column names: {', '.join(renamed)}."] if renamed else []
    table.columns = names
    for name in [name for name, kind in table.dtypes.items() if kind.kind == "O"]:
        short = table[name].map(lambda text: clipped(text, _LONGEST_TEXT), na_action="ignore")
        if short.dropna().tolist() != table[name].dropna().tolist():
            remarks.append(f'Texts in "{name}" are cut to the {_LONGEST_TEXT} bytes that fit.')
            table[name] = short
    return GeoDataFrame(table, geometry=shapes), remarks


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Each column as numbers, truth values or text, which is all that both formats hold."""
    source = attributes(frame).reset_index(drop=True).infer_objects()
    table = pd.DataFrame(index=source.index)
    for position, (_, cells) in enumerate(source.items()):
        if cells.dtype.kind == "f":
            table[position] = cells.astype(float).where(np.isfinite)
        elif cells.dtype.kind in "iub":
            table[position] = cells
        else:
            texts = [None if c is None else str(c) for c in map(plain_cell, cells.tolist())]
            table[position] = pd.Series(texts, dtype=object)
    return table.set_axis(source.columns, axis=1)


@contextmanager
def _scratch() -> Iterator[Path]:
    """GDAL works here, since it reads a meaning into paths with "!" or ".zip" in them."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def _put(table: pd.DataFrame, path: Path, **options: Any) -> None:
    """GDAL may pass over a failed write in silence, so the layer is read back."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # A plane has no CRS.
            pyogrio.write_dataframe(table, path, **options)
            found = pyogrio.read_dataframe(path, layer=options.get("layer"))
    except (DataSourceError, DataLayerError) as error:
        raise OSError(f"the disk may be full ({str(error)[-160:].rstrip('.')})") from error
    if isinstance(table, GeoDataFrame) and _shape_count(found) != _shape_count(table):
        raise OSError("the disk may be full (shapes are missing from the file)")
    if len(found) != len(table) or found.shape[1] < table.shape[1]:
        raise OSError("the disk may be full (rows are missing from the file)")


def _shape_count(table: pd.DataFrame) -> int:
    return int(table["geometry"].notna().sum()) if "geometry" in table else 0
