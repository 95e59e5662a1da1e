"""The processor that code is compiled for. numba's environment variables choose it, as they do for numba."""

import os
from functools import cache
from typing import NamedTuple


class Cpu(NamedTuple):
    """A processor in LLVM's words, such as `haswell` with `+avx2,+fma`."""

    name: str
    features: str


@cache
def target() -> Cpu:
    """This machine's processor, unless NUMBA_CPU_NAME or NUMBA_CPU_FEATURES names another."""
    from llvmlite import binding

    name = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if name == "generic" else binding.get_host_cpu_features().flatten()
    return Cpu(name, features)


def available_cpus() -> int:
    """The CPUs that this process may use, or fewer if NUMBA_NUM_THREADS says so."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("NUMBA_NUM_THREADS", "").strip()
    return max(1, min(int(asked), allowed)) if asked.isdecimal() else allowed
