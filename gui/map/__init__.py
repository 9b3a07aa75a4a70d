"""The map: `MapView`, and what the window needs to fill it."""

from .inputs import input_layer
from .tiles import DEFAULT_TILE_URL, check_tile_url
from .view import MapView

__all__ = ["DEFAULT_TILE_URL", "MapView", "check_tile_url", "input_layer"]
