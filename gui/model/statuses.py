"""A site's status is what the plan must do with it. Whether it is open today is a separate fact."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from pandas import DataFrame

from geoplan.results.symbols import RULED
from geoplan.tables.specs import STATUS

ORDINARY = "candidate"


def rules(frame: DataFrame) -> NDArray[np.object_]:
    """Each row's status, with `existing` read as ordinary."""
    if STATUS.name not in frame:
        return np.full(len(frame), ORDINARY, dtype=object)
    return frame[STATUS.name].where(holds(frame, STATUS.name, *RULED), ORDINARY).to_numpy(object)


def holds(frame: DataFrame, column: str, *texts: str) -> NDArray[np.bool_]:
    if column not in frame:
        return np.zeros(len(frame), dtype=bool)
    return np.asarray(frame[column].isin(texts), dtype=bool)
