"""From a file to a raster: an ESRI ASCII grid, or a GeoTIFF."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from survinet.data.files.text import FilePath, decoded, read_bytes
from survinet.data.limits import MOST_RASTER_CELLS
from survinet.data.raster import Raster
from survinet.data.terrain.ascii_grid import is_ascii_grid, parse_ascii_grid
from survinet.data.terrain.geotiff import is_tiff, parse_geotiff
from survinet.errors import InputError, quoted


def read_raster(path: FilePath, check_cells: Callable[[int], None]) -> Raster:
    """``check_cells`` may refuse the number of cells, before any of them is parsed."""
    source, data = os.fspath(path), read_bytes(path)

    def check_shape(rows: int, columns: int) -> None:
        if rows * columns > MOST_RASTER_CELLS:
            raise InputError(
                f"{source}: {rows:,} by {columns:,} cells is past the limit of {MOST_RASTER_CELLS:,}; "
                "crop it to the sites, or resample it to larger cells."
            )
        check_cells(rows * columns)

    if is_tiff(data):
        raster, system = parse_geotiff(source, data, check_shape)
    elif is_ascii_grid(data):
        raster, system = parse_ascii_grid(decoded(source, data), check_shape), None
    else:
        raise InputError(f"{source}: this is neither an ESRI ASCII grid nor a GeoTIFF; export the raster as one.")
    system = system or _declared_beside(source)
    return _in_system(raster, system) if system else raster


def _declared_beside(source: str) -> str | None:
    paths = (Path(source).with_suffix(ending) for ending in (".prj", ".PRJ"))
    return next((read_bytes(path).decode(errors="replace").strip() for path in paths if path.is_file()), None)


def _in_system(raster: Raster, declared: str) -> Raster:
    """ArcInfo's old lists of keywords are no WKT, but their first line tells degrees from a plane."""
    import pyproj

    if declared.lower().startswith("projection"):
        name = " ".join(declared.splitlines()[0].split()[1:])
        return replace(raster, on_globe=name.lower() == "geographic", system=name)
    try:
        system = pyproj.CRS.from_user_input(declared)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{raster.source}: its coordinate system {quoted(declared)} is not known; export the raster again."
        ) from None
    metres = system.axis_info[0].unit_conversion_factor if system.is_projected else None
    return replace(raster, on_globe=system.is_geographic, metres=metres, system=system.name)
