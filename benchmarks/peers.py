"""The benchmark's work as one would write it without metachaos, each way as fast as we could make it."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

LAMBDA, A, B, D1 = 8.0, 0.1, 26 / 7, 0.04  # Doebeli 1995, Fig 2b
START = (10.0, 20.0)
CHAIN_LAMBDA, CHAIN_A, CHAIN_B, CHAIN_D, PATCHES = 14.0, 1.4217, 7.5, 0.0111, 81  # Doebeli & Ruxton 1997, Fig 1a
MAX_PERIOD, TOLERANCE = 64, 1e-6
RENORMALISE = 16  # generations between logarithms of the tangent's length

Sweep = tuple[np.ndarray, np.ndarray]  # periods (0 for none) and Lyapunov exponents


def _periods(tail: np.ndarray) -> np.ndarray:
    """From the last states, as [generation, patch, run]."""
    repeats = (abs(tail[-2::-1] - tail[-1]) < TOLERANCE).all(axis=1)
    return np.where(repeats.any(axis=0), repeats.argmax(axis=0) + 1, 0)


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


def numba_sweep(rates: np.ndarray, transient: int, generations: int) -> Sweep:
    """One run after another in a compiled loop."""
    tail = np.empty((MAX_PERIOD + 1, 2, len(rates)))
    exponents = _two_patch_loop(rates, transient, generations, tail)
    return _periods(tail), exponents


def numpy_sweep(rates: np.ndarray, transient: int, generations: int) -> Sweep:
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
    return _periods(np.array(tail)), exponents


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


def pynamicalsys_sweeps() -> list[Callable[[np.ndarray, int, int], Sweep]]:
    """The sweep by each of pynamicalsys's quick methods, or nothing if it is not installed."""
    try:
        from pynamicalsys import DiscreteDynamicalSystem
    except ImportError:
        return []
    system = DiscreteDynamicalSystem(mapping=_mapping, jacobian=_jacobian, system_dimension=2, number_of_parameters=1)

    def by(**method: Any) -> Callable[[np.ndarray, int, int], Sweep]:
        def sweep(rates: np.ndarray, transient: int, generations: int) -> Sweep:
            rows = []
            for d2 in rates:
                found, last = system.lyapunov(
                    START, transient + generations, [d2], transient_time=transient, return_last_state=True, **method
                )
                search = {"tolerance": TOLERANCE, "max_period": MAX_PERIOD, "stability_checks": 1}
                rows.append((max(system.period(last, MAX_PERIOD + 1, [d2], **search), 0), np.max(found)))
            periods, exponents = np.transpose(rows)
            return periods, exponents

        return sweep

    return [by(method="ER"), by(method="QR", num_exponents=1)]


def _kernel() -> np.ndarray:
    weights = np.exp(-CHAIN_D * np.subtract.outer(np.arange(PATCHES), np.arange(PATCHES)) ** 2)
    return weights / weights[PATCHES // 2].sum()


def numpy_chain(starts: np.ndarray, generations: int) -> np.ndarray:
    """The mean total of each run, from starts [run, patch], with one matrix product for all runs."""
    kernel, state, young = CHAIN_LAMBDA * _kernel(), starts.T.copy(), np.empty(starts.T.shape)
    sums = np.zeros_like(state)
    for _ in range(generations):
        sums += state
        np.log(np.multiply(state, CHAIN_A, out=young), out=young)
        np.exp(np.multiply(young, CHAIN_B, out=young), out=young)
        np.divide(state, np.add(young, 1, out=young), out=young)
        np.matmul(kernel, young, out=state)
    return sums.sum(axis=0) / generations


@numba.njit(error_model="numpy")
def _chain_loop(kernel: np.ndarray, starts: np.ndarray, generations: int) -> np.ndarray:
    means, young = np.zeros(len(starts)), np.empty(PATCHES)
    for run in range(len(starts)):
        state = starts[run].copy()
        for _ in range(generations):
            for patch in range(PATCHES):
                young[patch] = CHAIN_LAMBDA * state[patch] / (1 + (CHAIN_A * state[patch]) ** CHAIN_B)
            means[run] += state.sum()
            np.dot(kernel, young, state)
    return means / generations


def numba_chain(starts: np.ndarray, generations: int) -> np.ndarray:
    """The same, one run after another, with a BLAS product in a compiled loop."""
    return _chain_loop(_kernel(), starts, generations)
