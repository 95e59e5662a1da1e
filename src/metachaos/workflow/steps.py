"""Carry out one job of the workflow: `python -m metachaos.workflow.steps ORDER --input ... --output ...`."""

import argparse
import gc
import json
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from metachaos.errors import MetachaosError
from metachaos.results.atomic import write_text

_HOMES = {
    "tables": ("compile", "simulate", "merge", "summarise", "gather"),
    "findings": ("study", "claims"),
    "pages": ("draw", "draw_default", "statistics", "report"),
    "check": ("check", "accept"),
}


class Job(NamedTuple):
    """What a step is given."""

    order: dict[str, Any]
    inputs: list[Path]
    outputs: list[Path]
    threads: int


def last_done(order: Path) -> str | None:
    """The name of the order that the outputs of this order's job were made from, if that is known."""
    record = order.with_name("done")
    return record.read_text() if record.exists() else None


class _WithoutOptionalImports:
    """pyarrow imports pandas, and numba SciPy, if they can. That would double the time of a short job."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        if name in ("pandas", "scipy"):
            raise ModuleNotFoundError(f"this step runs without {name}", name=name)


def main() -> None:
    """Import only the step that the order names, and run it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("order", type=Path)
    parser.add_argument("--input", type=Path, nargs="*", default=[])
    parser.add_argument("--output", type=Path, nargs="*", default=[])
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    order, started = json.loads(given.order.read_bytes()), time.perf_counter()
    home = next(module for module, steps in _HOMES.items() if order["step"] in steps)
    if home == "tables":
        sys.meta_path.insert(0, _WithoutOptionalImports())
    step = getattr(import_module(f"metachaos.workflow.{home}"), f"{order['step']}_step")
    try:
        write_text(given.order.with_name("done"), "unfinished")
        step(Job(order, given.input, given.output, given.threads))
        write_text(given.order.with_name("done"), given.order.name)
    except (MetachaosError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
    print(f"{order['step']} took {time.perf_counter() - started:.2f} s:", *given.output)


if __name__ == "__main__":
    gc.set_threshold(200_000)  # most objects come from imports and live to the end, so collecting early is waste
    main()
    gc.freeze()  # and so is collecting at exit
