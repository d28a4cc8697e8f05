"""Small maps for tests. Places are given in kilometres east and north of a point on the equator."""

import json
import math

KM = 180 / math.pi / 6371.0088
"""In degrees."""


def at(*points):
    return [[10 + east * KM, north * KM] for east, north in points]


def line(*points, **properties):
    return shape("LineString", at(*points), **properties)


def site(point, **properties):
    return shape("Point", at(point)[0], **properties)


def shape(kind, coordinates, **properties):
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def geojson(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})
