"""Road networks from OpenStreetMap: `Travel("road", network=load_roads("region.osm.pbf"))`."""

from geoplan.roads.download import download_roads
from geoplan.roads.loading import load_roads
from geoplan.roads.network import RoadNetwork
from geoplan.roads.routes import find_routes
from geoplan.roads.vehicle import Vehicle

__all__ = ["RoadNetwork", "Vehicle", "download_roads", "find_routes", "load_roads"]
