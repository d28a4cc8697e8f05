"""What identifies a network from Python in a study's folder.

It is a digest of the network's pickle. Folders of format 1 must go on matching, so the fields that networks have gained
since are left out. They follow from the rest, and from the options, which count where any is given.
"""

import copyreg
import hashlib
import pickle
from dataclasses import fields, replace
from types import SimpleNamespace
from typing import Any

from survinet.data.network import ListedLinks, Network
from survinet.data.options import ReadOptions
from survinet.errors import InputError
from survinet.graph.metric import Metric

_FIRST_NEW_FIELD = {Network: "aliases", ListedLinks: "has_status"}


class _Pickler(pickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        new, kind = copyreg.__newobj__, type(thing)  # type: ignore[attr-defined]
        if kind is Metric:
            return new, (Metric, thing.rule, thing.points, thing.matrix)
        if kind not in _FIRST_NEW_FIELD:
            return NotImplemented
        names = [field.name for field in fields(kind)]
        return new, (kind,), {name: getattr(thing, name) for name in names[: names.index(_FIRST_NEW_FIELD[kind])]}


def network_digest(network: Network) -> str:
    """A pickle's bytes depend on which equal objects are one object, unless it is made in the fast mode."""
    digest, read = hashlib.sha256(), network.provenance
    pickler = _Pickler(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True
    try:
        pickler.dump(replace(network, notes=tuple(note for note in network.notes if note not in read.doubts)))
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"an attribute can't be sent to a worker ({error}); remove it from the graph.") from None
    digest.update(b"" if read.options == ReadOptions() else repr(read.options).encode())
    return digest.hexdigest()
