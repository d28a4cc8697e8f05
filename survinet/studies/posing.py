"""From one of a plan's networks and one value for each setting to a problem."""

import hashlib
import pickle
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from types import SimpleNamespace
from typing import Any

from survinet.data.generators import generate
from survinet.data.headers import Headers
from survinet.data.network import Network
from survinet.data.node_link import TOPOHUB
from survinet.data.reading import as_network, read
from survinet.data.requirements import read_requirements
from survinet.data.text import read_bytes
from survinet.errors import InputError, quoted
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.design.problem import DesignProblem
from survinet.models.problem import Problem
from survinet.models.protect.problem import ProtectionProblem
from survinet.solvers.protect.routes import Routes
from survinet.studies.plan import Source
from survinet.studies.vocabulary import GENERATING, POSING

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

    def identity(self, values: Mapping[str, Any]) -> list[Any]:
        """What decides the problem. A file counts by its content, so an edit is noticed and a move is not."""
        kinds = POSING[self._kind] | GENERATING
        contents = {key: self._digest(one) if kinds[key].is_file(one) else one for key, one in values.items()}
        return [self._kind, self._origin, contents]

    def pose(self, values: Mapping[str, Any], draw: int | None) -> Problem[Any, Any]:
        settings = {key: one for key, one in values.items() if key not in GENERATING}
        network = self._network
        if network is None:
            sizes = {"nodes": _USUAL_NODES} | {key: one for key, one in values.items() if key in GENERATING}
            made = generate(self._source.generate or "", seed=draw or 0, **sizes)
            network = made.network
            drawn = {"requirements": made.requirements, "connections": made.connections}
            settings = {key: one for key, one in drawn.items() if one and key in POSING[self._kind]} | settings
        if self._kind == "capacity":
            return CapacityProblem(network, columns=self._headers, **settings)
        return (self._design if self._kind == "design" else self._protect)(network, settings)

    def close(self) -> None:
        self._headers.refuse_unused()

    def _design(self, network: Network, settings: dict[str, Any]) -> DesignProblem:
        if isinstance(settings.get("like"), str):
            settings["like"] = read(settings["like"], columns=self._headers)
        if "requirements" in settings:
            settings["requirements"] = read_requirements(settings["requirements"], network, columns=self._headers)
        return DesignProblem(network, **settings)

    def _protect(self, network: Network, settings: dict[str, Any]) -> ProtectionProblem:
        if "connections" not in settings:
            raise InputError("there are no connections; name their table with the setting connections.")
        choice = settings.pop("first_primary", None)
        if choice not in (None, "safest"):
            raise InputError(f"first_primary is {quoted(choice)}; it must be 'safest', or false.")
        problem = ProtectionProblem(network, columns=self._headers, **settings)
        return _with_safest_primary(problem) if choice else problem


def _with_safest_primary(problem: ProtectionProblem) -> ProtectionProblem:
    """The first connection's primary is fixed to its path that is least likely to fail, as in the paper's 2CP-2."""
    first, routes = problem.connections[0], Routes(problem)
    safest = routes.shortest(first.source, first.target, ~routes.among(first.avoid), problem.probability)
    return problem.with_first_primary(safest)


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
