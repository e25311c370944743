"""A function of your own."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sketchlab.core.gate import Array, Indices, as_array, as_count, as_number
from sketchlab.objectives.base import Objective


class Function(Objective):
    """An objective given by its value and its gradient. The constants are taken on trust.

    Lecture 11 defines them, and shows how to find them.

    Parameters
    ----------
    value, gradient : callable
        Functions of the vector w, for the smooth part.
    dimension : int, optional
        The length of w. Without it, every solver needs `x0`.
    L, mu : float, optional
        The constants of smoothness and strong convexity. Without L, `gradient_descent` searches
        for its steps, and other methods ask for one.
    l1 : float
        Adds l1 · ‖w‖₁.
    L_coordinates : array_like, optional
        The smoothness along each axis, for `coordinate_gradient_descent`. By default, L.
    n_samples : int, optional
    sample_gradient : callable, optional
        Together these make it a mean of terms, as `sgd` needs: ``sample_gradient(w, i)`` is ∇fᵢ(w).
    L_samples : float or array_like, optional
        The smoothness of each term.

    Examples
    --------
    >>> f = sl.Function(lambda w: np.cosh(w - 2).sum(), lambda w: np.sinh(w - 2))
    >>> sl.gradient_descent(f, x0=[0, 5]).x.round(6)
    array([2., 2.])
    """

    def __init__(
        self,
        value: Callable[[Array], Any],
        gradient: Callable[[Array], Any],
        *,
        dimension: int | None = None,
        L: float | None = None,
        mu: float = 0.0,
        l1: float = 0.0,
        L_coordinates: Any = None,
        n_samples: int | None = None,
        sample_gradient: Callable[[Array, int], Any] | None = None,
        L_samples: Any = None,
    ) -> None:
        if not (callable(value) and callable(gradient)):
            raise ValueError("value and gradient must both be functions of w.")
        if (n_samples is None) != (sample_gradient is None):
            raise ValueError("n_samples and sample_gradient must be given together.")
        self._functions: tuple[Any, Any, Any] = value, gradient, sample_gradient
        self.dimension = None if dimension is None else as_count(dimension, "dimension", 1)
        self.n_samples = None if n_samples is None else as_count(n_samples, "n_samples", 1)
        self.L = None if L is None else as_number(L, "L", positive=True)
        self.mu, self.l1 = as_number(mu, "mu"), as_number(l1, "l1")
        if self.L is not None and self.mu > self.L:
            raise ValueError(f"mu cannot exceed L, but mu = {mu:g} and L = {L:g}.")
        self.L_coordinates = _constants(L_coordinates, "L_coordinates", self.dimension)
        self.L_samples = _constants(L_samples, "L_samples", self.n_samples)

    def gradient_scale(self, x0: Array) -> float:
        # The origin means nothing to your function, and its gradient there may be enormous.
        return min(super().gradient_scale(x0), max(self.gradient_norm(self.gradient(x0)), 1.0))

    def _value(self, w: Array) -> float:
        return _returned(self._functions[0](w.copy()), "value", 1).item()

    def _gradient(self, w: Array) -> Array:
        return _returned(self._functions[1](w.copy()), "gradient", len(w))

    def _batch_gradient(self, w: Array, batch: Indices) -> Array:
        terms = [self._functions[2](w.copy(), i) for i in batch]
        return np.mean([_returned(term, "sample_gradient", len(w)) for term in terms], axis=0)


def _constants(given: Any, name: str, size: int | None) -> Array | None:
    if given is None:
        return None
    constants = as_array(given, name).ravel()
    if constants.min() < 0 or (size is not None and len(constants) not in (1, size)):
        raise ValueError(f"{name} must be one number, or one for each, and none may be negative.")
    return constants if size is None else np.broadcast_to(constants, size)


def _returned(result: Any, name: str, size: int) -> Array:
    array = np.asarray(result)
    if array.dtype.kind not in "biuf" or array.size != size:
        wanted = "one real number" if size == 1 else f"{size} real numbers"
        raise ValueError(f"{name} must return {wanted}, but it returned {result!r:.80}.")
    return array.astype(np.float64).ravel()
