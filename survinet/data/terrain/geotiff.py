"""GeoTIFF, through rasterio."""

import warnings
from collections.abc import Callable

import numpy as np

from survinet.data.raster import Raster
from survinet.errors import InputError


def is_tiff(data: bytes) -> bool:
    return data[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def parse_geotiff(source: str, data: bytes, check_shape: Callable[[int, int], None]) -> tuple[Raster, str | None]:
    """The raster, and the coordinate system that it declares. GDAL sees the bytes alone, and so opens nothing else."""
    try:
        import rasterio
    except ImportError:
        raise InputError(
            f"{source}: a GeoTIFF needs the extra gis; install survinet with [gis], or export an ESRI ASCII grid."
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile(data) as file, file.open("GTiff") as image:
            place = image.transform
            if place.is_identity or place.b or place.d:
                flaw = "does not say where it lies" if place.is_identity else "is rotated"
                raise InputError(f"{source}: the raster {flaw}; export it from a GIS as a GeoTIFF with north up.")
            if sum(kind.name != "alpha" for kind in image.colorinterp) > 1:
                raise InputError(f"{source}: it has {image.count} bands; export the one with the costs or heights.")
            check_shape(image.height, image.width)
            values = image.read(1, masked=True).astype(np.float64).filled(np.nan) * image.scales[0] + image.offsets[0]
            system = image.crs.to_wkt() if image.crs else None
    except rasterio.errors.RasterioError:
        raise InputError(f"{source}: this is no GeoTIFF that can be read; save or fetch it again.") from None
    values[np.isinf(values)] = np.nan
    return Raster(source, values, (place.c, place.f), (place.a, place.e)), system
