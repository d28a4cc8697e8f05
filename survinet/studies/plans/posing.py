"""From one of a plan's networks and one value for each setting to a problem."""

import hashlib
import pickle
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

from survinet.data.files.text import read_bytes
from survinet.data.formats.node_link import TOPOHUB
from survinet.data.generators.instances import generate
from survinet.data.network import Network
from survinet.data.reading import as_network, read
from survinet.data.tables.headers import Headers
from survinet.errors import InputError
from survinet.models.problem import Problem
from survinet.studies.kinds.registry import STUDY_KINDS
from survinet.studies.plans.plan import Source
from survinet.studies.vocabulary import GENERATING, Values

_USUAL_NODES = 50


class Poser:
    """Poses the problems of one source, and reads its network once for all of them."""

    def __init__(self, kind: str, source: Source) -> None:
        self._kind, self._source, self._headers = kind, source, Headers(source.columns)
        self._digest = cache(_file_digest)
        self._network = None
        if source.file is not None:
            self._network = read(source.file, sites=source.sites, columns=self._headers)
            self._origin = [*(self._digest(file) for file in (source.file, source.sites) if file), source.columns]
        elif source.generate is None:
            self._network = as_network(source.network)
            self._origin = [_network_digest(self._network)]
        else:
            self._origin = [source.generate]

    def identity(self, values: Values) -> list[object]:
        """What decides the problem. A file counts by its content, so an edit is noticed and a move is not."""
        kinds = {**STUDY_KINDS[self._kind].settings, **GENERATING}
        contents = {key: self._digest(one) if kinds[key].is_file(one) else one for key, one in values.items()}
        return [self._kind, self._origin, contents]

    def pose(self, values: Values, draw: int | None) -> Problem:
        settings = {key: one for key, one in values.items() if key not in GENERATING}
        network = self._network
        if network is None:
            sizes = {"nodes": _USUAL_NODES} | {key: one for key, one in values.items() if key in GENERATING}
            made = generate(self._source.generate or "", seed=draw or 0, **sizes)
            network = made.network
            drawn = {"requirements": made.requirements, "connections": made.connections}
            settings = {
                key: one for key, one in drawn.items() if one and key in STUDY_KINDS[self._kind].settings
            } | settings
        return STUDY_KINDS[self._kind].pose(network, settings, self._headers)

    def close(self) -> None:
        self._headers.refuse_unused()


def _file_digest(path: str) -> str:
    return path if path.startswith(TOPOHUB) else hashlib.sha256(read_bytes(path)).hexdigest()


def _network_digest(network: Network) -> str:
    """A pickle's bytes depend on which equal objects are one object, unless it is made in the fast mode."""
    digest = hashlib.sha256()
    pickler = pickle.Pickler(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True
    try:
        pickler.dump(replace(network))
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"an attribute can't be sent to a worker ({error}); remove it from the graph.") from None
    return digest.hexdigest()
