"""A sweep of d2 between two patches (Doebeli 1995, Fig 2b), with period and exponent."""

from typing import Any

import numba
import numpy as np

from peers.common import MAX_PERIOD, RENORMALISE, Found, Peers, jax_sweeps, periods_of, pynamicalsys_sweeps

LAMBDA, A, B, D1 = 8.0, 0.1, 26 / 7, 0.04
START = (10.0, 20.0)


@numba.njit(error_model="numpy")
def _two_patch_loop(rates: np.ndarray, transient: int, generations: int, tail: np.ndarray) -> np.ndarray:
    exponents = np.zeros(len(rates))
    for run, d2 in enumerate(rates):
        (x, y), u, v = START, 0.6, 0.8
        for t in range(-transient, generations):
            p, q = (A * x) ** B, (A * y) ** B
            r, s = 1 / (1 + p), 1 / (1 + q)
            f, g = LAMBDA * x * r, LAMBDA * y * s
            x, y = (1 - D1) * f + d2 * g, D1 * f + (1 - d2) * g
            if t >= 0:
                u, v = u * LAMBDA * r * (1 - B * p * r), v * LAMBDA * s * (1 - B * q * s)
                u, v = (1 - D1) * u + d2 * v, D1 * u + (1 - d2) * v
                if (generations - 1 - t) % RENORMALISE == 0:
                    length = abs(u) + abs(v)
                    exponents[run] += np.log(length) / generations
                    u, v = u / length, v / length
                if generations - t <= len(tail):
                    tail[t - generations, 0, run], tail[t - generations, 1, run] = x, y
    return exponents


def numba_sweep(rates: np.ndarray, transient: int, generations: int) -> Found:
    """One run after another in a compiled loop."""
    tail = np.empty((MAX_PERIOD + 1, 2, len(rates)))
    exponents = _two_patch_loop(rates, transient, generations, tail)
    return periods_of(tail), exponents


def numpy_sweep(rates: np.ndarray, transient: int, generations: int) -> Found:
    """All runs at once, in place."""
    state, tangent = np.outer(START, np.ones(len(rates))), np.outer((0.6, 0.8), np.ones(len(rates)))
    power, fitness, exponents, tail = np.empty_like(state), np.empty_like(state), np.zeros(len(rates)), []

    def exchange(field: np.ndarray) -> None:
        net = rates * field[1] - D1 * field[0]
        field[0] += net
        field[1] -= net

    for t in range(-transient, generations):
        np.log(np.multiply(state, A, out=power), out=power)
        np.exp(np.multiply(power, B, out=power), out=power)
        np.divide(LAMBDA, np.add(power, 1, out=fitness), out=fitness)
        state *= fitness
        exchange(state)
        if t >= 0:
            tangent *= fitness
            tangent *= np.add(np.multiply(fitness, B / LAMBDA, out=power), 1 - B, out=power)
            exchange(tangent)
            if (generations - 1 - t) % RENORMALISE == 0:
                length = abs(tangent).sum(axis=0)
                exponents += np.log(length) / generations
                tangent /= length
            if generations - t <= MAX_PERIOD + 1:
                tail.append(state.copy())
    return periods_of(np.array(tail)), exponents


@numba.njit
def _mapping(state: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    f, g, d2 = (
        LAMBDA * state[0] / (1 + (A * state[0]) ** B),
        LAMBDA * state[1] / (1 + (A * state[1]) ** B),
        parameters[0],
    )
    return np.array([(1 - D1) * f + d2 * g, D1 * f + (1 - d2) * g])


@numba.njit
def _jacobian(state: np.ndarray, parameters: np.ndarray, *_: Any) -> np.ndarray:
    p, q, d2 = (A * state[0]) ** B, (A * state[1]) ** B, parameters[0]
    f, g = LAMBDA * (1 + (1 - B) * p) / (1 + p) ** 2, LAMBDA * (1 + (1 - B) * q) / (1 + q) ** 2
    return np.array([[(1 - D1) * f, d2 * g], [D1 * f, (1 - d2) * g]])


def _jax_step(jnp: Any, d2: Any, x: Any, y: Any) -> tuple[Any, Any]:
    f, g = (LAMBDA * z / (1 + jnp.exp(B * jnp.log(A * z))) for z in (x, y))
    return (1 - D1) * f + d2 * g, D1 * f + (1 - d2) * g


def peers() -> Peers:
    return {
        "pynamicalsys": pynamicalsys_sweeps(_mapping, _jacobian, START),
        "a plain numba loop": [numba_sweep],
        "NumPy over all runs": [numpy_sweep],
        "JAX over all runs": jax_sweeps(_jax_step, START),
    }
