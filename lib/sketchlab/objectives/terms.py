"""Finite sums in the form that compiled loops take."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from sketchlab.core.compiler import by_type, inner, kernel, pick, prefetch
from sketchlab.core.gate import Array, Indices, Matrix
from sketchlab.core.rows import AHEAD, Rows, add_row, prefetch_row, read_only, row_dot, rows_of
from sketchlab.objectives.losses import slope


class Packed(NamedTuple):
    """`Terms`, as kernels take them."""

    X: Rows
    y: Array
    losses: Any
    weights: Any
    starts: Indices | None


@dataclass(frozen=True, eq=False)
class Terms:
    """Term i is Σ weights[r] · loss(X[r] · w + b, y[r]) over its rows r, plus (l2/2)‖w‖².

    It owns the rows from starts[i] up to starts[i + 1], or with no `starts` just row i. `losses`
    holds a code for each row. Like `weights`, it may be one number for all of them.
    So a gradient is a combination of rows, and one number for each row is enough to remember it.
    There is an intercept b if w is longer than a row.
    """

    X: Matrix
    y: Array
    losses: Any
    weights: Any = 1.0
    starts: Indices | None = None
    l2: float = 0.0

    def __len__(self) -> int:
        return len(self.y) if self.starts is None else len(self.starts) - 1

    def followed_by(self, other: "Terms", own_factor: float, other_factor: float) -> "Terms":
        """Return these terms and then the others, each kind multiplied by its factor."""
        parts = [(self, own_factor), (other, other_factor)]
        return Terms(
            stack([self.X, other.X]),
            np.append(self.y, other.y),
            np.concatenate([np.full(len(t.y), t.losses, dtype=np.int8) for t, _ in parts]),
            np.concatenate([np.full(len(t.y), factor * t.weights) for t, factor in parts]),
            np.append(self._bounds(), len(self.y) + other._bounds()[1:]),
            self.l2,
        )

    @cached_property
    def packed(self) -> Packed:
        return Packed(rows_of(self.X), read_only(self.y), self.losses, self.weights, self.starts)

    def __getstate__(self) -> dict[str, Any]:  # A pickle would turn the views into copies.
        return {name: value for name, value in vars(self).items() if name != "packed"}

    def slopes_and_sum(self, w: Array) -> tuple[Array, Array]:
        """Return the slope of each row, and the sum of the terms' gradients without the penalty."""
        d = self.X.shape[1]
        slopes, total = np.empty(len(self.y)), np.zeros(len(w))
        _sweep(self.packed, read_only(w), w[d:].sum(), slopes, total)
        total[d:] = slopes.sum()
        return slopes, total

    def longest(self) -> int:
        """Return the largest number of rows in a term."""
        return 1 if self.starts is None else int(np.diff(self.starts).max())

    def _bounds(self) -> Indices:
        return np.arange(len(self.y) + 1) if self.starts is None else self.starts


def stack(matrices: list[Matrix]) -> Matrix:
    """Put matrices on top of each other. The result is sparse if any of them is."""
    if len(matrices) == 1:
        return matrices[0]
    if any(map(sparse.issparse, matrices)):
        return sparse.vstack([sparse.csr_array(matrix) for matrix in matrices], format="csr")
    return np.vstack(matrices)


#: The first row of term i, and the one after its last.
bounds = by_type(lambda starts, i: (starts[i], starts[i + 1]), lambda starts, i: (i, i + 1))


@inner
def row_slope(terms: Packed, r: int, score: float) -> float:
    """Return the multiple of row r that is its share of a gradient, given its score."""
    return pick(terms.weights, r) * slope(pick(terms.losses, r), score, terms.y[r])


@kernel
def _sweep(terms: Packed, w: Array, intercept: float, slopes: Array, total: Array) -> None:
    for r in range(len(slopes)):  # Each row is used twice, and fetched once.
        slopes[r] = row_slope(terms, r, row_dot(terms.X, r, w) + intercept)
        add_row(terms.X, r, slopes[r], total)


@inner
def prefetch_term(terms: Packed, batches: Indices, step: int, position: int) -> int:
    """Ask the memory for a term that a later step will draw, and return its first row."""
    r = bounds(terms.starts, batches[min(step + AHEAD, len(batches) - 1), position])[0]
    prefetch_row(terms.X, r)
    prefetch(terms.y, r)
    prefetch(terms.weights, r)
    return r
