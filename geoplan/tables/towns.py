"""Places the rows that give a town's name."""

from __future__ import annotations

import numpy as np
import pandas as pd

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.geo import gazetteer
from geoplan.tables.cells import texts_of
from geoplan.tables.findings import Findings
from geoplan.wording import listed

# A town this many times as large as each namesake is the one that people mean.
_DOMINANCE = 10


def town_positions(frame: pd.DataFrame, findings: Findings) -> Floats:
    header = findings.columns["place"]
    names = texts_of(frame[header])
    if "country" in findings.columns:
        pairs = zip(names, texts_of(frame[findings.columns["country"]]), strict=True)
        names = [f"{name}, {country}" if name and country else name for name, country in pairs]
    matches = {}
    for name in dict.fromkeys(filter(None, names)):
        findings.monitor.raise_if_stopped()
        matches[name] = gazetteer.match_towns(name)
    if not matches:
        return np.full((len(frame), 2), np.nan)
    towns = gazetteer.towns()
    countries, population = towns["country"].to_numpy(), towns["population"].to_numpy()
    certain = {countries[found[0]] for found in matches.values() if len(found) == 1}
    chosen = {}
    for name, found in matches.items():
        if len(found) > 1:
            # Among towns of Texas, Paris may well not be the large one.
            elsewhere = countries[found[0]] not in certain and certain & set(countries[found[1:]])
            if elsewhere or population[found[0]] < _DOMINANCE * population[found[1]]:
                continue
        if found:
            chosen[name] = found[0]
    bad = np.array([bool(name) and name not in chosen for name in names])
    findings.refuse(frame, bad, header, lambda at: _unplaced(names[at], matches[names[at]]))
    findings.note(f"Rows are placed at the centres of their towns. {gazetteer.CREDIT}")
    if guessed := [f'"{n}" as {gazetteer.label(t)}' for n, t in chosen.items() if matches[n][1:]]:
        labels = {n: gazetteer.label(t) for n, t in chosen.items() if matches[n][1:]}
        rows = zip(frame.index, names, strict=True)
        findings.guessed_towns.update({row: labels[name] for row, name in rows if name in labels})
        findings.note(
            f"Of towns that share a name, the much larger is taken: {'; '.join(guessed[:20])}"
            f"{'; and others' if guessed[20:] else ''}. The column guessed_town of the output has "
            "every guess. For another town, add its country after a comma."
        )
    places = np.vstack([towns[["lon", "lat"]].to_numpy(), [np.nan, np.nan]])
    return places[[chosen.get(name, -1) for name in names]]


def _unplaced(name: str, found: list[int]) -> InputError:
    if found:
        towns = gazetteer.towns().iloc[found]
        choices = [
            f'"{gazetteer.label(at)}" ({town.population:,} people; lon {town.lon:.2f}, '
            f"lat {town.lat:.2f})"
            for at, town in zip(found, towns.itertuples(), strict=True)
        ]
        problem = f"Several towns have this name: {listed(choices)}."
        return InputError(problem, "Type one of these, or give lon and lat.", value=name)
    close = [f'"{gazetteer.label(at)}"' for at in gazetteer.similar_towns(name)]
    remedy = f"Did you mean {' or '.join(close)}? " if close else ""
    remedy += "Give lon and lat for a village or an address."
    return InputError("The gazetteer has no town of this name.", remedy, value=name)
