"""Names for the objects of the libraries that have no types, and that are too slow to import for an annotation."""

from typing import Any, TypeAlias

PyomoModel: TypeAlias = Any
"""A model, or a block of one."""

PyomoPart: TypeAlias = Any
"""A variable, constraint, objective or expression."""

CvxpyExpression: TypeAlias = Any
CvxpyConstraint: TypeAlias = Any
CvxpyProblem: TypeAlias = Any
