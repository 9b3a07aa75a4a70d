"""The map: `MapView`, and what the window needs to feed it."""

from .inputs import input_layer
from .scene import periods_of
from .shapes import Feature
from .tiles import DEFAULT_TILE_URL, check_tile_url
from .view import MapView

__all__ = ["DEFAULT_TILE_URL", "Feature", "MapView", "check_tile_url", "input_layer", "periods_of"]
