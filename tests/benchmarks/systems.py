"""Duels on linear systems."""

from collections.abc import Iterator

import cvxpy as cp
import kaczmarz
import numpy as np
from scipy.sparse.linalg import lsqr

import sketchlab as sl
from benchmarks import problems
from benchmarks.duel import Contender, Duel


def kaczmarz_steps() -> Iterator[Duel]:
    # Both take the same number of steps, so the ratio of the times is that of one step.
    A, b = problems.gaussian_system(2000, 100)
    steps = 200_000

    def peer(_: float) -> np.ndarray:
        return kaczmarz.SVRandom.solve(A, b, tol=None, maxiter=steps)

    yield Duel(
        f"Kaczmarz, {steps:,} steps, dense 2000 x 100",
        Contender("", lambda _: sl.kaczmarz(A, b, tol=0, max_iter=steps, rng=0).x, 1.0),
        [Contender("kaczmarz-algorithms `SVRandom`", peer, 1.0)],
        lambda x: np.linalg.norm(A @ x - b) <= 1e-8 * np.linalg.norm(b),
        target=300,
    )


def tall_system() -> Iterator[Duel]:
    A, b = problems.gaussian_system(100_000, 200)
    yield Duel(
        "Kaczmarz to a residual of 1e-8, Gaussian 100000 x 200",
        Contender("", lambda tol: sl.kaczmarz(A, b, tol=tol, rng=0).x),
        [Contender("SciPy `lsqr`", lambda tol: lsqr(A, b, atol=0, btol=tol)[0])],
        lambda x: np.linalg.norm(A @ x - b) <= 1e-8 * np.linalg.norm(b),
        target=5,
    )


def probabilities() -> Iterator[Duel]:
    X = problems.labelled("mushrooms")[0]
    M = (X.T @ X).toarray() + np.eye(X.shape[1])
    roots = np.sqrt(np.diag(M))
    correlations = M / np.outer(roots, roots)

    def gap(p: np.ndarray) -> float:
        shares = np.sqrt(np.maximum(p, 0) / np.maximum(p, 0).sum())
        return np.linalg.eigvalsh(correlations * np.outer(shares, shares))[0]

    def peer(tol: float) -> np.ndarray:
        # The form with the fewest entries: the unknowns stand only on the diagonal.
        inverse, q = np.linalg.inv(correlations), cp.Variable(len(M))
        floor = (inverse + inverse.T) / (2 * np.linalg.norm(inverse, 2))
        problem = cp.Problem(cp.Minimize(cp.sum(q)), [cp.diag(q) >> floor])
        problem.solve("CLARABEL", tol_gap_rel=tol, tol_gap_abs=tol, tol_feas=tol, max_threads=1)
        return q.value

    yield Duel(
        "Optimal probabilities, mushrooms",
        Contender("", lambda tol: sl.optimal_probabilities(M, M, tol=tol).p, 1e-4),
        [Contender("cvxpy with Clarabel", peer, 1e-4)],
        lambda p: gap(p) >= 7.145e-6,  # Gower and Richtárik (2015) give 7.15e-6.
        target=300,
    )
