"""Row access for compiled loops, so that one kernel serves dense and sparse matrices."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from sketchlab.core.compiler import by_type, inner, prefetch
from sketchlab.core.gate import Array, Matrix, as_matrix

#: A dense matrix, or the (data, indices, indptr) of a CSR matrix.
Rows: TypeAlias = Any

#: A random row is seldom in the cache, so a loop asks for it this many steps before it needs it.
AHEAD = 4


def rows_of(A: Matrix) -> Rows:
    """Return A in the form that kernels take, without copying it."""
    if isinstance(A, np.ndarray):
        return read_only(A)
    # An index that cannot be negative needs no test for counting from the end.
    indices, indptr = (read_only(part).view(f"u{part.itemsize}") for part in (A.indices, A.indptr))
    return read_only(A.data), indices, indptr


def read_only(array: Array) -> Array:
    """Return a read-only view, so that one compiled kernel serves writable input too."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


#: The places k at which row i stores its entries.
places = by_type(
    lambda A, i: range(np.uintp(A.shape[1])),
    lambda A, i: range(np.uintp(A[2][i]), np.uintp(A[2][i + 1])),
)
#: The column and the value of the entry of row i at place k.
entry = by_type(lambda A, i, k: (k, A[i, k]), lambda A, i, k: (A[1][k], A[0][k]))


@inner
def row_dot(A: Rows, i: int, x: Array) -> float:
    """Return the inner product of row i with x."""
    total = 0.0
    for k in places(A, i):
        j, value = entry(A, i, k)
        total += value * x[j]
    return total


@inner
def add_row(A: Rows, i: int, scale: float, x: Array) -> None:
    """Add `scale` times row i to x, in place."""
    for k in places(A, i):
        j, value = entry(A, i, k)
        x[j] += scale * value


@inner
def add_rows(A: Rows, scales: Array, x: Array) -> None:
    """Add Aᵀ · scales to x, in place, without reading the rows whose scale is zero."""
    for i in range(len(scales)):
        if scales[i] != 0:
            add_row(A, i, scales[i], x)


def _prefetch_dense(A: Rows, i: int) -> None:
    for k in range(0, min(A.shape[1], 256), 8):  # The memory hands out eight numbers at a time.
        prefetch(A, i * A.shape[1] + k)


def _prefetch_sparse(A: Rows, i: int) -> None:
    start, stop = np.intp(A[2][i]), np.intp(A[2][i + 1])
    # Short rows all get the same treatment, since a loop of uncertain length is dear.
    for k in range(start, min(max(stop, start + 32), start + 256), 8):
        prefetch(A[0], k)
        prefetch(A[1], k)


#: Asks the memory for the beginning of row i.
prefetch_row = by_type(_prefetch_dense, _prefetch_sparse)


def as_rows(value: Any, name: str = "A", *, transpose: bool = False) -> tuple[Matrix, Array, Array]:
    """Return `as_matrix`, with the squared lengths of its rows and columns, all in one pass."""
    A = as_matrix(value, name, transpose=transpose, scan=False)
    rows, columns = np.zeros(A.shape[0]), np.zeros(A.shape[1])
    with np.errstate(all="ignore"):
        _add_squares(rows_of(A), rows, columns)
    if not np.isfinite(rows).all():
        as_matrix(value, name)  # Says where, if NaN or infinity is the cause.
    return A, rows, columns


@inner
def _add_squares(A: Rows, rows: Array, columns: Array) -> None:
    for i in range(len(rows)):
        total = 0.0
        for k in places(A, i):
            j, value = entry(A, i, k)
            total += value * value
            columns[j] += value * value
        rows[i] = total


def in_range(squares: Array, A: Matrix, word: str = "Row") -> Array:
    """Return the squared lengths of the rows of A, or refuse one that float64 cannot hold."""
    extreme = np.flatnonzero((squares < 1e-290) | (squares > 1e290))
    if extreme.size and (nonzero := A[extreme].nonzero()[0]).size:
        raise ValueError(
            f"{word} {extreme[nonzero[0]]} of the matrix is so long or so short that its squared "
            "length leaves the range of float64. Rescale it."
        )
    return squares


def with_squared_norms(value: Any, name: str = "A") -> tuple[Matrix, Array]:
    """Return `as_matrix`, with the squared length of each row."""
    A, squares, _ = as_rows(value, name)
    return A, in_range(squares, A)


def slabs(A: Matrix, least: int = 1, densely: bool = True) -> Iterator[slice]:
    """Cut the rows of A into slices of `least` or more, each of which fills about 1 MB.

    Unless they are to be stored `densely`, only the entries of a sparse matrix count.
    """
    width = A.shape[1] if densely or isinstance(A, np.ndarray) else 1 + A.nnz // A.shape[0]
    height = max(least, 2**17 // width)
    return (slice(start, start + height) for start in range(0, A.shape[0], height))
