"""Coordinate descent for general objectives, by exact minimisation or by gradient steps."""

from collections.abc import Callable
from functools import partial
from typing import Literal, TypeAlias, Unpack

import numpy as np

from sketchlab.core.driver import Method, Options
from sketchlab.core.gate import Array, Indices
from sketchlab.core.result import Result
from sketchlab.core.sampling import order_sampler
from sketchlab.gradient.coordinate_kernel import compiled_steps, model_minimum
from sketchlab.gradient.line_search import line_minimum
from sketchlab.gradient.minimisation import Minimisation
from sketchlab.objectives.base import Objective
from sketchlab.objectives.linear_models import LinearModel

Order: TypeAlias = Literal["uniform", "shuffled", "cyclic"]


def coordinate_gradient_descent(
    f: Objective, *, order: Order = "uniform", **options: Unpack[Options]
) -> Result:
    """Minimise f by a gradient step on one coordinate at a time, soft-thresholded for an l1 term.

    ::

        wⱼ ← soft(wⱼ − ∇ⱼf(w)/Lⱼ, l1/Lⱼ)

    For convex, smooth f in uniform order, the expected gap after k + 1 steps is at most
    d/(d + k) · ((1 − 1/d)(f(w⁰) − f*) + ½ Σ Lⱼ(w⁰ⱼ − w*ⱼ)²), as lecture 15 proves. It is compiled
    for linear models, where a step costs the nonzeros of one column.

    Parameters
    ----------
    f : Objective
        It must know `L_coordinates` or `L`.
    order : "uniform", "shuffled" or "cyclic"
        Independent draws; a fresh permutation for each pass; or 0, 1, ..., d − 1 again and again.
    **options
        See `Options`. A sample is a coordinate, and d steps count as a pass.

    Examples
    --------
    >>> f = sl.LeastSquares([[-1], [0], [1]], [-1, 0, 1], l1=0.15, l2=0.35)
    >>> sl.coordinate_gradient_descent(f, rng=0).x.round(5)
    array([0.5082])
    """
    return _solve("Coordinate gradient descent", Minimisation(f, options), order, exact=False)


def exact_coordinate_descent(
    f: Objective, *, order: Order = "uniform", **options: Unpack[Options]
) -> Result:
    """Minimise f exactly along one coordinate at a time.

    ::

        wⱼ ← argmin over u of f(w₁, ..., u, ..., w_d)

    It converges when f is strictly convex and continuously differentiable, has bounded level sets,
    and every coordinate keeps being visited (Warga 1963; lecture 15). It needs no constants, and
    takes an l1 term. For least squares it is `coordinate_gradient_descent`, whose parameters it
    shares. For other losses a step reads its column several times, and still counts as one.

    Examples
    --------
    >>> f = sl.Quadratic([[2, 1], [1, 3]], [4, 7])
    >>> sl.exact_coordinate_descent(f, order="cyclic").x.round(6)
    array([1., 2.])
    """
    return _solve("Exact coordinate descent", Minimisation(f, options), order, exact=True)


def _solve(name: str, problem: Minimisation, order: Order, exact: bool) -> Result:
    f, d = problem.f, problem.dimension
    constants = f.L if f.L_coordinates is None else f.L_coordinates
    if constants is None and not exact:
        raise ValueError(
            "This objective has neither L_coordinates nor L. Use exact_coordinate_descent."
        )
    if np.size(constants) not in (1, d):
        raise ValueError(f"L_coordinates has {np.size(constants)} entries, but w has {d}.")
    L, l1 = np.ones(d) * (1 if constants is None else constants), f.l1_weights(d)
    advance: Callable[[Array, Indices], None] = partial(_generic_steps, f, L, l1, exact)
    if isinstance(f, LinearModel):
        advance = compiled_steps(f, problem.x0, exact)
    remedy = "The constants of the objective are too small, or it has no minimum."
    return problem.solve(Method(name, advance, order_sampler(order, d), 1 / d, remedy=remedy))


def _generic_steps(
    f: Objective, L: Array, l1: Array, exact: bool, w: Array, coordinates: Indices
) -> None:
    for j in coordinates:
        if exact:
            _minimise_along(f, w, j, L[j] or 1.0, l1[j])
        else:
            w[j] = model_minimum(w[j], f.partial(w, j), L[j], l1[j])


def _minimise_along(f: Objective, w: Array, j: int, curvature: float, l1: float) -> None:
    # With an l1 term we search outwards from its kink, so that what we cross is smooth.
    w[j] = origin = 0.0 if l1 else w[j]
    gradient = f.partial(w, j)
    downhill = -np.sign(gradient)

    def slope_at(t: float) -> float:
        w[j] = origin + downhill * t
        return float(downhill * f.partial(w, j) + l1)

    w[j] = origin + downhill * line_minimum(slope_at, abs(gradient) / curvature)
