"""The multipliers of a cycle: the eigenvalues of the product of its Jacobians."""

from itertools import pairwise

import numpy as np

from metachaos.analysis.slopes import beside_kinks, jacobians_at, on_kink
from metachaos.model.system import System

REAL = 1e-6  # rounding can give a double real multiplier an imaginary part below this
_PARTING_LAPS = 4  # of a frame round the cycle, after which multipliers of very different size have parted
_PARTED = 1e-13
_LAPS_ON_KINK = 32  # in which a perturbation settles into its sequence of sides


def multipliers_of(system: System, states: np.ndarray, generations: np.ndarray) -> np.ndarray:
    """The multipliers, largest modulus first. On a kink, the moduli are geometric means over two periods."""
    if not on_kink(system, states, generations).any():
        return _eigenvalues(jacobians_at(system, states, generations))
    period = len(states)
    laps = np.tile(generations, _LAPS_ON_KINK)
    sided = beside_kinks(system, np.tile(states, (_LAPS_ON_KINK, 1)), laps)
    jacobians = jacobians_at(system, sided[-2 * period :], laps[-2 * period :])
    return np.sign(_eigenvalues(jacobians[period:])) * np.sqrt(abs(_eigenvalues(jacobians)))


def _eigenvalues(jacobians: np.ndarray) -> np.ndarray:
    """Of the product, in which a large eigenvalue would drown the small ones.

    So an orthogonal frame is carried round the cycle. In it the factors are triangular, and the product falls into
    diagonal blocks whose eigenvalues are of like size.
    """
    period, slots, _ = jacobians.shape
    if period == 1 or slots == 1:
        values = _of_product(jacobians)
    else:
        frame = np.linalg.qr(np.random.default_rng(0).normal(size=(slots, slots)))[0]
        for _ in range(_PARTING_LAPS):
            start, triangles = frame, []
            for jacobian in jacobians:
                frame, triangle = np.linalg.qr(jacobian @ frame)
                triangles.append(triangle)
        turn = start.T @ frame
        factors = np.array([*triangles, turn])
        cuts = [cut for cut in range(1, slots) if abs(turn[cut:, :cut]).max() < _PARTED]
        values = np.concatenate([_of_product(factors[:, a:b, a:b]) for a, b in pairwise([0, *cuts, slots])])
    return values[np.argsort(-abs(values), kind="stable")]


def _of_product(factors: np.ndarray) -> np.ndarray:
    """The eigenvalues of a product. One beyond the range of floats is infinite."""
    product, doublings = np.eye(factors.shape[1]), 0
    for factor in factors:
        product = factor @ product
        exponent = int(np.frexp(abs(product).max())[1])
        product, doublings = np.ldexp(product, -exponent), doublings + exponent
    values = np.linalg.eigvals(product)
    with np.errstate(over="ignore"):
        return np.ldexp(values.view(float), doublings).view(values.dtype)
