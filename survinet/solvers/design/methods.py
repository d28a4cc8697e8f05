"""The table of design methods. Each is a module with a function ``run(job)``, imported when it is asked for."""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

from survinet.errors import InputError, hint, listing, quoted


class Method(NamedTuple):
    module: str
    summary: str

    def load(self) -> Callable[[Any], None]:
        return importlib.import_module(f"survinet.solvers.design.{self.module}").run


METHODS = {
    "exact": Method("exact", "branch-and-cut, to a proof"),
    "flow": Method("flow", "the compact flow model, as a cross-check on small networks"),
}
DEFAULT = "exact"


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(
            f"method: there is no design method {quoted(name)}{hint(name, METHODS)}; "
            f"choose {listing(METHODS, last='or')}."
        )
    return METHODS[name]
