"""Changes of a site's status that leave today's network as it is, unless asked otherwise."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from pandas import DataFrame

from geoplan.tables.specs import OPEN_TODAY, STATUS, open_today

from .statuses import ORDINARY, RULED, holds, rules
from .tables import edits


def with_status(
    frame: DataFrame, rows: NDArray[np.intp], *, rule: str | None = None, today: bool | None = None
) -> DataFrame:
    """Change the rule of these rows, or whether they are open today, and keep the other."""
    ruled = rules(frame)[rows] if rule is None else np.full(len(rows), rule)
    is_open = open_today(frame)[rows] if today is None else np.full(len(rows), today)
    statuses = np.where(is_open & (ruled == ORDINARY), "existing", ruled)
    if STATUS.name not in frame:
        frame = frame.assign(**{STATUS.name: STATUS.default})
    frame = edits.set_cells(frame, rows, STATUS.name, statuses.tolist())
    if OPEN_TODAY.name not in frame:
        if not (is_open & (ruled != ORDINARY)).any():
            return frame
        # The other rows stay empty, so that their status alone goes on deciding.
        frame = frame.assign(**{OPEN_TODAY.name: None})
    cells = [("yes" if kept else None) for kept in is_open & (ruled != ORDINARY)]
    return edits.set_cells(frame, rows, OPEN_TODAY.name, cells)


def keeping_today(before: DataFrame, after: DataFrame) -> DataFrame:
    """An existing site that was typed over as required or forbidden is still open today."""
    if not all(name in frame for frame in (before, after) for name in ("id", STATUS.name)):
        return after
    existed = before["id"][holds(before, STATUS.name, "existing")]
    unsaid = holds(after, STATUS.name, *RULED) & ~holds(after, OPEN_TODAY.name, "no")
    rows = np.flatnonzero(unsaid & after["id"].isin(existed))
    return with_status(after, rows, today=True) if len(rows) else after
