"""From a file's bytes to what it holds: a workbook, a map in a GIS format, or text. An archive is opened on the way."""

import os
from pathlib import Path

from survinet.data.files.archive import Archive, is_archive
from survinet.data.files.encodings import is_utf8
from survinet.data.files.text import Text, decoded, read_bytes
from survinet.data.files.workbook import Workbook, is_workbook, read_workbook
from survinet.data.formats.foreign import refuse_foreign
from survinet.data.formats.maps.features import Map
from survinet.data.formats.maps.gis import SHAPEFILE_PARTS, gis_ending, read_gis
from survinet.errors import InputError, listing, quoted

_BINARY_ENDINGS = {
    ".xlsx": "workbook",
    ".xlsm": "workbook",
    ".ods": "workbook",
    ".gpkg": "GeoPackage",
    ".shp": "Shapefile",
    ".kmz": "KMZ file",
    ".zip": "zip archive",
}


def opened(source: str, encoding: str | None, *, prefers_utf8: bool = False) -> Workbook | Map | Text:
    data = read_bytes(source)
    if gis_ending(data) and not source.lower().endswith(".shx"):
        return read_gis(source, {Path(one).name: read_bytes(one) for one in parts_of(source)}, encoding)
    if is_archive(data) and not is_workbook(source, data):
        refuse_foreign(source, b"", by_ending=True)
        archive = Archive(source, data)
        if archive.ending_in(".shp", ".gpkg", ".fgb"):
            names = archive.ending_in(*SHAPEFILE_PARTS, ".gpkg", ".fgb")
            return read_gis(source, {name: archive.read(name) for name in names}, encoding)
        member = _main_member(archive)
        source, data = f"{source}, {member}", archive.read(member)
    return _content(source, data, None if prefers_utf8 and is_utf8(data) else encoding)


def parts_of(source: str) -> list[str]:
    """The file, and for a Shapefile the others that belong to it."""
    path = Path(source)
    if path.suffix.lower() != ".shp":
        return [source]
    others = (str(path.with_suffix(one)) for ending in SHAPEFILE_PARTS[1:] for one in (ending, ending.upper()))
    return [source, *filter(os.path.isfile, others)]


def _content(source: str, data: bytes, encoding: str | None) -> Workbook | Text:
    if not source.lower().endswith((".doc", ".vsd", ".odt")) and is_workbook(source, data):
        return read_workbook(source, data)
    if is_archive(data):
        raise InputError(f"{source}: this is an archive within an archive; unpack it first.")
    try:
        return decoded(source, data, encoding)
    except InputError:
        refuse_foreign(source, data, by_ending=True)
        if (what := _BINARY_ENDINGS.get(Path(source).suffix.lower())) and data.strip():
            raise InputError(f"{source}: this is no {what} that can be read; save or fetch it again.") from None
        raise


def _main_member(archive: Archive) -> str:
    """That of a KMZ file is its first KML file."""
    names = archive.ending_in(".kml")
    if "doc.kml" in names or (names and archive.source.lower().endswith(".kmz")):
        return "doc.kml" if "doc.kml" in names else names[0]
    names = [name for name in archive.names if not Path(name).name.lower().startswith(("readme", "licen"))]
    if len(names) != 1:
        held = listing(map(quoted, names), most=4) or "nothing"
        raise InputError(f"{archive.source}: the archive holds {held}; unpack it, and give the file of the network.")
    return names[0]
