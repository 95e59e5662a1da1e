"""What the peers share: the reading of periods, and the loops of the optional libraries."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

MAX_PERIOD, TOLERANCE = 64, 1e-6
RENORMALISE = 16  # generations between logarithms of the tangent's length
HAS_JAX, HAS_PYNAMICALSYS = (find_spec(name) is not None for name in ("jax", "pynamicalsys"))

Found = tuple[np.ndarray, np.ndarray]  # periods (0 for none) and Lyapunov exponents
Sweep = Callable[[np.ndarray, int, int], Found]  # of the swept values, the transient and the generations
Ensemble = Callable[[np.ndarray, int], np.ndarray]  # each run's mean total, of the starts and the generations
Peers = dict[str, list[Any]]  # for each peer, its variants. The benchmark takes the fastest


def periods_of(tail: np.ndarray) -> np.ndarray:
    """From the last states, as [generation, variable, run]."""
    repeats = (abs(tail[-2::-1] - tail[-1]) < TOLERANCE).all(axis=1)
    return np.where(repeats.any(axis=0), repeats.argmax(axis=0) + 1, 0)


def pynamicalsys_sweeps(mapping: Any, jacobian: Any, start: tuple[float, ...]) -> list[Sweep]:
    """A sweep by each of pynamicalsys's quick methods, or nothing if it is not installed."""
    if not HAS_PYNAMICALSYS:
        return []
    from pynamicalsys import DiscreteDynamicalSystem

    size = len(start)
    system = DiscreteDynamicalSystem(mapping=mapping, jacobian=jacobian, system_dimension=size, number_of_parameters=1)

    def sweep(method: dict[str, Any], values: np.ndarray, transient: int, generations: int) -> Found:
        rows = []
        for value in values:
            found, last = system.lyapunov(
                start, transient + generations, [value], transient_time=transient, return_last_state=True, **method
            )
            search = {"tolerance": TOLERANCE, "max_period": MAX_PERIOD, "stability_checks": 1}
            rows.append((max(system.period(last, MAX_PERIOD + 1, [value], **search), 0), np.max(found)))
        periods, exponents = np.transpose(rows)
        return periods, exponents

    methods: list[dict[str, Any]] = [{"method": "QR", "num_exponents": 1}]
    if size == 2:
        methods.append({"method": "ER"})
    return [partial(sweep, method) for method in methods]


def load_jax() -> Any:
    """JAX, in double precision."""
    import jax

    jax.config.update("jax_enable_x64", True)
    return jax


def jax_sweeps(step: Callable[..., Any], start: tuple[float, ...]) -> list[Sweep]:
    """A sweep as one compiled scan over all runs, with its steps unrolled or not. `step(jnp, value, *state)`."""
    if not HAS_JAX:
        return []
    jax = load_jax()
    jnp = jax.numpy

    @partial(jax.jit, static_argnums=(0, 2, 3))
    def scan(unroll: int, values: Any, transient: int, generations: int) -> Any:
        advance = partial(step, jnp, values)

        def stretch(carried: Any, _: None) -> Any:
            pair, logs = carried
            state, tangent = jax.lax.fori_loop(0, RENORMALISE, lambda _, x: jax.jvp(advance, *x), pair, unroll=unroll)
            length = sum(map(abs, tangent))
            return ((state, tuple(part / length for part in tangent)), logs + jnp.log(length)), None

        state = tuple(jnp.full(values.shape, x) for x in start)
        state = jax.lax.fori_loop(0, transient, lambda _, x: advance(*x), state, unroll=unroll)
        first = (state, tuple(jnp.full(values.shape, 1 / (2 + index)) for index in range(len(start))))
        stretches = generations // RENORMALISE
        ((state, _), logs), _ = jax.lax.scan(stretch, (first, jnp.zeros(values.shape)), length=stretches)
        _, tail = jax.lax.scan(lambda x, _: (advance(*x), jnp.stack(x)), state, length=MAX_PERIOD + 1)
        return tail, logs / (stretches * RENORMALISE)

    def sweep(unroll: int, values: np.ndarray, transient: int, generations: int) -> Found:
        tail, exponents = map(np.asarray, scan(unroll, values, transient, generations))
        return periods_of(tail), exponents

    return [partial(sweep, unroll) for unroll in (1, 2, 4)]
