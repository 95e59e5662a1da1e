"""The processor that code is compiled for. numba's environment variables choose it, as they do for numba."""

import os
from functools import cache
from typing import NamedTuple

from metachaos.errors import MetachaosError


class Cpu(NamedTuple):
    """A processor in LLVM's words, such as `haswell` with `+avx2,+fma`."""

    name: str
    features: str

    @property
    def has_avx512(self) -> bool:
        """Whether its vector registers together hold four times as many numbers as those of AVX2."""
        return "+avx512f" in self.features


@cache
def target() -> Cpu:
    """This machine's processor, unless NUMBA_CPU_NAME or NUMBA_CPU_FEATURES names another."""
    from llvmlite import binding

    host = binding.get_host_cpu_features()
    name = os.environ.get("NUMBA_CPU_NAME", "").lower()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if name == "generic" else host.flatten()
    missing = [feature for feature, present in host.items() if not present and f"+{feature}" in features.split(",")]
    if missing:
        raise MetachaosError(f"NUMBA_CPU_FEATURES asks for {', '.join(missing)}, which this CPU lacks; unset it")
    if host.get("64bit"):  # or else LLVM ends the process if it does not know the name
        features = f"+64bit,{features}".rstrip(",")
    return Cpu(name or binding.get_host_cpu_name(), features)


def available_cpus() -> int:
    """The CPUs that this process may use, or fewer if NUMBA_NUM_THREADS says so."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("NUMBA_NUM_THREADS", "").strip()
    return max(1, min(int(asked), allowed)) if asked.isdecimal() else allowed
