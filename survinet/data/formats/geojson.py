"""GeoJSON: lines are links, and points are sites. Lines are joined by their start and end ids, else by their ends."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

from survinet.data.files.json_file import objects
from survinet.data.formats.records import Record, Records
from survinet.errors import InputError, counted

_END_KEYS = (("from", "to"), ("start", "end"), ("start_id", "end_id"), ("source", "target"))
_COORDINATES = ("x", "y", "lon", "lng", "long", "lat", "longitude", "latitude")
_DECIMALS = 7
"""Ends that agree to about a centimetre are one node."""

Place = tuple[float, float]


def parse_geojson(source: str, data: dict[str, Any]) -> Records:
    features = objects(source, data, "features") if data.get("type") != "Feature" else [data]
    nodes = _Nodes()
    lines: list[tuple[int, dict[str, Any], Any, Place, Place]] = []
    others = 0
    for number, feature in enumerate(features, 1):
        try:
            geometry, own = (
                feature.get("geometry") or {},
                {"id": feature.get("id"), **(feature.get("properties") or {})},
            )
            kind, points = geometry.get("type"), geometry.get("coordinates", ())
            if kind == "Point":
                nodes.add(number, own["id"] if own["id"] is not None else own.get("name"), _place(points), own)
            elif kind in ("LineString", "MultiLineString"):
                parts = [points] if kind == "LineString" else points
                lines.append((number, own, geometry, _place(parts[0][0]), _place(parts[-1][-1])))
            else:
                others += 1
        except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
            raise InputError(f"{source}, feature {number}: its geometry or properties are broken; mend them.") from None

    edges = []
    for number, own, shape, *places in lines:
        keys = next((pair for pair in _END_KEYS if all(own.get(key) is not None for key in pair)), ())
        ends = [own[key] for key in keys] or [None, None]
        edges.append(
            Record(number, tuple(nodes.end(number, *one) for one in zip(ends, places, strict=True)), own, shape)
        )
    note = f"{source}: {counted(others, 'feature')} left out, being neither a line nor a point."
    return Records(source, "feature", list(nodes.records.values()), edges, notes=(note,) if others else ())


def _place(point: Any) -> Place:
    return float(point[0]), float(point[1])


class _Nodes:
    def __init__(self) -> None:
        self.records: dict[Hashable, Record] = {}
        self._at: dict[Place, Hashable] = {}
        self._named: dict[str, Hashable] = {}

    def add(self, feature: int, given_id: object, place: Place, own: dict[str, Any]) -> Hashable:
        rounded = round(place[0], _DECIMALS), round(place[1], _DECIMALS)
        key = self._at.get(rounded, f"{rounded[0]:.10g} {rounded[1]:.10g}") if given_id is None else str(given_id)
        self._at.setdefault(rounded, key)
        self._named.setdefault(str(own.get("name")), key)
        kept = {name: value for name, value in own.items() if name.lower() not in _COORDINATES}
        self.records.setdefault(key, Record(feature, (key,), kept | {"lon": place[0], "lat": place[1]}))
        return key

    def end(self, feature: int, given: Any, place: Place) -> Hashable:
        """The node at a line's end: given by an id, in full as in the Open Fibre Data Standard, or not at all."""
        if not isinstance(given, dict):
            known = given is None or str(given) in self.records
            return self.add(feature, given if known else self._named.get(str(given), given), place, {})
        with suppress(TypeError, ValueError, LookupError, OverflowError):  # else the line's end is its place
            place = _place(given["location"]["coordinates"])
        return self.add(feature, given.get("id"), place, given)
