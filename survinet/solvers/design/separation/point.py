"""What a cut family is asked to separate."""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats
from survinet.models.design.formulations.cut import Formulation
from survinet.models.design.formulations.rows import Columns


class Point(NamedTuple):
    """A value for each of a formulation's columns."""

    formulation: Formulation
    columns: Columns
    values: Floats
    rng: np.random.Generator

    @property
    def optional(self) -> Flags:
        """The nodes that a design may leave out."""
        return self.formulation.instance.least_degree == 0
