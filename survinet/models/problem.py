"""What all problems have in common."""

from typing import ClassVar, Generic, TypeVar

from survinet.data.network import Network
from survinet.models.result import Result

ResultT = TypeVar("ResultT", bound=Result)
VerdictT = TypeVar("VerdictT")


class Problem(Generic[ResultT, VerdictT]):
    """``kind`` names the problem's command and its folder of methods. ``description`` says in words what is asked."""

    kind: ClassVar[str]
    network: Network
    description: str
    notes: tuple[str, ...]
