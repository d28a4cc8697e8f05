"""Tell users' models from problems, without the seconds that importing their libraries takes."""

import sys
from abc import ABC, abstractmethod
from typing import TypeGuard

from survinet.models.libraries import PyomoModel
from survinet.models.user_models.side_constraints import SideConstraints


class UserModel(ABC):
    """A model in a class of our own, which knows how it is read."""

    @abstractmethod
    def _side_constraints(self) -> SideConstraints: ...


def is_pyomo_model(thing: object) -> TypeGuard[PyomoModel]:
    if "pyomo.core" not in sys.modules:  # where nothing has loaded it, nothing can be of its kind
        return False
    from pyomo.core.base.block import BlockData

    return isinstance(thing, BlockData)


def is_model(thing: object) -> bool:
    return isinstance(thing, UserModel) or is_pyomo_model(thing)


def side_constraints_of(model: object) -> SideConstraints:
    """Read a model as it now stands."""
    if isinstance(model, UserModel):
        return model._side_constraints()
    from survinet.models.user_models.pyomo_constraints import PyomoConstraints

    return PyomoConstraints(model)
