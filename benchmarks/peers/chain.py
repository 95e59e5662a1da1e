"""An ensemble of chains with a Gaussian kernel (Doebeli & Ruxton 1997, Fig 1a)."""

from functools import partial
from typing import Any

import numba
import numpy as np

from peers.common import HAS_JAX, Ensemble, Peers, load_jax

LAMBDA, A, B, D, PATCHES = 14.0, 1.4217, 7.5, 0.0111, 81


def _kernel() -> np.ndarray:
    weights = np.exp(-D * np.subtract.outer(np.arange(PATCHES), np.arange(PATCHES)) ** 2)
    return weights / weights[PATCHES // 2].sum()


def numpy_chain(starts: np.ndarray, generations: int) -> np.ndarray:
    """The mean total of each run, from starts [run, patch], with one matrix product for all runs."""
    kernel, state, young = LAMBDA * _kernel(), starts.T.copy(), np.empty(starts.T.shape)
    sums = np.zeros_like(state)
    for _ in range(generations):
        sums += state
        np.log(np.multiply(state, A, out=young), out=young)
        np.exp(np.multiply(young, B, out=young), out=young)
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
                young[patch] = LAMBDA * state[patch] / (1 + (A * state[patch]) ** B)
            means[run] += state.sum()
            np.dot(kernel, young, state)
    return means / generations


def numba_chain(starts: np.ndarray, generations: int) -> np.ndarray:
    """The same, one run after another, with a BLAS product in a compiled loop."""
    return _chain_loop(_kernel(), starts, generations)


def _jax_chain() -> Ensemble:
    jax = load_jax()

    @partial(jax.jit, static_argnums=1)
    def means(state: Any, generations: int) -> Any:
        def step(_: int, carried: Any) -> Any:
            x, sums = carried
            return LAMBDA * _kernel() @ (x / (1 + jax.numpy.exp(B * jax.numpy.log(A * x)))), sums + x

        return jax.lax.fori_loop(0, generations, step, (state, 0 * state))[1].sum(axis=0) / generations

    return lambda starts, generations: np.asarray(means(starts.T.copy(), generations))


def peers() -> Peers:
    return {
        "a numba loop with BLAS": [numba_chain],
        "NumPy and BLAS over all runs": [numpy_chain],
        "JAX over all runs": [_jax_chain()] if HAS_JAX else [],
    }
