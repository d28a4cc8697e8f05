import numpy as np
import pytest
from scipy.optimize import minimize

import survinet as sn

SHOR_CENTRES = [
    [0, 0, 0, 0, 0], [2, 1, 1, 1, 3], [1, 2, 1, 1, 2], [1, 4, 1, 2, 2], [3, 2, 1, 0, 1],
    [0, 2, 1, 0, 1], [1, 1, 1, 1, 1], [1, 0, 1, 2, 1], [0, 0, 2, 1, 0], [1, 1, 2, 0, 0],
]  # fmt: skip
SHOR_WEIGHTS = [1, 5, 10, 2, 4, 3, 1.7, 2.5, 6, 3.5]


def largest(pieces):
    """The maximum of smooth functions, with the exact gradient of the largest by a complex step."""

    def function(x):
        piece = int(np.argmax(pieces(x)))
        return pieces(x)[piece], [np.imag(pieces(x + 1e-30j * axis)[piece]) / 1e-30 for axis in np.eye(len(x))]

    return function


def maxquad(x):
    i, j = np.indices((10, 10)) + 1.0
    values = []
    for k in range(1, 6):
        matrix = np.exp(np.minimum(i, j) / np.maximum(i, j)) * np.cos(i * j) * np.sin(k) * (i != j)
        matrix += np.diag(j[0] * abs(np.sin(k)) / 10 + np.abs(matrix).sum(axis=1))
        values.append(x @ matrix @ x - np.exp(j[0] / k) * np.sin(j[0] * k) @ x)
    return values


def rosen_suzuki(x):
    base = x**2 @ [1, 1, 2, 1] + x @ [-5, -5, -21, 7]
    limits = [
        x @ x + x @ [1, -1, 1, -1] - 8,
        x**2 @ [1, 2, 1, 2] - x[0] - x[3] - 10,
        x**2 @ [1, 1, 1, 0] + x @ [2, -1, 0, -1] - 5,
    ]
    return [base, *(base + 10 * limit for limit in limits)]


def charalambous(first):
    return lambda x: [first(x), (2 - x) @ (2 - x), 2 * np.exp(x[1] - x[0])]


KNOWN = {
    "maxquad": (maxquad, [1] * 10, -0.841408334596),
    "Shor": (lambda x: SHOR_WEIGHTS * ((x - SHOR_CENTRES) ** 2).sum(axis=1), [0, 0, 0, 0, 1], 22.600162),
    "CB2": (charalambous(lambda x: x[0] ** 2 + x[1] ** 4), [1, -0.1], 1.9522245),
    "CB3": (charalambous(lambda x: x[0] ** 4 + x[1] ** 2), [2, 2], 2),
    "DEM": (lambda x: [5 * x[0] + x[1], -5 * x[0] + x[1], x @ x + 4 * x[1]], [1, 1], -3),
    "QL": (lambda x: [x @ x, x @ x + 10 * (4 - x @ [4, 1]), x @ x + 10 * (6 - x @ [1, 2])], [-1, 5], 7.2),
    "LQ": (lambda x: [-x.sum(), -x.sum() + x @ x - 1], [-0.5, -0.5], -1.4142136),
    "Mifflin 1": (lambda x: [-x[0], -x[0] + 20 * (x @ x - 1)], [0.8, 0.6], -1),
    "Rosen-Suzuki": (rosen_suzuki, [0] * 4, -44),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_known_minima_are_reached(name):
    pieces, start, minimum = KNOWN[name]
    result = sn.r_algorithm(largest(pieces), start)
    assert (result.success, result.fun) == (True, pytest.approx(minimum, rel=5e-8))


def test_maxquad_takes_under_200_calls_to_five_digits():
    result = sn.r_algorithm(largest(maxquad), [1] * 10, xtol=1e-5)
    assert (result.nfev < 200, result.fun) == (True, pytest.approx(-0.841408334596, rel=1e-5))


def test_it_serves_as_a_method_of_scipy():
    def value(x, centre):
        return np.abs(x - centre).sum()

    def slope(x, centre):
        return np.sign(x - centre)

    seen = []
    apart = minimize(
        value, [0, 0], (3.0,), sn.r_algorithm, slope, tol=1e-9, callback=seen.append, options={"dilation": 2}
    )
    joined = minimize(lambda x: (value(x, 3.0), slope(x, 3.0)), [0, 0], method=sn.r_algorithm, jac=True)
    assert [*apart.x, *joined.x] == pytest.approx([3] * 4)
    assert len(seen) == apart.nit


def test_no_minimum_and_too_few_iterations_are_no_success():
    assert "no minimum" in sn.r_algorithm(lambda x: (x[0], [1.0]), [0.0]).message
    assert not sn.r_algorithm(largest(maxquad), [1] * 10, maxiter=3).success


@pytest.mark.parametrize("options", [{}, {"jac": True, "bounds": [(0, 1)]}, {"jac": True, "options": {"dilation": 1}}])
def test_what_it_cannot_honour_is_refused(options):
    with pytest.raises(sn.InputError):
        minimize(lambda x: (0.0, [0.0]), [0.0], method=sn.r_algorithm, **options)
