"""The compiled loop of coordinate descent on a linear model.

It keeps the scores Xw, and the loss's slopes s at them, up to date. Then ∇ⱼf = xⱼᵀs/n + l2 · wⱼ
costs one column xⱼ.

Most weights of a lasso are zero and stay so. A move of wₖ changes ∇ⱼf by at most √(LⱼLₖ) · |move|.
So wⱼ cannot leave zero until the sum of √Lₖ · |move|, the *travel*, has used up its margin
l1 − |∇ⱼf|. Until then its steps are known to do nothing, and are skipped. The idea is that of
Johnson and Guestrin's StingyCD, and the iterates are the same.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from sketchlab.core.compiler import inner, kernel
from sketchlab.core.gate import Array, Indices
from sketchlab.core.rows import Rows, add_row, entry, places, read_only, row_dot, rows_of
from sketchlab.objectives.linear_models import LinearModel
from sketchlab.objectives.losses import SQUARED, slope


class Model(NamedTuple):
    columns: Rows
    #: The intercept's column, as a matrix with one row.
    ones: Array
    y: Array
    loss: int
    features: int
    #: One entry for each coordinate.
    L: Array
    l1: Array
    l2: Array


class State(NamedTuple):
    scores: Array
    slopes: Array
    #: A single number, and for each coordinate the value that it must reach.
    travel: Array
    idle_until: Array


def compiled_steps(f: LinearModel, x0: Array, exact: bool) -> Callable[[Array, Indices], None]:
    """Return the function that takes a step for each coordinate that it is given."""
    n, d = f.n_samples, f.dimension
    data = rows_of(f.columns), np.ones((int(f.intercept), n)), read_only(f.y), f.loss.code
    model = Model(*data, f.n_features, f.L_coordinates, f.l1_weights(d), f.l2_weights)
    scores = f.scores(x0) if x0.any() else np.zeros(n)
    state = State(scores, f.loss.slope(scores, f.y), np.zeros(1), np.zeros(d))
    return partial(_steps, model, state, 100 if exact and f.loss is not SQUARED else 1)


@kernel
def model_minimum(w: float, gradient: float, curvature: float, l1: float) -> float:
    """Return the u that minimises gradient · (u − w) + ½ curvature · (u − w)² + l1 · |u|."""
    if curvature == 0:
        return 0.0 if l1 > 0 else w
    free, threshold = w - gradient / curvature, l1 / curvature
    return free - min(max(free, -threshold), threshold)


@kernel
def _steps(model: Model, state: State, tries: int, w: Array, coordinates: Indices) -> None:
    """The first try is the gradient step.

    Further ones replace Lⱼ by the curvature just seen, inside a bracket around the minimum.
    """
    _, slopes, travel, idle_until = state
    for j in coordinates:
        if travel[0] < idle_until[j]:
            continue
        curvature, low, high, move, previous = model.L[j], -np.inf, np.inf, 0.0, 0.0
        for attempt in range(tries):
            if j < model.features:
                gradient = row_dot(model.columns, j, slopes) / len(slopes) + model.l2[j] * w[j]
            else:
                gradient = row_dot(model.ones, 0, slopes) / len(slopes)
            if attempt:  # In a flat stretch, let the move grow fourfold at most.
                curvature = max((gradient - previous) / move, curvature / 4)
            new = model_minimum(w[j], gradient, curvature, model.l1[j])
            if new == w[j] == 0 and model.L[j] > 0:
                idle_until[j] = travel[0] + (model.l1[j] - abs(gradient)) / np.sqrt(model.L[j])
            if new == w[j] or (attempt and abs(new - w[j]) <= 1e-13 * abs(w[j])):
                break
            low, high = (w[j], high) if new > w[j] else (low, w[j])
            if attempt and not low < new < high:
                new = (low + high) / 2
            move, previous, w[j] = new - w[j], gradient, new
            if j < model.features:
                _shift(model.columns, j, move, model, state)
            else:
                _shift(model.ones, 0, move, model, state)
            travel[0] += np.sqrt(model.L[j]) * abs(move)
            if move == 0:
                break


@inner
def _shift(columns: Rows, j: int, move: float, model: Model, state: State) -> None:
    """Add `move` times column j to the scores, and bring the slopes up to date."""
    if model.loss == 0:  # The slopes are the residuals, and the scores are not needed.
        add_row(columns, j, move, state.slopes)
        return
    for k in places(columns, j):
        i, value = entry(columns, j, k)
        state.scores[i] += move * value
        state.slopes[i] = slope(model.loss, state.scores[i], model.y[i])
