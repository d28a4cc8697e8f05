"""Notes on what is read as it stands, but may not be what was meant."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from survinet.data.account import GRAPH
from survinet.data.network import Network
from survinet.data.risks import named_risks
from survinet.data.tables.headers import unused_note
from survinet.errors import counted, listing, quoted
from survinet.graph.metric import EUCLIDEAN, GREAT_CIRCLE

_SPACING = re.compile(r"\s+|(?<=\D)[_-]|\.$")
_LETTER = re.compile(r"[^\W\d_]")
_FAR_LONGER = 200


def with_doubts(network: Network) -> Network:
    """The attributes and names of a caller's own graph are the caller's business."""
    if network.provenance.format == GRAPH:
        return network.doubting(*_degrees(network))
    unused = unused_note(network.source, network.provenance.unused)
    return network.doubting(*unused, *_look_alikes(network), *_degrees(network), *_metres(network), *_unlinked(network))


def _look_alikes(network: Network) -> Iterator[str]:
    risks = named_risks(network.listed.columns["risk"]) if "risk" in network.listed.columns else {}
    for what, every in (("nodes", network.nodes), ("risks", risks)):
        groups: dict[str, list[object]] = {}
        for name in (name for name in every if isinstance(name, str) and _LETTER.search(name)):
            groups.setdefault(_SPACING.sub("", unicodedata.normalize("NFKC", name)).casefold(), []).append(name)
        if alike := [" and ".join(map(quoted, names[:3])) for names in groups.values() if len(names) > 1]:
            yield (
                f"{network.source}: names that differ only in case or spacing are different {what} "
                f"({listing(alike, most=20, last='and also')}); spell them alike if they are one."
            )


def _degrees(network: Network) -> Iterator[str]:
    places, columns = network.coordinates, network.provenance.columns
    if network.metric is None or network.metric.rule != EUCLIDEAN or places is None or "x" not in columns:
        return
    places = places[~np.isnan(places[:, 0])]
    is_within = len(places) > 1 and (np.abs(places) <= (360, 90)).all() and np.abs(places).max() > 1
    is_compact = is_within and (np.ptp(places, axis=0) < np.abs(places).max(axis=0) * 0.8).any()
    if is_compact and np.mean(places % 0.5 != 0) > 0.5 and "place" not in network.provenance.units:
        yield (
            f"{network.source}: x and y look like degrees, but are taken as a plane; for kilometres on the globe say "
            f"--column lon={columns['x']} --column lat={columns['y']}."
        )


def _metres(network: Network) -> Iterator[str]:
    listed, metric, read = network.listed, network.metric, network.provenance
    if (
        listed.length is None
        or metric is None
        or metric.rule != GREAT_CIRCLE
        or read.units.get("length") not in (None, "km")
    ):
        return
    straight = metric._replace(scale=1.0).between(listed.tail[:1000], listed.head[:1000])
    ratios = listed.length[:1000][straight > 0] / straight[straight > 0]
    if "length" in read.columns and np.count_nonzero(ratios > _FAR_LONGER) * 2 > len(ratios):
        yield f"{network.source}: its lengths look like metres; if they are, put (m) in their header."


def _unlinked(network: Network) -> Iterator[str]:
    listed = network.listed
    if len(listed) and not network.all_pairs and network.provenance.columns:
        alone = np.flatnonzero(np.bincount(np.hstack((listed.tail, listed.head)), minlength=len(network.nodes)) == 0)
        if len(alone):
            names = listing((quoted(network.nodes[node]) for node in alone.tolist()), most=5)
            yield f"{network.source}: no link ends at {counted(len(alone), 'node')} ({names})."
