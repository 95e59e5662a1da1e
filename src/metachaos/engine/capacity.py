"""How much more memory this process may take."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

if sys.platform == "linux":
    import resource


def free_bytes() -> int:
    """What is left under the tightest of the machine's memory, a container's or cluster job's limit, and `ulimit -v`.

    What other processes hold is not taken off, since they may let go of it at any moment.
    """
    used = psutil.Process().memory_info()
    free = min([psutil.virtual_memory().total, *cgroup_limits()]) - used.rss
    if sys.platform == "linux":  # on macOS, every process reserves hundreds of gigabytes that it never uses
        address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
        if address_space != resource.RLIM_INFINITY:
            free = min(free, address_space - used.vms)
    return max(free, 0)


def cgroup_limits(root: Path = Path("/")) -> list[int]:
    """The limits on memory of this process's control groups on Linux, and of those above them."""
    limits = []
    for file in _limit_files(root):
        with suppress(OSError, ValueError):  # a group without a limit has no such file, or "max" in it
            limits.append(int(file.read_bytes()))
    return limits


def _limit_files(root: Path) -> Iterator[Path]:
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for line in memberships:
        _, controllers, path = line.split(":", 2)
        own = Path(path.lstrip("/"))
        for group in (own, *own.parents):
            if not controllers:  # version 2
                yield root / "sys/fs/cgroup" / group / "memory.max"
            elif "memory" in controllers.split(","):
                yield root / "sys/fs/cgroup/memory" / group / "memory.limit_in_bytes"
