"""Results and frames as plain JSON. Decoding builds only the kinds that are named here."""

from __future__ import annotations

import dataclasses
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries

from geoplan import results
from geoplan.solver.proof import Cause, Proof

MAX_UNPACKED_BYTES = 2**31
_KINDS: dict[str, Any] = {
    **{name: getattr(results, name) for name in results.__all__ if name != "Chart"},
    "Cause": Cause,
    "Proof": Proof,
}
_DTYPES = {"f": "float", "i": "integer", "u": "integer", "b": "boolean"}


def pack(value: Any) -> bytes:
    text = json.dumps(_encode(value), separators=(",", ":"), default=plain)
    return zlib.compress(text.encode(), 1)


def unpack(packed: bytes) -> Any:
    """Raises ValueError, TypeError, KeyError or zlib.error on anything that `pack` never wrote."""
    stream = zlib.decompressobj()
    text = stream.decompress(packed, MAX_UNPACKED_BYTES)
    if not stream.eof:
        raise ValueError("a stored part is cut short or too large")
    return _decode(json.loads(text))


def plain(value: Any) -> Any:
    """What JSON has no word for: NumPy's values as Python's, anything else as text."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    return None if value is pd.NA or value is pd.NaT else str(value)


def _encode(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return {
            "kind": "Frame",
            "columns": [_encode_column(name, cells) for name, cells in value.items()],
            "index": value.index.tolist(),
        }
    if dataclasses.is_dataclass(value):
        kind = next(base for base in type(value).__mro__ if base.__name__ in _KINDS)
        fields = {f.name: _encode(getattr(value, f.name)) for f in dataclasses.fields(kind)}
        return {"kind": kind.__name__, "fields": fields}
    if isinstance(value, Mapping):
        return {"kind": "Object", "fields": dict(value)}
    if isinstance(value, tuple | list):
        return [_encode(item) for item in value]
    return value


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(_decode(item) for item in value)
    if not isinstance(value, dict):
        return value
    if value["kind"] == "Object":
        return dict(value["fields"])
    if value["kind"] == "Frame":
        return _decode_frame(value)
    kind = _KINDS[value["kind"]]
    known = {field.name for field in dataclasses.fields(kind)}
    return kind(**{name: _decode(item) for name, item in value["fields"].items() if name in known})


def _encode_column(name: Any, cells: pd.Series) -> dict[str, Any]:
    if isinstance(cells, GeoSeries):
        shapes = [None if wkb is None else wkb.hex() for wkb in shapely.to_wkb(cells.to_numpy())]
        return {"name": name, "type": "geometry", "wgs84": cells.crs is not None, "values": shapes}
    kind = _DTYPES.get(cells.dtype.kind, "other")
    if kind == "float" and isinstance(cells.dtype, np.dtype):
        return {"name": name, "type": kind, "values": cells.tolist()}
    values = cells.astype(object).where(cells.notna(), None).tolist()
    return {"name": name, "type": kind, "values": values}


def _decode_frame(stored: Mapping[str, Any]) -> pd.DataFrame:
    columns = [_decode_column(column) for column in stored["columns"]]
    frame = pd.DataFrame(dict(enumerate(columns)), index=range(len(stored["index"])))
    frame.columns = pd.Index([column["name"] for column in stored["columns"]])
    frame.index = pd.Index(stored["index"])
    shapes = [column["name"] for column in stored["columns"] if column["type"] == "geometry"]
    return GeoDataFrame(frame, geometry=shapes[0]) if shapes else frame


def _decode_column(column: Mapping[str, Any]) -> pd.Series:
    values, kind = column["values"], column["type"]
    if kind == "geometry":
        wkb = np.array([None if text is None else bytes.fromhex(text) for text in values], object)
        return GeoSeries(shapely.from_wkb(wkb), crs="EPSG:4326" if column["wgs84"] else None)
    whole = None not in values
    dtypes = {
        "float": "float64",
        "integer": "int64" if whole else "Int64",
        "boolean": "bool" if whole else "boolean",
    }
    return pd.Series(values, dtype=dtypes.get(kind))
