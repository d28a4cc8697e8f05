"""The table of design methods."""

from survinet.solvers.design import scope
from survinet.solvers.method import Method, Methods, no_objection

METHODS = Methods(
    "design",
    exact=Method("design.exact", "branch-and-cut, to a proof", no_objection),
    heuristic=Method("design.heuristic", "our best heuristic, on two cores", no_objection),
    bound=Method("design.bound", "a lower bound alone", no_objection, seeks_solution=False),
    lp_bounds=Method("design.lp_bounds", "the LP bounds of three cut models", no_objection, seeks_solution=False),
    flow=Method("design.flow", "the compact flow model, as a cross-check", scope.flow),
    grasp=Method("design.papers.grasp", "Sartor and Robledo's GRASP", scope.grasp),
    x_change=Method("design.papers.x_change", "Steiglitz, Weiner and Kleitman's X-changes", scope.x_change),
    delaunay=Method("design.papers.delaunay", "Wang et al.'s supply and demand heuristic", scope.delaunay),
)
