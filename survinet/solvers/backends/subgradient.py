"""Shor's r-algorithm: subgradient descent with space dilation and an adaptive step."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from survinet.errors import InputError
from survinet.graph.arrays import Floats

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_MESSAGES = (
    "The subgradient is below gtol.",
    "The last move was below xtol.",
    "The limit on iterations was reached.",
    "The function fell along one direction for 500 steps; it may have no minimum.",
    "The callback raised StopIteration.",
)
_SMALL_SUBGRADIENT, _SMALL_MOVE, _OUT_OF_ITERATIONS, _UNBOUNDED, _STOPPED = range(5)
_LONGEST_SEARCH = 500


def r_algorithm(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: tuple[object, ...] = (),
    jac: Callable[..., ArrayLike] | bool | None = True,
    *,
    dilation: float = 3.0,
    step: float = 1.0,
    step_down: float = 1.0,
    step_up: float = 1.1,
    steps_before_up: int = 3,
    xtol: float | None = None,
    gtol: float = 1e-12,
    tol: float | None = None,
    maxiter: int | None = None,
    callback: Callable[[Floats], object] | None = None,
    hess: object = None,
    hessp: object = None,
    bounds: object = None,
    constraints: object = (),
) -> "OptimizeResult":
    """Minimize a convex function that need not be smooth, given one subgradient at each point.

    ``fun(x, *args)`` returns the value and a subgradient or, where ``jac`` is a function, the value alone. This also
    serves as a ``method`` of :func:`scipy.optimize.minimize`, with the keywords as its ``options``. Second derivatives
    are not used; bounds and constraints are refused, so add a penalty for them.

    Each iteration steps along the negative subgradient of the dilated space until the function rises, and then
    dilates the space along the difference of the last two subgradients. The ``step`` shrinks by ``step_down`` after a
    search of one step, and grows by ``step_up`` after every ``steps_before_up``. An iteration takes O(n²).

    Args:
        fun, args, jac: The function and its subgradient, as above.
        x0: The point to start from.
        dilation: The factor by which each iteration dilates the space.
        step, step_down, step_up, steps_before_up: The first step, and how it changes.
        xtol, tol, gtol: It ends on a move below ``xtol`` (or ``tol``; 1e-8), or a subgradient below ``gtol``.
        maxiter: The most iterations.
        callback: Called with the point after each iteration.
        hess, hessp, bounds, constraints: What SciPy passes to every method.

    Returns:
        SciPy's ``OptimizeResult``, with the best point seen.

    Raises:
        InputError: There are bounds or constraints, or a number is out of range.

    >>> def valley(x):
    ...     return abs(x[0] - 1) + 100 * abs(x[1] + 2), [np.sign(x[0] - 1), 100 * np.sign(x[1] + 2)]
    >>> r_algorithm(valley, [0.0, 0.0]).x.round(6).tolist()
    [1.0, -2.0]
    """
    from scipy.optimize import OptimizeResult  # it takes half a second to load

    if not (jac is True or callable(jac)):
        raise InputError("jac: the r-algorithm needs subgradients; pass jac=True or a function that gives one.")
    if bounds is not None or constraints:
        raise InputError("bounds, constraints: the r-algorithm takes neither; add an exact penalty to the function.")
    if not (dilation > 1 and step > 0 and 0 < step_down <= 1 <= step_up and steps_before_up >= 1):
        raise InputError("options: dilation must be above 1, step above 0, step_down in (0, 1] and step_up 1 or more.")
    x = np.array(x0, dtype=np.float64).ravel()
    best = OptimizeResult(x=x, fun=np.inf, jac=None, nfev=0, nit=0)

    def slope_at(point: Floats) -> Floats:
        value, slope = (fun(point, *args), jac(point, *args)) if callable(jac) else fun(point, *args)
        slope = np.array(slope, dtype=np.float64).ravel()
        if slope.shape != point.shape or not np.isfinite(slope).all() or np.isnan(value):
            raise InputError(f"fun: at {point} it must give a value and a finite subgradient of {len(point)} numbers.")
        best.nfev += 1
        if value < best.fun:
            best.update(x=point, fun=float(value), jac=slope)
        return slope

    least_move = next(one for one in (xtol, tol, 1e-8) if one is not None)
    space, slope, status = np.eye(len(x)), slope_at(x), None
    while status is None:
        seen = space.T @ slope
        if np.linalg.norm(slope) <= gtol or not np.linalg.norm(seen):
            status = _SMALL_SUBGRADIENT
            break
        direction, start, steps, new_slope = space @ seen / np.linalg.norm(seen), x, 0, slope
        while direction @ new_slope > 0 and steps < _LONGEST_SEARCH:
            x, steps = x - step * direction, steps + 1
            new_slope = slope_at(x)
            step *= step_up if steps % steps_before_up == 0 else 1.0
        step *= step_down if steps == 1 else 1.0
        across, slope = space.T @ (new_slope - slope), new_slope
        if np.linalg.norm(across):
            across /= np.linalg.norm(across)
            space += (1 / dilation - 1) * np.outer(space @ across, across)
        best.nit += 1
        if steps == _LONGEST_SEARCH:
            status = _UNBOUNDED
        elif np.linalg.norm(x - start) <= least_move:
            status = _SMALL_MOVE
        elif best.nit >= (max(1000, 200 * len(x)) if maxiter is None else maxiter):
            status = _OUT_OF_ITERATIONS
        try:
            if callback:
                callback(best.x.copy())
        except StopIteration:
            status = _STOPPED
    best.update(njev=best.nfev, status=status, success=status <= _SMALL_MOVE, message=_MESSAGES[status])
    return best
