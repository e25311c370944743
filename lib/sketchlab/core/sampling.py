"""Random choices, drawn outside the loops that use them.

Drawing k samples and then l more gives the same samples as drawing k + l at once. That is why the
iterates do not depend on how the driver splits a run into batches.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from sketchlab.core.compiler import kernel
from sketchlab.core.gate import Array, Indices, as_indices


@dataclass(frozen=True)
class Sampler:
    """A source of samples, one for each step.

    `draw(rng, count)` gives fresh ones. `check(samples)` validates the ones that a user asks to
    replay, and gives them in the same form.
    """

    draw: Callable[[np.random.Generator, int], Any]
    check: Callable[[Any], Sequence[Any] | Indices]


def index_sampler(probabilities: Array) -> Sampler:
    """Draw index i with probability `probabilities[i]`, independently."""
    check = partial(as_indices, name="samples", size=len(probabilities))
    if probabilities.min() == probabilities.max():
        return Sampler(
            lambda rng, count: (len(probabilities) * rng.random(count)).astype(np.intp), check
        )
    cumulative = np.cumsum(probabilities)
    cumulative /= cumulative[-1]
    guide = _guide(cumulative)
    return Sampler(lambda rng, count: _search(cumulative, guide, rng.random(count)), check)


@kernel
def _guide(cumulative: Array) -> Indices:
    """Return a table of where to start looking, which makes a draw cost O(1)."""
    size, i = 1, 0
    while size < len(cumulative):  # Scaling by a power of two is exact.
        size *= 2
    guide = np.empty(size, dtype=np.intp)
    for k in range(size):
        while cumulative[i] <= k / size:
            i += 1
        guide[k] = i
    return guide


@kernel
def _search(cumulative: Array, guide: Indices, uniforms: Array) -> Indices:
    found = np.empty(len(uniforms), dtype=np.intp)
    for k, u in enumerate(uniforms):
        i = guide[int(u * len(guide))]
        i += cumulative[i] <= u  # Usually enough, and quicker than a loop that may or may not run.
        while cumulative[i] <= u:
            i += 1
        found[k] = i
    return found


def subset_sampler(size: int, block_size: int) -> Sampler:
    """Draw `block_size` distinct indices from range(size), each subset being equally likely."""

    def check(samples: Any) -> list[Indices]:
        blocks = [as_indices(block, "each block in samples", size) for block in samples]
        for block in blocks:
            if not len(block) == len(set(block)) == block_size:
                raise ValueError(
                    f"Each block in samples needs {block_size} distinct indices, as block_size "
                    f"says, but one is {block.tolist()}."
                )
        return blocks

    return Sampler(
        draw=lambda rng, count: (rng.choice(size, block_size, replace=False) for _ in range(count)),
        check=check,
    )


def batch_sampler(probabilities: Array, batch_size: int) -> Sampler:
    """Draw `batch_size` indices for each step, independently, as the rows of an array."""
    single = index_sampler(probabilities)

    def check(samples: Any) -> Indices:
        batches = [np.atleast_1d(batch) for batch in samples]
        if any(batch.shape != (batch_size,) for batch in batches):
            raise ValueError(f"Each of the samples needs {batch_size} indices: a whole batch.")
        return np.reshape(single.check(np.ravel(batches)), (-1, batch_size))

    return Sampler(
        draw=lambda rng, count: single.draw(rng, count * batch_size).reshape(count, batch_size),
        check=check,
    )


def distinct_sampler(size: int, batch_size: int, name: str = "batch_size") -> Sampler:
    """Draw `batch_size` distinct indices for each step, uniformly, as the rows of an array."""
    if batch_size > size:
        raise ValueError(f"{name} is {batch_size}, but there are only {size} to choose from.")
    deck, independent = np.arange(size), batch_sampler(np.ones(size), batch_size)
    if batch_size == 1:
        return independent
    return Sampler(
        lambda rng, count: _deal(deck, rng.random((count, batch_size))), independent.check
    )


@kernel
def _deal(deck: Indices, uniforms: Array) -> Indices:
    """For each row of `uniforms`, shuffle just so many cards to the top of the deck."""
    hands = np.empty(uniforms.shape, dtype=np.intp)
    for row in range(len(uniforms)):
        for k, u in enumerate(uniforms[row]):
            other = k + int(u * (len(deck) - k))
            deck[k], deck[other] = deck[other], deck[k]
            hands[row, k] = deck[k]
    return hands


def variance_factor(size: int, batch_size: int, replace: bool) -> float:
    """Return the variance of a batch's mean, over that of a single draw."""
    if replace or size == 1:
        return 1 / batch_size
    return (size - batch_size) / (batch_size * (size - 1))


def order_sampler(order: str, size: int) -> Sampler:
    """Visit range(size) in "uniform", "shuffled" or "cyclic" order."""
    if order not in ("uniform", "shuffled", "cyclic"):
        raise ValueError(f'order must be "uniform", "shuffled" or "cyclic", not {order!r}.')
    uniform = index_sampler(np.full(size, 1 / size))
    everyone, waiting = np.arange(size), np.zeros(0, dtype=np.intp)

    def draw(rng: np.random.Generator, count: int) -> Indices:
        nonlocal waiting
        if count > len(waiting):
            passes = np.tile(everyone, (-((len(waiting) - count) // size), 1))
            fresh = rng.permuted(passes, axis=1) if order == "shuffled" else passes
            waiting = np.append(waiting, fresh) if len(waiting) else fresh.ravel()
        drawn, waiting = waiting[:count], waiting[count:]
        return drawn

    return uniform if order == "uniform" else Sampler(draw, uniform.check)


def _refuse(samples: Any) -> Indices:
    raise ValueError("This method makes no random choices, so it takes no samples.")


#: For a deterministic method, which only needs to know how many steps to take.
NO_SAMPLES = Sampler(draw=lambda rng, count: range(count), check=_refuse)
