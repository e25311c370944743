"""A parallel-beam X-ray scan as a sparse linear system."""

from typing import Any

import numpy as np
from scipy import sparse

from sketchlab.core.gate import Array, as_count, as_matrix, dense

# A slice through a fruit in the square [−1, 1]²: centre, half-axes, tilt in degrees, density.
# Later ellipses are painted over earlier ones.
_FRUIT = [
    (0.00, 0.00, 0.90, 0.80, 15, 0.90),
    (0.00, 0.00, 0.80, 0.70, 15, 0.35),
    (0.48, -0.22, 0.17, 0.24, -25, 0.55),
    (-0.12, 0.05, 0.40, 0.38, 0, 0.12),
    (-0.12, 0.26, 0.06, 0.13, 0, 1.00),
    (-0.30, -0.06, 0.06, 0.13, -60, 1.00),
    (0.06, -0.06, 0.06, 0.13, 60, 1.00),
    (0.42, 0.38, 0.06, 0.06, 0, 0.00),
    (-0.20, -0.52, 0.20, 0.04, -10, 0.70),
]


def tomography(
    size: int = 64, angles: int = 120, *, image: Any = None
) -> tuple[sparse.csr_array, Array, Array]:
    """Return A, b and the image that was scanned, so that ``A @ image.ravel()`` is b.

    Entry (i, j) of A is the length of ray i inside pixel j, with a pixel as the unit. The scanner
    turns through half a circle in `angles` equal steps, starting with vertical rays, and at each
    sends `size` parallel rays a pixel apart. So ``b.reshape(angles, size)`` is the sinogram.
    Lecture 05 reconstructs the image from it.

    Parameters
    ----------
    size : int
        The image is size x size pixels.
    angles : int
        The number of directions.
    image : array_like, optional
        A square image of your own, which then sets `size`. By default, a slice through a fruit.

    Examples
    --------
    >>> A, b, image = sl.tomography(16, 10)
    >>> A.shape, np.allclose(b[:16], image.sum(axis=0))
    ((160, 256), True)
    """
    if image is None:
        image = _phantom(as_count(size, "size", 1))
    image = dense(as_matrix(image, "image")).copy()
    if image.shape[0] != image.shape[1]:
        raise ValueError(f"image must be square, but its shape is {image.shape}.")
    directions = np.linspace(0, np.pi, as_count(angles, "angles", 1), endpoint=False)
    A = sparse.vstack([_rays(len(image), angle) for angle in directions], format="csr")
    return A, A @ image.ravel(), image


def _rays(size: int, angle: float) -> sparse.csr_array:
    """Return the rows of one direction, by cutting each ray wherever it crosses a grid line."""
    offsets = (np.arange(size) - (size - 1) / 2)[:, None]
    grid = np.arange(size + 1) - size / 2
    # A ray is the set of points start + s * direction, as (x, y).
    start = offsets * np.cos(angle), offsets * np.sin(angle)
    direction = -np.sin(angle), np.cos(angle)
    crossings = [(grid - p) / d for p, d in zip(start, direction, strict=True) if abs(d) > 1e-12]
    cuts = np.sort(np.hstack(crossings), axis=1)
    lengths, middles = np.diff(cuts, axis=1), (cuts[:, 1:] + cuts[:, :-1]) / 2
    column = np.floor(size / 2 + start[0] + middles * direction[0]).astype(np.int32)
    row = np.floor(size / 2 - start[1] - middles * direction[1]).astype(np.int32)
    inside = (lengths > 1e-9) & (column >= 0) & (column < size) & (row >= 0) & (row < size)
    rays, pixels = np.nonzero(inside)[0].astype(np.int32), (row * size + column)[inside]
    return sparse.csr_array((lengths[inside], (rays, pixels)), shape=(size, size * size))


def _phantom(size: int) -> Array:
    centres = (2 * np.arange(size) + 1) / size - 1
    points = centres[None, :] - 1j * centres[:, None]
    image = np.zeros((size, size))
    for x, y, width, height, tilt, density in _FRUIT:
        local = (points - complex(x, y)) * np.exp(-1j * np.radians(tilt))
        image[(local.real / width) ** 2 + (local.imag / height) ** 2 <= 1] = density
    return image
