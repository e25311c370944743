"""SAGA's compiled loop, for terms whose gradients are multiples of rows.

A step is a kick along the drawn rows, and then a drift of every coordinate::

    w ← prox(w − η(mean + l2 · w))

On sparse data the drift would cost far more than the kick, so it is put off. Without an l1 term
it is linear: w is held as a·u − c·mean, and a drift changes only the numbers a and c. With one,
a coordinate waits until one of its rows is drawn, and then makes up for the drifts that it missed.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from sketchlab.core.compiler import inner, kernel, prefetch
from sketchlab.core.gate import Array, Indices
from sketchlab.core.rows import Rows, entry, places
from sketchlab.objectives.terms import Packed, Terms, bounds, prefetch_term, row_slope

#: The step η, and the weights l2 and l1.
Rule: TypeAlias = tuple[float, float, float]


class State(NamedTuple):
    u: Array
    #: The slope that each row had when it was last drawn, and the mean of the stored gradients.
    table: Array
    mean: Array
    #: a, c, and the number of drifts since u last held w itself.
    numbers: Array
    #: How many of those drifts each coordinate has had. Empty if no coordinate waits.
    done: Array


def compiled_steps(
    terms: Terms, x0: Array, rule: Rule, shares: Array | None
) -> Callable[[Array, Indices], None]:
    """Fill the table at x0, and return the function that takes a step for each batch."""
    d, n = terms.X.shape[1], len(terms)
    table, total = terms.slopes_and_sum(x0)
    done = np.zeros(d if rule[2] and sparse.issparse(terms.X) else 0)
    state = State(x0.copy(), table, total / n, np.array([1.0, 0.0, 0.0]), done)
    shares = np.zeros(0) if shares is None else shares
    return partial(_steps, terms.packed, (n, d, terms.longest()), rule, shares, state)


@kernel
def _steps(
    terms: Packed,
    shape: tuple[int, int, int],
    rule: Rule,
    shares: Array,
    state: State,
    x: Array,
    batches: Indices,
) -> None:
    X, (n, d, longest), size = terms.X, shape, batches.shape[1]
    (eta, l2, l1), (u, table, mean, numbers, done) = rule, state
    a, c, drifts = numbers[0], numbers[1], numbers[2]
    fresh, stored = np.empty((size, longest)), np.empty((size, longest))
    has_intercept, waiting, shrink = len(u) > d, len(done) > 0, 1 - eta * l2
    for step in range(len(batches)):
        intercept = u[d] if has_intercept else 0.0
        for k in range(size):
            soon = prefetch_term(terms, batches, step, k)
            prefetch(table, soon)
            prefetch(shares, soon)
            first, last = bounds(terms.starts, batches[step, k])
            for r in range(first, last):
                if waiting:
                    for place in places(X, r):
                        j = entry(X, r, place)[0]
                        u[j], done[j] = _drift(u[j], mean[j], rule, int(drifts - done[j])), drifts
                along_u, along_mean = _two_dots(X, r, u, mean)
                score = a * along_u - c * along_mean + intercept
                fresh[k, r - first] = row_slope(terms, r, score)
                stored[k, r - first] = table[r]
        for k in range(size):
            i = batches[step, k]
            first, last = bounds(terms.starts, i)
            for r in range(first, last):
                new, old = fresh[k, r - first], stored[k, r - first]
                change, table[r] = (new - table[r]) * (1 / n), new  # Zero for a repeated sample.
                kick = eta * (change - shares[i] * (new - old)) if len(shares) else 0.0
                _two_adds(X, r, (kick * (1 / shrink) + c * change) * (1 / a), u, change, mean)
                if has_intercept:
                    mean[d] += change
                    u[d] += kick
        if has_intercept:
            u[d] -= eta * mean[d]
        drifts += 1
        if not l1:
            a, c = shrink * a, shrink * c + eta
            if a < 1e-9 or drifts >= n + d:  # Start afresh, before a·u − c·mean loses digits.
                for j in range(d):
                    u[j] = a * u[j] - c * mean[j]
                a, c, drifts = 1.0, 0.0, 0.0
        elif not waiting:
            for j in range(d):
                u[j] = _drift_once(u[j], mean[j], rule)
    numbers[0], numbers[1], numbers[2] = a, c, drifts
    for j in range(len(x)):
        x[j] = a * u[j] - c * mean[j] if j < d else u[j]
    for j in range(len(done)):
        x[j] = _drift(u[j], mean[j], rule, int(drifts - done[j]))


@inner
def _two_dots(X: Rows, r: int, u: Array, v: Array) -> tuple[float, float]:
    """`row_dot` twice, reading the row once."""
    first = second = 0.0
    for k in places(X, r):
        j, value = entry(X, r, k)
        first += value * u[j]
        second += value * v[j]
    return first, second


@inner
def _two_adds(X: Rows, r: int, first: float, u: Array, second: float, v: Array) -> None:
    """`add_row` twice, reading the row once."""
    for k in places(X, r):
        j, value = entry(X, r, k)
        u[j] += first * value
        v[j] += second * value


@kernel
def _drift_once(w: float, mean: float, rule: Rule) -> float:
    eta, l2, l1 = rule
    w -= eta * (mean + l2 * w)
    return w - min(max(w, -eta * l1), eta * l1)


@kernel
def _drift(w: float, mean: float, rule: Rule, count: int) -> float:
    """Return the result of `count` calls of `_drift_once`, in a bounded number of operations."""
    eta, l2, l1 = rule
    while count > 0:
        w, count = _drift_once(w, mean, rule), count - 1
        if count == 0 or (w == 0 and abs(mean) <= l1):
            break
        # While w keeps its sign the steps are linear, and their sum is a geometric series.
        pull, jump = mean + math.copysign(l1, w if w else -mean), count
        if l1 and pull * w > 0:
            to_zero = w / (eta * pull)
            if l2:
                to_zero = -math.log1p(l2 * w / pull) / math.log1p(-eta * l2)
            jump = int(to_zero) if to_zero < count else count
        series = -math.expm1(jump * math.log1p(-eta * l2)) / l2 if l2 else eta * jump
        w, count = w - series * (pull + l2 * w), count - jump
    return w
