"""Duels on logistic regression and the lasso. No model has an intercept."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import skglm
from sklearn.linear_model import Lasso, LogisticRegression, SGDClassifier

import sketchlab as sl
from benchmarks import problems
from benchmarks.duel import Contender, Duel

SAGA_TARGETS = {"dense 100000 x 100": 4, "mushrooms": 2.5, "a9a": 2.5, "w8a": 8, "news20": 1.5}


def within(gap: float, X: Any, y: np.ndarray, l2: float) -> Callable[[np.ndarray], bool]:
    """Return a test that the logistic objective is within `gap` of its minimum."""

    def value(w: np.ndarray) -> float:
        return np.logaddexp(0, -y * (X @ w)).mean() + l2 / 2 * w @ w

    least = value(scikit_logistic(X, y, "newton-cg", 1e-13, weight=1 / (l2 * len(y))))
    return lambda w: value(w) - least <= gap


def scikit_logistic(
    X: Any, y: np.ndarray, solver: str, tol: float, weight: float | None = None, **settings: Any
) -> np.ndarray:
    settings |= {"fit_intercept": False, "max_iter": 10_000, "random_state": 0}
    return LogisticRegression(solver=solver, tol=tol, **settings).fit(X, y, weight).coef_[0]


def logistic(name: str) -> Iterator[Duel]:
    X, y = problems.labelled(name)
    n, sampling = len(y), "importance" if name == "w8a" else "uniform"

    def ours(their_step: bool, tol: float) -> np.ndarray:
        f = sl.Logistic(X, y, l2=1 / n)
        L = f.L_samples.mean() if sampling == "importance" else f.L_samples.max()
        step = 1 / (2 * L + min(2 * f.mu * n, L)) if their_step else None
        return sl.saga(f, step, sampling=sampling, tol=tol, rng=0).x

    def peer(solver: str, **settings: Any) -> Contender:
        label = f"scikit-learn `{solver}`" + (", dual" if settings else "")
        return Contender(label, partial(scikit_logistic, X, y, solver, **settings))

    default, longer = (Contender("", partial(ours, choice)) for choice in (False, True))
    work = f"SAGA, {name}" + (", importance sampling" if sampling == "importance" else "")
    accurate, saga, target = within(1e-8, X, y, 1 / n), peer("saga"), SAGA_TARGETS[name]
    yield Duel(work, default, [saga], accurate, target)
    yield Duel("The same, with scikit-learn's step", longer, [saga], accurate, target)
    others = [peer("lbfgs"), peer("newton-cg"), peer("liblinear"), peer("sag"), saga]
    if X.shape[1] <= 1000:  # It forms the Hessian.
        others.append(peer("newton-cholesky"))
    others.append(peer("liblinear", dual=True))
    yield Duel("The default step against the fastest solver", default, others, accurate)


def stochastic(name: str) -> Iterator[Duel]:
    X, y = problems.labelled(name)
    l2 = 1e-3

    def passes(tol: float) -> int:  # Neither side can tell when to stop, so each gets a budget.
        return round(tol**-0.125)

    def ours(average: bool, tol: float) -> np.ndarray:
        f = sl.Logistic(X, y, l2)
        return sl.sgd(f, average=average, tol=0, max_passes=passes(tol), rng=0).x

    def peer(average: bool, tol: float) -> np.ndarray:
        settings = {"fit_intercept": False, "tol": None, "average": average, "random_state": 0}
        return (
            SGDClassifier("log_loss", alpha=l2, max_iter=passes(tol), **settings).fit(X, y).coef_[0]
        )

    for average, gap, work in (
        (False, 1e-2, f"SGD to 1e-2, {name}"),
        (True, 1e-3, "Averaged, to 1e-3"),
    ):
        rival = Contender("`SGDClassifier`", partial(peer, average))
        yield Duel(work, Contender("", partial(ours, average)), [rival], within(gap, X, y, l2))


def lasso(name: str) -> Iterator[Duel]:
    X, y = problems.regression(name)
    l1 = np.abs(X.T @ y).max() / len(y) / 100

    def value(w: np.ndarray) -> float:
        return np.mean((X @ w - y) ** 2) / 2 + l1 * np.abs(w).sum()

    def solve(tol: float) -> np.ndarray:
        return sl.coordinate_gradient_descent(
            sl.LeastSquares(X, y, l1=l1), order="cyclic", tol=tol
        ).x

    def scikit(tol: float, gram: bool = False) -> np.ndarray:
        settings = {"fit_intercept": False, "copy_X": False, "max_iter": 10**5}
        return Lasso(l1, tol=tol, precompute=gram, **settings).fit(X, y).coef_

    def glm(tol: float) -> np.ndarray:
        return skglm.Lasso(l1, tol=tol, fit_intercept=False).fit(X, y).coef_

    least = value(scikit(1e-13))

    def accurate(w: np.ndarray) -> bool:
        return value(w) <= least * (1 + 1e-8)

    ours, peers = Contender("", solve), [Contender("scikit-learn `Lasso`", scikit)]
    if name != "news20":
        peers.append(Contender("scikit-learn `Lasso`, Gram", partial(scikit, gram=True)))
    yield Duel(f"Lasso, {name}", ours, peers, accurate, 1)
    yield Duel("The same", ours, [Contender("skglm `Lasso`", glm)], accurate)
