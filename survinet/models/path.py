"""A path in the user's names."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Path:
    """A simple path: its nodes from end to end, and the ids of the links between them."""

    nodes: tuple[Hashable, ...]
    links: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {"nodes": [str(node) for node in self.nodes], "links": list(self.links)}
