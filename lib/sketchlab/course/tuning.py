"""The yardstick of lecture 19: passes to six digits, and a search for the best step."""

from typing import Any

import numpy as np

from sketchlab.core.gate import Array, Seed, as_generator
from sketchlab.gradient.saga import saga
from sketchlab.objectives.base import Objective


class Yardstick:
    """Measures SAGA on an objective whose minimiser is known."""

    def __init__(self, f: Objective, minimiser: Array, rng: Seed = None) -> None:
        self.f, self.minimiser, self._rng = f, minimiser, as_generator(rng)

    def passes(self, **options: Any) -> float:
        """Return the median of three runs. One that needs over 400 passes counts as infinity."""
        runs = [self._run(400, **options) for _ in range(3)]
        return float(np.median([used if arrived else np.inf for used, arrived in runs]))

    def tune(self, around: float, **options: Any) -> tuple[float, float]:
        """Return the best of nine steps near a given one, and the passes spent on finding it.

        Each is 1/L times a power of two, and gets one run of at most 150 passes.
        """
        ladder = 2.0 ** (np.round(np.log2(around * self.f.L)) + np.arange(-3, 6)) / self.f.L
        used, arrived = np.transpose([self._run(150, step=step, **options) for step in ladder])
        return float(ladder[np.argmin(np.where(arrived, used, np.inf))]), float(used.sum())

    def _run(self, limit: float, **options: Any) -> tuple[float, bool]:
        def watch(w: Array) -> None:
            if np.linalg.norm(w - self.minimiser) < 1e-6 * np.linalg.norm(self.minimiser):
                raise StopIteration

        run = saga(self.f, tol=0, max_passes=limit, callback=watch, rng=self._rng, **options)
        return run.passes, run.status == "stopped"
