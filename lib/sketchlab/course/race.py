"""A stopwatch for comparing solvers, ours and others', on equal terms."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from threadpoolctl import ThreadpoolController

from sketchlab.core.gate import Array
from sketchlab.course import plot

#: A method leaves the race once its error is this small, well above the rounding floor.
FINISH = 1e-10


@dataclass(frozen=True, eq=False)
class Curve:
    """One method's race: an entry for each budget that it was given."""

    color: str
    passes: Array
    seconds: Array
    errors: Array

    def error_after(self, passes: float) -> float:
        """Return the error of the longest run that stayed within so many passes."""
        return float(self.errors[self.passes <= passes * (1 + 1e-9)][-1])


def run(
    methods: Mapping[str, tuple[str, Callable[[float], tuple[Array, float]]]],
    error: Callable[[Array], float],
    budgets: Iterable[float],
) -> dict[str, Curve]:
    """Run each method from scratch on each budget, timing the whole call.

    A method is a name from `plot.METHOD`, with a function that takes a number of passes and
    returns x and the passes that it used. The error is measured outside the clock.
    """
    curves, budgets = {}, list(budgets)
    for name, (kind, solve) in methods.items():
        solve(budgets[0])  # Compiles and warms up.
        points: list[tuple[float, float, float]] = []
        for budget in budgets:
            (x, passes), seconds = timed(solve, budget)
            if points and passes <= points[-1][0]:
                continue
            if passes > 0:
                points.append((passes, seconds, error(x)))
            if points and (points[-1][2] < FINISH or 0 < passes < budget / 2):
                break
        work, times, errors = np.transpose(points)
        # A longer run contains a shorter one, so it also bounds that one's time.
        times = np.minimum.accumulate(times[::-1])[::-1]
        curves[name] = Curve(plot.METHOD[kind], work, times, errors)
    return curves


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Return what a call gives, and its seconds on one thread. A short call gets three tries."""
    times: list[float] = []
    with _threads().limit(limits=1):
        while len(times) < 3 and sum(times) < 0.05:
            started = time.perf_counter()
            value = function(*arguments)
            times.append(time.perf_counter() - started)
    return value, min(times)


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def show(
    curves: Mapping[str, Curve],
    ylabel: str,
    direct_seconds: float | None = None,
    forecasts: Mapping[str, float] | None = None,
) -> None:
    """Draw the errors against work and against time, with a direct solve as a vertical line.

    A forecast of a method's passes is a triangle on the lower edge.
    """
    by_work, by_time = plot.error_axes("passes", ylabel, ["By work", "By the clock"])
    for name, curve in curves.items():
        style: dict[str, Any] = {"color": curve.color, "marker": "o", "markersize": 3}
        by_work.plot(curve.passes, curve.errors, label=name, **style)
        by_time.plot(curve.seconds, curve.errors, **style)
    for name, passes in (forecasts or {}).items():
        edge = by_work.get_xaxis_transform()
        by_work.plot(passes, 0.025, "v", color=curves[name].color, markersize=8, transform=edge)
    if direct_seconds is not None:
        by_time.axvline(direct_seconds, color=plot.GREY, linewidth=3, label="direct solve")
    lowest = min(curve.errors.min() for curve in curves.values())
    highest = max(curve.errors.max() for curve in curves.values())
    by_work.set(xscale="log", ylim=(max(FINISH, lowest / 3), 2 * max(1, highest)))
    by_time.set(xscale="log", xlabel="seconds")
    first, last = np.log10(by_time.dataLim.intervalx)
    by_time.set_xlim(10 ** np.floor(first - 0.1), 10 ** np.ceil(last))  # Whole decades label well.
    plot.legend(by_work, 4)
    plt.show()
