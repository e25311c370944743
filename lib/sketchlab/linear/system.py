"""Linear systems as the driver sees them: general, positive definite, and least squares."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import norm

from sketchlab.core.gate import Array, as_number, as_symmetric, as_vector
from sketchlab.core.rows import as_rows, in_range, with_squared_norms

NOT_DEFINITE = "A must be positive definite, but"
USE_ROWS = "kaczmarz and column_descent take any matrix."


class LinearSystem:
    """The system Ax = b, checked. Its certificate is ‖Ax − b‖/‖b‖, or ‖Ax‖/‖Ax₀‖ when b = 0."""

    certificate_name = "relative residual"

    def __init__(self, A: Any, b: Any) -> None:
        self.A, self.squared_norms = with_squared_norms(A)
        rows, self.dimension = self.A.shape
        self.b = as_vector(b, "b", rows, "row of A")

    def certifier(self, x0: Array) -> Callable[[Array], float]:
        self.scale = norm(self.b) or norm(self.A @ x0, check_finite=False) or 1.0

        def certificate(x: Array) -> float:
            residual = self.A @ x - self.b if x.any() else self.b
            return float(norm(residual, check_finite=False) / self.scale)

        return certificate

    def flaw(self, x: Array) -> str:
        return ""

    def advice(self, stalled: bool) -> str:
        impossible = np.flatnonzero((self.squared_norms == 0) & (self.b != 0))
        if impossible.size:
            i = impossible[0]
            return f"The system is inconsistent: row {i} of A is zero, but b[{i}] = {self.b[i]:g}."
        if stalled:
            return (
                "It hardly fell in the second half of the run, so the system may be inconsistent "
                "or badly conditioned, or the samples may miss some of its equations."
            ) + _uneven(self.squared_norms, "rows")
        return ""


class PositiveDefiniteSystem(LinearSystem):
    """Ax = b with A positive definite.

    Proving that in advance would cost as much as solving the system. So only symmetry and the
    diagonal are checked at the gate, and the rest when the iterates give it away.
    """

    def __init__(self, A: Any, b: Any) -> None:
        super().__init__(as_symmetric(A, "A"), b)
        self.diagonal = np.ascontiguousarray(self.A.diagonal())
        # A zero row is allowed, and skipped like any other.
        wrong = np.flatnonzero((self.diagonal <= 0) & (self.squared_norms > 0))
        if wrong.size:
            i = wrong[0]
            raise ValueError(f"{NOT_DEFINITE} A[{i}, {i}] = {self.diagonal[i]:g}. {USE_ROWS}")

    def flaw(self, x: Array) -> str:
        with np.errstate(all="ignore"):
            rounding = 1e-12 * (np.sqrt(self.diagonal) @ np.abs(x)) ** 2
            indefinite = x @ (self.A @ x) < -rounding
        return f"{NOT_DEFINITE} xᵀAx < 0 at an iterate. {USE_ROWS}" if indefinite else ""


class LeastSquaresSystem:
    """The normal equations AᵀAx = Aᵀb, held as the columns of A, without forming AᵀA."""

    certificate_name = "relative residual of the normal equations"

    def __init__(self, A: Any, b: Any) -> None:
        matrix, squares, _ = as_rows(A, transpose=True)
        self.columns, self.dimension = matrix, matrix.shape[0]
        self.b = as_vector(b, "b", matrix.shape[1], "row of A")
        self.squared_norms = in_range(squares, matrix, "Column")

    def residual(self, x: Array) -> Array:
        return self.columns.T @ x - self.b

    def certifier(self, x0: Array) -> Callable[[Array], float]:
        # Each column is scaled to length 1, so that a short one cannot hide behind a long one.
        lengths = np.sqrt(np.where(self.squared_norms > 0, self.squared_norms, 1))

        def size(x: Array) -> float:
            return float(norm(self.columns @ self.residual(x) / lengths, check_finite=False))

        # When b is orthogonal to every column, Aᵀb is rounding error and cannot serve as a scale.
        floor = 1e-6 * np.sqrt(self.dimension) * norm(self.b)
        scale = float(max(size(0 * x0), floor)) or size(x0) or 1.0
        return lambda x: size(x) / scale

    def flaw(self, x: Array) -> str:
        return ""

    def advice(self, stalled: bool) -> str:
        slow = "It hardly fell in the second half of the run, so A may be badly conditioned."
        return slow + _uneven(self.squared_norms, "columns") if stalled else ""


def _uneven(squared_norms: Array, what: str) -> str:
    nonzero = squared_norms[squared_norms > 0]
    if not nonzero.size or nonzero.max() < 1e4 * nonzero.min():
        return ""
    return f" Its {what} differ greatly in length: rescale them, or sample uniformly."


def as_relaxation(value: Any) -> tuple[float, str]:
    """Return the relaxation ω, with a caution if the theory does not cover it."""
    omega = as_number(value, "relaxation", positive=True)
    caution = f"relaxation = {omega:g} is too long a step: it must be below 2, and 1 is safe."
    return omega, caution if omega >= 2 else ""
