"""Small linear algebra on many runs at once. It avoids LAPACK, whose last bits differ between CPUs.

Vectors are arrays [row, run], and matrices [row, column, run].
"""

import numpy as np

from metachaos.statistics.statistic import ordered_sum
from metachaos.tracer.arithmetic import log

_SQUARINGS = 44
_SINGULAR = 1e-9  # a pivot below this belongs to a line of solutions


def dot(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The scalar product."""
    return ordered_sum(x * y)


def normalised(x: np.ndarray) -> np.ndarray:
    """A vector with length 1, or 0 if it is 0."""
    length = np.sqrt(dot(x, x))
    return x / np.where(length > 0, length, 1)


def times(matrix: np.ndarray, x: np.ndarray) -> np.ndarray:
    """A matrix times a vector."""
    return ordered_sum(matrix.swapaxes(0, 1) * x[:, None])


def log_radius(matrix: np.ndarray) -> np.ndarray:
    """The logarithm of the largest modulus of an eigenvalue: the limit of ln |M^n| / n, by repeated squaring."""
    if len(matrix) == 1:
        return log(abs(matrix[0, 0]))
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        discriminant = (a - d) * (a - d) + 4 * b * c
        real = (abs(a + d) + np.sqrt(discriminant)) / 2
        return log(np.where(discriminant >= 0, real, np.sqrt(a * d - b * c)))
    sizes = np.empty((_SQUARINGS, matrix.shape[2]))
    for size in sizes:
        size[:] = abs(matrix).max(axis=(0, 1))
        matrix = matrix / np.where(size > 0, size, 1)
        matrix = ordered_sum(matrix.swapaxes(0, 1)[:, :, None] * matrix[:, None])
    return ordered_sum(np.ldexp(log(sizes), -np.arange(_SQUARINGS)[:, None]))


def solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Gauss-Jordan elimination with row pivoting. An unknown that the equations leave free is 0."""
    rows = np.concatenate([matrix, right[:, None]], axis=1)
    size, runs = len(rows), np.arange(rows.shape[2])
    used, solved_by = np.zeros(right.shape, bool), []
    for column in range(size):
        chosen = np.where(used, -1, abs(rows[:, column])).argmax(axis=0)
        pivot = rows[chosen, column, runs]
        regular = abs(pivot) > _SINGULAR
        pivot_row = np.where(regular, rows[chosen, :, runs].T / pivot, 0)
        rows -= rows[:, column, None] * pivot_row
        rows[chosen, :, runs] = np.where(regular, pivot_row, rows[chosen, :, runs].T).T
        used[chosen, runs] |= regular
        solved_by.append((chosen, regular))
    return np.array([np.where(regular, rows[chosen, size, runs], 0) for chosen, regular in solved_by])
