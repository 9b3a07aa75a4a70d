"""Small maps for tests, drawn in km east and north of a point on the equator or elsewhere."""

import math
from xml.sax.saxutils import quoteattr

import geopandas as gpd
import numpy as np
import shapely

from geoplan.roads import Vehicle, load_roads
from geoplan.roads.graph import EARTH_KM
from geoplan.travel import Travel

KM_PER_DEGREE = math.radians(EARTH_KM)


class Map:
    """Ways that pass the same (east, north) share a node."""

    def __init__(self, folder, origin=(10.0, 0.0)):
        self.path, self.origin = folder / "map.osm", origin
        self.ids, self.node_tags, self.ways, self.missing = {}, {}, [], set()
        self.relations = []

    def degrees(self, point):
        east, north = np.array(point) / KM_PER_DEGREE
        lon = self.origin[0] + east / math.cos(math.radians(self.origin[1]))
        return round(float((lon + 180) % 360 - 180), 7), round(float(self.origin[1] + north), 7)

    def way(self, *points, **tags):
        nodes = [self.ids.setdefault(point, len(self.ids) + 1) for point in points]
        self.ways.append((nodes, tags if "route" in tags else {"highway": "residential", **tags}))
        return self

    def grid(self, size, step=1, corner=(0, 0), **tags):
        xs, ys = ([start + step * i for i in range(size)] for start in corner)
        for x, y in zip(xs, ys, strict=True):
            self.way(*[(x, north) for north in ys], **tags)
            self.way(*[(east, y) for east in xs], **tags)
        return self

    def node(self, point, **tags):
        self.node_tags[self.ids.setdefault(point, len(self.ids) + 1)] = tags
        return self

    def restriction(self, start, via, end, **tags):
        """Ways are numbered from 1 as they were added. `via` is a point, or a list of ways."""
        vias = [("way", way) for way in via] if isinstance(via, list) else [("node", self.ids[via])]
        members = [("way", start, "from"), *((*each, "via") for each in vias), ("way", end, "to")]
        members = [dict(zip(("type", "ref", "role"), each, strict=True)) for each in members]
        relation = {"type": "relation", "id": len(self.relations) + 1, "members": members}
        self.relations.append(relation | {"tags": {"type": "restriction", **tags}})
        return self

    def elements(self):
        """As an Overpass server sends them."""
        nodes = [
            {"type": "node", "id": node, "tags": self.node_tags.get(node, {})}
            | dict(zip(("lon", "lat"), self.degrees(point), strict=True))
            for point, node in self.ids.items()
            if point not in self.missing
        ]
        numbered = enumerate(self.ways, 1)
        ways = [{"type": "way", "id": i, "nodes": n, "tags": t} for i, (n, t) in numbered]
        return nodes + ways + self.relations

    def write(self, *, ways_first=False, sign=1):
        lines = []
        for each in sorted(self.elements(), key=lambda e: (e["type"] != "node") != ways_first):
            kind = each["type"]
            place = f' lon="{each["lon"]:.7f}" lat="{each["lat"]:.7f}"' if kind == "node" else ""
            inner = [f'<nd ref="{sign * node}"/>' for node in each.get("nodes", ())]
            member = '<member type="{type}" ref="{ref}" role="{role}"/>'
            inner += map(member.format_map, each.get("members", ()))
            inner += [f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in each["tags"].items()]
            lines.append(f'<{kind} id="{sign * each["id"]}"{place}>{"".join(inner)}</{kind}>')
        self.path.write_text(f'<osm version="0.6">{"".join(lines)}</osm>', encoding="utf-8")
        return self.path

    def travel(self, measure="km", vehicle=None, **options):
        network = load_roads(self.write(), vehicle=vehicle or Vehicle(), cache=False)
        return Travel("road", measure, network=network, **options)

    def table(self, *points):
        return places([self.degrees(point) for point in points])

    def between(self, start, end, **options):
        return self.travel(**options).matrix(self.table(end), self.table(start))[0, 0]


def places(positions):
    """Named a, b, c and so on."""
    ids = [chr(ord("a") + row % 26) + "'" * (row > 25) for row in range(len(positions))]
    return gpd.GeoDataFrame({"id": ids}, geometry=shapely.points(positions), crs=4326)
