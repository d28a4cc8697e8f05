"""What is shown of a bare network."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from survinet.data.account import COSTS, account
from survinet.data.network import Network, Role
from survinet.graph.arrays import indices
from survinet.report.maps.scene import Scene, Stroke
from survinet.report.text.summary import Summary
from survinet.report.view import View


@dataclass(frozen=True)
class _Listing:
    network: Network

    def to_rows(self) -> list[list[Any]]:
        """Its listed links or, where it has none, its sites."""
        network, listed = self.network, self.network.listed
        if not len(listed):
            return self._sites()
        tail, head = ([str(network.nodes[node]) for node in ends.tolist()] for ends in (listed.tail, listed.head))
        columns: dict[str, list[Any]] = {"id": list(map(network.link_id, range(len(listed)))), "from": tail, "to": head}
        columns |= {"cost": _numbers(listed.cost), "built": ["yes" if one else "no" for one in listed.built]}
        columns |= {} if listed.length is None else {"length": _numbers(listed.length)}
        for name, column in listed.columns.items():
            columns[name] = list(column.cells) if name in ("risk", "modules") else _numbers(column.numbers())
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]

    def to_dict(self) -> dict[str, Any]:
        header, *rows = self.to_rows()
        return {"links" if len(self.network.listed) else "sites": [dict(zip(header, one, strict=True)) for one in rows]}

    def _sites(self) -> list[list[Any]]:
        network = self.network
        columns: dict[str, list[Any]] = {"name": list(map(str, network.nodes))}
        if network.coordinates is not None:
            axes = ("lon", "lat") if "lon" in network.provenance.columns else ("x", "y")
            columns |= dict(zip(axes, map(_numbers, network.coordinates.T), strict=False))
        if network.roles is not None:
            columns["role"] = [Role(one).name.lower() if one else None for one in network.roles.tolist()]
        if network.site_paths is not None:
            columns["paths"] = network.site_paths.tolist()
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]


class NetworkView(View[_Listing]):
    def __init__(self, network: Network) -> None:
        super().__init__(_Listing(network))
        self.network, self.notes = network, network.notes

    def summary(self) -> Summary:
        network = self.answer.network
        (_, verdict), *facts = account(network, (*COSTS, *network.provenance.columns))
        return Summary(verdict, facts)

    def scene(self) -> Scene:
        network, listed = self.answer.network, self.answer.network.listed
        kinds = np.where(listed.built, "built", "candidate" if listed.has_status else "link").tolist()
        nodes = np.full(len(network.nodes), "node", dtype=object)
        for role in (Role.SUPPLY, Role.DEMAND, Role.OPTIONAL):
            nodes[network.with_role(role)] = role.name.lower()
        strokes = [Stroke(key, kind) for key, kind in zip(indices(len(listed)).tolist(), kinds, strict=True)]
        return Scene(network, nodes.tolist(), strokes)


def _numbers(values: Any) -> list[float | None]:
    return [None if np.isnan(one) else one for one in values.tolist()]
