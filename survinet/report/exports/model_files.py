"""A complete model as an LP or MPS file, in names that every solver can read."""

import re
import tempfile
import unicodedata
from pathlib import Path

import pyomo.environ as pyo

from survinet.errors import InputError
from survinet.models.libraries import PyomoModel, PyomoPart
from survinet.models.problem import Problem
from survinet.models.result import Result
from survinet.models.user_models.recognition import is_pyomo_model
from survinet.models.user_models.skeleton import make_complete, origin_of

_LONGEST_NAME = 80
_KEYWORDS = (
    "min(imi[sz]e|imum)?|max(imi[sz]e|imum)?|subj(ect)?|such|that|to|st|s_t_?|bounds?|free|end(ata)?|bin(ary|aries)?|"
    "gen(erals?)?|int(egers?)?|semis?|semi_?continuous|sos[12]?|s[12]|lazy|user|cuts|constraints|obj(name|sense)?|"
    "name|rows|columns|rhs|ranges|marker|quadobj|qmatrix|qcmatrix|qsection|csection|indicators|sets|pwlobj|gencons|"
    "delayedrows|modelcuts|usercuts|lazycons|pwlnam|pwlcon"
)
_MISTAKABLE = re.compile(rf"(?i)e(\d.*)?$|\d|inf|nan|({_KEYWORDS})$")
"""Names that a reader of LP or MPS files could take for a keyword, or for the start of a number."""


def model_bytes(thing: object, ending: str) -> bytes:
    model = _complete_model(thing)
    parts = model.component_data_objects((pyo.Objective, pyo.Constraint), active=True)
    for part in (one for one in parts if getattr(one, "body", one.expr).polynomial_degree() not in (0, 1, 2)):
        raise InputError(
            f"an .{ending} file holds linear and quadratic terms only, and {part.name} has others; "
            "write to_pyomo(complete=True) with Pyomo's own model.write('model.nl')."
        )
    options = {"labeler": _Labeler(), **({"skip_objective_sense": True} if ending == "mps" else {})}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{ending}")
        model.write(str(path), io_options=options)
        return _portable(path.read_bytes())


def _portable(content: bytes) -> bytes:
    """SCIP can't read a square with spaces, and GLPK misses optima where 10E20 stands for an integer's infinity."""
    content = re.sub(rb"(?m)^ UI (BOUND \S+) 10E20$", rb" PL \1", content.replace(b"\r\n", b"\n"))
    return content.replace(b" ^ 2\n", b"^2\n")


def _complete_model(thing: object) -> PyomoModel:
    if isinstance(thing, Result):
        if thing.settings.get("extended"):
            raise InputError("the result does not hold your side constraints; save the model itself.")
        thing = thing.posed
    if isinstance(thing, Problem):
        return thing.to_pyomo(complete=True)
    if not is_pyomo_model(thing):
        raise InputError(f"a {type(thing).__name__} has no model to write; save a problem, or its to_pyomo().")
    origin_of(thing)
    model = thing.clone()
    make_complete(model)
    return model


class _Labeler:
    """Gives each part a plain name of its own. That of a link's variable has the link's ends after its id."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, part: PyomoPart) -> str:
        name = part.getname(fully_qualified=True)
        if origin := getattr(part.parent_component(), "origin", None):
            links, link = origin.links, origin.links.positions[part.index()]
            name = f"{name[:-1]}_{links.network.nodes[links.tail[link]]}_{links.network.nodes[links.head[link]]}]"
        name = re.sub("[\u0300-\u036f']", "", unicodedata.normalize("NFKD", name))
        name = re.sub(r"[^A-Za-z0-9_()]", "_", name.replace("[", "(").replace("]", ")"))[:_LONGEST_NAME]
        name = f"_{name}" if _MISTAKABLE.match(name) else name
        while name in self._taken:
            name = f"{name}_{len(self._taken)}"
        self._taken.add(name)
        return name
