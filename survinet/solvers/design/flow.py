"""The compact flow model on HiGHS: a cross-check of the cut model, and a baseline for it."""

import numpy as np
import pyomo.environ as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from survinet.graph.arrays import Floats, Ragged, ints
from survinet.models.design.flow_model import flows
from survinet.models.design.instance import Links
from survinet.models.tolerances import SEARCH_GAP
from survinet.solvers.design.builder import Builder
from survinet.solvers.design.job import Job
from survinet.solvers.design.scale import Scale
from survinet.solvers.highs import LinearProgram


def run(job: Job) -> None:
    """The quick design only sets the scale and stands in at a time limit. HiGHS is not told of it."""
    instance, incumbent = job.instance, job.incumbent
    job.build_quickly()
    links = instance.links(instance.network.all_keys())
    while incumbent.cost:
        scale = Scale.of(incumbent)
        _search(job, links, scale)
        if not scale.is_stale(incumbent):
            return


def _search(job: Job, links: Links, scale: Scale) -> None:
    model = pyo.ConcreteModel()
    model.build = pyo.Var(range(len(links.keys)), bounds=lambda _, link: (int(links.kept[link]), 1), domain=pyo.Binary)
    model.cost = pyo.Objective(expr=pyo.sum_product(scale.costs(links.cost).tolist(), model.build))
    model.commodity = flows(job.instance, links, model.build, job.clock.checkpoint)
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    position = {id(variable): column for column, variable in enumerate(form.columns)}
    build = ints([position[id(variable)] for variable in model.build.values()])
    lower, upper = np.array([variable.bounds for variable in form.columns], dtype=np.float64).T
    rows, sense, sides = (
        form.A.tocsr(),
        np.array([row.bound_type for row in form.rows]),
        np.array(form.rhs, dtype=float),
    )

    program = LinearProgram()
    program.add_columns(form.c.toarray()[0], lower.copy(), upper.copy(), Ragged.empty(len(lower)), np.zeros(0))
    least, most = np.where(sense > 0, -np.inf, sides), np.where(sense < 0, np.inf, sides)
    program.add_rows(least, Ragged(rows.indptr, rows.indices), rows.data, most)
    builder = Builder(job.instance, links, job.rng("flow"), job.clock.abandon)

    def found(values: Floats) -> None:
        job.incumbent.offer(builder.build(values[build] > 0.5))

    job.clock.checkpoint()
    gap = job.settings.gap or (0.0 if job.incumbent.step else SEARCH_GAP)
    program.branch(build, gap, job.clock, found, lambda bound: job.incumbent.prove(scale.down(bound) - scale.error))
