"""Tables, scenarios and results kept together: the examples and the saved study."""

from geoplan.study.examples import Example, copy_example, list_examples, load_example
from geoplan.study.permission import PermissionNeeded
from geoplan.study.reading import open_study
from geoplan.study.running import run_scenario
from geoplan.study.study import Scenario, Study
from geoplan.study.writing import save_study

__all__ = [
    "Example",
    "PermissionNeeded",
    "Scenario",
    "Study",
    "copy_example",
    "list_examples",
    "load_example",
    "open_study",
    "run_scenario",
    "save_study",
]
