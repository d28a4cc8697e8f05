"""The registry of the kinds of problem that a plan may name."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from survinet.data.network import Network
from survinet.data.tables.headers import Headers
from survinet.models.problem import Problem
from survinet.studies.kinds import capacity, design, inspection, protect
from survinet.studies.vocabulary import Values, ValueType


class StudyKind(NamedTuple):
    """``settings`` are the keys that state a problem. ``figures`` are added to each cell's result.

    A kind with no methods has its own way to ``answer`` a problem within a time limit.
    """

    settings: Mapping[str, ValueType]
    pose: Callable[[Network, Values, Headers], Problem]
    figures: Callable[[Any], Mapping[str, object]] = lambda result: {}
    answer: Callable[[Any, float | None], dict[str, Any]] | None = None


STUDY_KINDS = {
    "design": StudyKind(design.SETTINGS, design.pose, design.figures),
    "capacity": StudyKind(capacity.SETTINGS, capacity.pose),
    "protect": StudyKind(protect.SETTINGS, protect.pose),
    "inspect": StudyKind(inspection.SETTINGS, inspection.pose, answer=inspection.answer),
}
