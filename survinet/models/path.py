"""A path in the user's names."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Path:
    """A simple path: its nodes from end to end, the ids of the links between them, and its length where known."""

    nodes: tuple[Hashable, ...]
    links: tuple[str, ...]
    length: float | None = field(default=None, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {"nodes": [str(node) for node in self.nodes], "links": list(self.links)}
