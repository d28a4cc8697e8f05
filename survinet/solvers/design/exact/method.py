"""The exact method: a first design, presolve, then the search that suits what is left."""

from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import branch_and_cut, steiner_tree
from survinet.solvers.design.heuristics.start import build_quickly
from survinet.solvers.design.presolve.passes import presolved


def run(context: DesignContext) -> None:
    build_quickly(context)
    context = presolved(context)
    if context.incumbent.is_gap_closed:
        return
    if context.instance.is_tree:
        steiner_tree.run(context)
    else:
        branch_and_cut.search(context)
