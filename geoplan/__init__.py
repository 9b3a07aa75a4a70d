"""Where should our warehouses, collection points and routes be?

Each command is a function here, such as `geoplan.locate(customers, sites, open=4)`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "AnalysisResult",
    "candidates",
    "demo",
    "design",
    "greenfield",
    "gui",
    "locate",
    "matrix",
    "rank",
    "routes",
    "run",
    "select_routes",
    "tours",
    "weights",
]

if TYPE_CHECKING:
    from geoplan.api.candidates import candidates
    from geoplan.api.design import design
    from geoplan.api.greenfield import greenfield
    from geoplan.api.locate import locate
    from geoplan.api.matrix import matrix
    from geoplan.api.rank import rank
    from geoplan.api.result import AnalysisResult
    from geoplan.api.routes import routes
    from geoplan.api.select_routes import select_routes
    from geoplan.api.studies import demo, gui, run
    from geoplan.api.tours import tours
    from geoplan.api.weights import weights
else:
    # Loaded on first use, so that `geoplan --help` answers at once.
    _MODULES = {"AnalysisResult": "result", "demo": "studies", "gui": "studies", "run": "studies"}

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'geoplan' has no attribute {name!r}")
        return getattr(import_module(f"geoplan.api.{_MODULES.get(name, name)}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
