"""Tables of methods. Nothing heavy is imported until a method is run."""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

from survinet.errors import InputError, hint, listing, quoted


def no_objection(problem: object) -> None:
    return None


class Method(NamedTuple):
    """A module of this folder with a function ``run(job)``, or ``module:function``.

    ``objection`` says why the method can't take a problem.
    """

    module: str
    summary: str
    objection: Callable[[Any], str | None]
    seeks_solution: bool = True

    def load(self) -> Callable[[Any], None]:
        module, _, function = self.module.partition(":")
        return getattr(importlib.import_module(f"survinet.solvers.{module}"), function or "run")


class Methods(dict[str, Method]):
    """One problem's methods by name. The first is the default."""

    def __init__(self, problem: str, /, **methods: Method) -> None:
        super().__init__((name.replace("_", "-"), method) for name, method in methods.items())
        self.problem = problem

    @property
    def default(self) -> str:
        return next(iter(self))

    def choose(self, name: str | None, problem: object) -> str:
        """The name, or the default's for None, if that method serves for the problem."""
        name = self.default if name is None else name
        if not isinstance(name, str) or name not in self:
            raise InputError(
                f"method: there is no {self.problem} method {quoted(name)}{hint(name, self)}; "
                f"choose {listing(self, most=len(self), last='or')}."
            )
        if objection := self[name].objection(problem):
            serving = [
                other for other, method in self.items() if method.seeks_solution and not method.objection(problem)
            ]
            raise InputError(f"method {name} does not serve here: {objection}; use {listing(serving, last='or')}.")
        return name
