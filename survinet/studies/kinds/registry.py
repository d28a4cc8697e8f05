"""The registry of the kinds of problem that a plan may name."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from survinet.data.network import Network
from survinet.data.tables.headers import Headers
from survinet.models.problem import Problem
from survinet.studies.kinds import capacity, design, protect
from survinet.studies.vocabulary import Values, ValueType


class StudyKind(NamedTuple):
    """``settings`` are the keys that state a problem. ``figures`` are added to each cell's result."""

    settings: Mapping[str, ValueType]
    pose: Callable[[Network, Values, Headers], Problem]
    figures: Callable[[Any], Mapping[str, object]] = lambda result: {}


STUDY_KINDS = {
    "design": StudyKind(design.SETTINGS, design.pose, design.figures),
    "capacity": StudyKind(capacity.SETTINGS, capacity.pose),
    "protect": StudyKind(protect.SETTINGS, protect.pose),
}
