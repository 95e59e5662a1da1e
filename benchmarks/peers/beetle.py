"""A sweep of the cannibalism of pupae in the flour beetle (Costantino et al. 1997), with period and exponent."""

from typing import Any

import numba
import numpy as np

from peers.common import MAX_PERIOD, RENORMALISE, Found, Peers, jax_sweeps, periods_of, pynamicalsys_sweeps

B, C_EL, C_EA, MU_L, MU_A = 6.598, 0.01209, 0.01155, 0.2055, 0.96
START = (250.0, 5.0, 100.0)


def numpy_sweep(c_pa: np.ndarray, transient: int, generations: int) -> Found:
    """All runs at once, in place. The three stages change names rather than places."""
    L, P, A = np.outer(START, np.ones(len(c_pa)))
    dL, dP, dA = np.outer((0.5, 0.3, 0.2), np.ones(len(c_pa)))
    survival, work, born, change = np.empty((2, len(c_pa))), *np.empty((3, len(c_pa)))
    (eggs, pupae), eaten, exponents, tail = survival, -c_pa, np.zeros(len(c_pa)), []
    for t in range(-transient, generations):
        np.multiply(L, -C_EL, out=eggs)
        eggs -= np.multiply(A, C_EA, out=work)
        np.multiply(A, eaten, out=pupae)
        np.exp(survival, out=survival)
        eggs *= B
        np.multiply(A, eggs, out=born)
        P *= pupae
        if t >= 0:
            np.multiply(dL, -C_EL, out=change)
            change -= np.multiply(dA, C_EA, out=work)
            change *= born
            change += np.multiply(eggs, dA, out=work)
            dA *= np.add(np.multiply(P, eaten, out=work), 1 - MU_A, out=work)
            dA += np.multiply(dP, pupae, out=dP)
            dL *= 1 - MU_L
            dL, dP, change = change, dL, dP
        A *= 1 - MU_A
        A += P
        L *= 1 - MU_L
        L, P, born = born, L, P
        if t >= 0 and (generations - 1 - t) % RENORMALISE == 0:
            length = abs(dL) + abs(dP) + abs(dA)
            exponents += np.log(length) / generations
            for part in (dL, dP, dA):
                part /= length
        if generations - t <= MAX_PERIOD + 1:
            tail.append(np.array([L, P, A]))
    return periods_of(np.array(tail)), exponents


@numba.njit
def _mapping(state: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    L, P, A = state
    larvae = B * A * np.exp(-C_EL * L - C_EA * A)
    return np.array([larvae, (1 - MU_L) * L, P * np.exp(-parameters[0] * A) + (1 - MU_A) * A])


@numba.njit
def _jacobian(state: np.ndarray, parameters: np.ndarray, *_: Any) -> np.ndarray:
    L, P, A = state
    eggs, pupae = B * np.exp(-C_EL * L - C_EA * A), np.exp(-parameters[0] * A)
    jacobian = np.zeros((3, 3))
    jacobian[0, 0], jacobian[0, 2] = -C_EL * A * eggs, (1 - C_EA * A) * eggs
    jacobian[1, 0] = 1 - MU_L
    jacobian[2, 1], jacobian[2, 2] = pupae, 1 - MU_A - parameters[0] * P * pupae
    return jacobian


def _jax_step(jnp: Any, c_pa: Any, L: Any, P: Any, A: Any) -> tuple[Any, Any, Any]:
    return B * A * jnp.exp(-C_EL * L - C_EA * A), (1 - MU_L) * L, P * jnp.exp(-c_pa * A) + (1 - MU_A) * A


def peers() -> Peers:
    return {
        "pynamicalsys": pynamicalsys_sweeps(_mapping, _jacobian, START),
        "NumPy over all runs": [numpy_sweep],
        "JAX over all runs": jax_sweeps(_jax_step, START),
    }
