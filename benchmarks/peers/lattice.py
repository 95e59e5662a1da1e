"""An ensemble of hosts and parasitoids on a lattice with eight neighbours and open edges (Hassell et al. 1991)."""

from functools import partial
from typing import Any

import numba
import numpy as np

from peers.common import HAS_JAX, HAS_PYNAMICALSYS, Ensemble, Peers, load_jax

SIDE, LAMBDA, LEAVING = 30, 2.0, (0.8, 0.89)


def _in_groups(ensemble: Ensemble, size: int, starts: np.ndarray, generations: int) -> np.ndarray:
    """A few runs at a time, so that they stay in the cache."""
    return np.concatenate([ensemble(starts[at : at + size], generations) for at in range(0, len(starts), size)])


def _numpy_ensemble(starts: np.ndarray, generations: int) -> np.ndarray:
    """In place on flat arrays with an empty border. The sum over nine patches is one along rows, then along columns."""
    runs, inner = len(starts), (slice(None), slice(1, -1), slice(1, -1))
    state, young, boxes, triples, inside = np.zeros((5, 2, SIDE + 2, SIDE + 2, runs))
    state[inner], inside[inner] = starts.T.reshape(2, SIDE, SIDE, runs), 1
    factor, leaving = np.reshape((LAMBDA, 1), (2, 1, 1, 1)), np.reshape(LEAVING, (2, 1, 1, 1))
    arriving, staying = inside * factor * leaving / 8, factor * (1 - leaving * 9 / 8)
    flat_young, flat_triples, flat_boxes, sums = young.ravel(), triples.ravel(), boxes.ravel(), np.zeros(state.shape)
    for _ in range(generations):
        sums += state
        np.exp(np.negative(state[1], out=young[0]), out=young[0])
        young[0] *= state[0]
        np.subtract(state[0], young[0], out=young[1])
        for source, target, step in ((flat_young, flat_triples, runs), (flat_triples, flat_boxes, runs * (SIDE + 2))):
            np.add(source[: -2 * step], source[2 * step :], out=target[step:-step])
            target += source
            target[:step] = target[-step:] = 0
        boxes *= arriving
        np.add(boxes, np.multiply(young, staying, out=young), out=state)
    return sums.sum(axis=(0, 1, 2)) / generations


def _jax_ensemble() -> Ensemble:
    jax = load_jax()
    jnp = jax.numpy

    def dispersed(young: Any, leaving: float) -> Any:
        padded = jnp.pad(young, ((1, 1), (1, 1), (0, 0)))
        triples = padded[:-2] + padded[1:-1] + padded[2:]
        return (1 - leaving * 9 / 8) * young + leaving / 8 * (triples[:, :-2] + triples[:, 1:-1] + triples[:, 2:])

    def step(_: int, carried: Any) -> Any:
        H, P, sums = carried
        escaped = jax.lax.optimization_barrier(H * jnp.exp(-P))  # or else each neighbour computes it again
        return dispersed(LAMBDA * escaped, LEAVING[0]), dispersed(H - escaped, LEAVING[1]), sums + H + P

    @partial(jax.jit, static_argnums=2)
    def means(H: Any, P: Any, generations: int) -> Any:
        return jax.lax.fori_loop(0, generations, step, (H, P, 0 * H))[2].sum(axis=(0, 1)) / generations

    return lambda starts, generations: np.asarray(means(*starts.T.reshape(2, SIDE, SIDE, -1), generations))


@numba.njit
def _mapping(state: np.ndarray, _: np.ndarray) -> np.ndarray:
    old, young, new = state.reshape(2, SIDE, SIDE), np.zeros((2, SIDE + 2, SIDE + 2)), np.empty((2, SIDE, SIDE))
    for i in range(SIDE):
        for j in range(SIDE):
            escaped = old[0, i, j] * np.exp(-old[1, i, j])
            young[0, i + 1, j + 1], young[1, i + 1, j + 1] = LAMBDA * escaped, old[0, i, j] - escaped
    for k in range(2):
        for i in range(SIDE):
            above, own, below = young[k, i], young[k, i + 1], young[k, i + 2]
            for j in range(SIDE):
                around = above[j] + above[j + 1] + above[j + 2] + own[j] + own[j + 2]
                around += below[j] + below[j + 1] + below[j + 2]
                new[k, i, j] = (1 - LEAVING[k]) * own[j + 1] + LEAVING[k] / 8 * around
    return new.ravel()


def _pynamicalsys_ensemble() -> Ensemble:
    from pynamicalsys import DiscreteDynamicalSystem

    system = DiscreteDynamicalSystem(mapping=_mapping, system_dimension=2 * SIDE**2, number_of_parameters=1)

    def means(starts: np.ndarray, generations: int) -> np.ndarray:
        sums = [start.sum() + system.trajectory(start.copy(), generations - 1, [0.0]).sum() for start in starts]
        return np.array(sums) / generations

    return means


def peers() -> Peers:
    in_jax = [partial(_in_groups, _jax_ensemble(), size) for size in (8, 16, 64)] if HAS_JAX else []
    return {
        "pynamicalsys": [_pynamicalsys_ensemble()] if HAS_PYNAMICALSYS else [],
        "NumPy over all runs": [partial(_in_groups, _numpy_ensemble, size) for size in (4, 8, 16)],
        "JAX over all runs": in_jax,
    }
