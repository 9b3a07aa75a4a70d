"""The commands that work on a whole study: `run`, `demo` and `gui`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from geoplan.api.arguments import FilePath
from geoplan.api.calling import naming_keywords, raise_warnings
from geoplan.api.result import AnalysisResult
from geoplan.api.running import files_named
from geoplan.monitor import Monitor
from geoplan.study import Study, list_examples, load_example, open_study, run_scenario


def run(
    study: Study | FilePath,
    *,
    scenario: str | Sequence[str] | None = None,
    trust: bool = False,
    monitor: Monitor | None = None,
) -> dict[str, AnalysisResult]:
    """Solve a saved study's scenarios again. The file is left as it is.

    Args:
        study: A saved study, a copied example's folder, or a `geoplan.study.Study`.
        scenario: The name of the scenario to solve, or several. By default all are solved.
        trust: Let the scenarios go online, to fetch roads.
        monitor: Reports progress, and can stop the search.

    Returns:
        Each scenario's result, by its name.
    """
    opened = study if isinstance(study, Study) else open_study(Path(study))
    names = [scenario] if isinstance(scenario, str) else scenario
    results = {}
    with naming_keywords(()) as reword:
        for name in names or [each.name for each in opened.scenarios]:
            result = run_scenario(opened, name, monitor, trusted=trust).reworded(reword)
            results[name] = AnalysisResult.of(raise_warnings(result), {}, files_named([study]))
    return results


def demo(name: str | None = None, *, scenario: str | None = None) -> AnalysisResult:
    """Solve a bundled example. It needs no network.

    Args:
        name: One of `geoplan.study.list_examples()`. By default the warehouses for Poland.
        scenario: The name of one of its scenarios. By default the first.

    Returns:
        That scenario's result.
    """
    study = load_example(name or list_examples()[0].name)
    chosen = scenario or study.scenarios[0].name
    return run(study, scenario=chosen)[chosen]


def gui(study: FilePath | None = None) -> int:
    """Open the window, and wait until it is closed.

    Args:
        study: A saved study to open.

    Returns:
        The exit code: 0 unless the window could not start.
    """
    return int(import_module("geoplan_gui.launch").main(None if study is None else str(study)))
