"""Coordinate systems: from the one that a file declares to longitude and latitude."""

import re

import numpy as np

from survinet.errors import InputError, quoted
from survinet.graph.arrays import Floats

_DEGREES = re.compile(r"(?i)((\+init=)?epsg:+|urn:ogc:def:crs:epsg:[\d.]*:)4326|.*\bcrs:?84|wgs ?84")


def in_degrees(source: str, points: Floats, crs: str) -> Floats | None:
    """Longitude first, as GIS programs store them. None for a local system, which has no place on the globe."""
    if _DEGREES.fullmatch(crs.strip()):
        return points
    import pyproj

    try:
        system = pyproj.CRS.from_user_input(crs)
        if system.is_engineering:
            return None
        found = np.column_stack(
            pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform(*points.T.copy())
        )
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{source}: its coordinate system {quoted(crs)} is not known; export it in EPSG:4326."
        ) from None
    if (np.isinf(found) | (np.abs(found) > (360, 90))).any():
        raise InputError(f"{source}: its places lie outside its coordinate system {quoted(crs)}; assign the right one.")
    return found
