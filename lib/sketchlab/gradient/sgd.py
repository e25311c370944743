"""Stochastic gradient descent."""

from collections.abc import Callable
from typing import TypeAlias, Unpack

import numpy as np

from sketchlab.core.compiler import kernel
from sketchlab.core.driver import Method, Options
from sketchlab.core.gate import Array, Indices, as_count, as_fraction, as_number
from sketchlab.core.result import Result
from sketchlab.core.rows import add_row, row_dot
from sketchlab.core.sampling import batch_sampler
from sketchlab.gradient.minimisation import Minimisation
from sketchlab.gradient.steps import Step, reciprocal, schedule, warnings
from sketchlab.objectives.base import Objective
from sketchlab.objectives.terms import Packed, bounds, prefetch_term, row_slope

NOISE = "SGD is limited by its noise: raise tol, or use a larger batch, or saga."

#: The velocity, the counters, the momentum, the radius, and whether to average.
State: TypeAlias = tuple[Array, Array, float, float, bool]


def sgd(
    f: Objective,
    step: Step | None = None,
    *,
    batch_size: int = 1,
    radius: float | None = None,
    average: bool = False,
    momentum: float = 0.0,
    **options: Unpack[Options],
) -> Result:
    """Minimise a mean of terms by stepping against the gradient of a few random ones.

    With g the mean of ∇fᵢ(w) over a batch, drawn uniformly and with replacement::

        u ← βu + g,    w ← project(w − ηₖu)

    A constant step reaches a noise floor, and the default schedule gives E‖wᵏ − w*‖² = O(1/k) for
    strongly convex f. Lecture 13 proves both, and the bound 3RG/√k for a ball with averaging. So
    expect a few digits: a run seldom meets the default `tol`.

    It is compiled for linear models. Without a ball, averaging or momentum, a step then costs only
    the nonzeros of its rows.

    Parameters
    ----------
    f : Objective
        A smooth finite sum.
    step : float or callable, optional
        ηₖ, as a number or a function of k = 1, 2, ... With L the smoothness of a batch, the default
        is 1/(2L + μk/2), or 1/(2L√(1 + passes)) if μ = 0; in both cases times 1 − β.
    batch_size : int
    radius : float, optional
        Keep w, the start and any intercept included, in the ball ‖w‖ ≤ radius.
    average : bool
        Return and record the mean of w⁰, ..., wᵏ in place of wᵏ.
    momentum : float
        β, from 0 up to but not including 1.
    **options
        See `Options`. A sample is an index, or a sequence of `batch_size` indices.

    Examples
    --------
    >>> f = sl.LeastSquares([[2, 1], [1, 3], [1, -1]], [4, 7, -1])
    >>> sl.sgd(f, step=0.1, rng=0).x.round(6)
    array([1., 2.])
    """
    radius = np.inf if radius is None else as_number(radius, "radius", positive=True)
    problem = Minimisation(f, options, radius)
    if f.n_samples is None:
        raise ValueError("sgd needs a mean over samples, which this objective is not.")
    if f.l1:
        raise ValueError("sgd needs a smooth objective. With l1, use saga or coordinate descent.")
    size, beta = as_count(batch_size, "batch_size", 1), as_fraction(momentum, "momentum")
    L = None if f.L_samples is None else float(f.L_samples.max())
    if L and size > 1 and f.L:
        L = f.L + (L - f.L) / size
    if step is None:
        first = (1 - beta) / 2 * reciprocal(L, "L_samples, so sgd needs a step")
        step = _default_schedule(first, f.mu, size / f.n_samples)
    sizes = schedule(step)

    w, velocity = problem.x0.copy(), np.zeros(problem.dimension)
    counters = np.ones(2)  # The scale of w in the lazy loop, and the number of points averaged.
    slopes = np.empty((size, 0 if f.terms is None else f.terms.longest()))
    state = velocity, counters, beta, radius, bool(average)

    def advance(x: Array, batches: Indices) -> None:
        etas = sizes(len(batches))
        if f.terms is None:
            for eta, batch in zip(etas, batches, strict=True):
                _move(f.batch_gradient(w, batch), eta, x, w, state)
            return
        model = f.terms.packed, f.terms.l2, f.terms.X.shape[1]
        if beta or average or radius < np.inf:
            _full_steps(*model, batches, etas, x, w, state)
        else:
            _lazy_steps(*model, batches, etas, x, w, counters, slopes)

    sampler = batch_sampler(np.full(f.n_samples, 1 / f.n_samples), size)
    notes = warnings(step, L, safe=(1 - beta) / 2)
    return problem.solve(Method("SGD", advance, sampler, size / f.n_samples, **notes), NOISE)


def _default_schedule(first: float, mu: float, passes_per_step: float) -> Callable[[Array], Array]:
    if mu:
        return lambda k: first / (1 + first * mu * k / 2)
    return lambda k: first / np.sqrt(1 + passes_per_step * k)


@kernel
def _move(gradient: Array, eta: float, x: Array, w: Array, state: State) -> None:
    """Step from w along a stochastic gradient, and put the point to report in x."""
    velocity, counters, beta, radius, average = state
    square = 0.0
    for j in range(len(w)):
        velocity[j] = beta * velocity[j] + gradient[j]
        w[j] -= eta * velocity[j]
        square += w[j] * w[j]
    shrink = radius / np.sqrt(square) if square > radius * radius else 1.0
    counters[1] += 1
    for j in range(len(w)):
        w[j] *= shrink
        x[j] = x[j] + (w[j] - x[j]) / counters[1] if average else w[j]


@kernel
def _full_steps(
    terms: Packed,
    l2: float,
    d: int,
    batches: Indices,
    etas: Array,
    x: Array,
    w: Array,
    state: State,
) -> None:
    X, gradient = terms.X, np.zeros(len(w))
    for k in range(len(etas)):
        for j in range(len(w)):
            gradient[j] = l2 * w[j] if j < d else 0.0
        intercept = w[d] if len(w) > d else 0.0
        for position in range(batches.shape[1]):
            prefetch_term(terms, batches, k, position)
            first, last = bounds(terms.starts, batches[k, position])
            for r in range(first, last):
                share = row_slope(terms, r, row_dot(X, r, w) + intercept) / batches.shape[1]
                add_row(X, r, share, gradient)
                if len(w) > d:
                    gradient[d] += share
        _move(gradient, etas[k], x, w, state)


@kernel
def _lazy_steps(
    terms: Packed,
    l2: float,
    d: int,
    batches: Indices,
    etas: Array,
    x: Array,
    w: Array,
    counters: Array,
    slopes: Array,
) -> None:
    """Hold the weights as scale · v, so that the l2 penalty shrinks one number, not d of them."""
    X, v, scale = terms.X, w[:d], counters[0]
    intercept = w[d] if len(w) > d else 0.0
    for k in range(len(etas)):
        for position in range(len(slopes)):
            prefetch_term(terms, batches, k, position)
            first, last = bounds(terms.starts, batches[k, position])
            for r in range(first, last):
                score = scale * row_dot(X, r, v) + intercept
                slopes[position, r - first] = row_slope(terms, r, score)
        scale *= 1 - etas[k] * l2
        if not 1e-9 < abs(scale) < 1e9:
            for j in range(d):
                v[j] *= scale
            scale = 1.0
        for position in range(len(slopes)):
            first, last = bounds(terms.starts, batches[k, position])
            for r in range(first, last):
                move = -etas[k] * slopes[position, r - first] / len(slopes)
                add_row(X, r, move / scale, v)
                intercept += move if len(w) > d else 0.0
    counters[0] = scale
    for j in range(len(w)):
        x[j] = scale * v[j] if j < d else intercept
    w[d:] = intercept
