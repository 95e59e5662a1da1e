"""How time and memory grow with runs, generations, patches and the width of a kernel."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

GROWTH = {"law": "maynard_smith_slatkin", "lambda": 8, "a": 0.1, "b": "26/7"}

# One `metachaos run` in a process of its own, after a small one that loads everything.
MEASURE = """
import resource, sys, time
from metachaos.cli import main
for file in sys.argv[2:]:
    started = time.process_time()
    assert main(["run", file, "--out", sys.argv[1], "--threads", "1"]) == 0
print(time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def rates(points: int, generations: int) -> dict[str, Any]:
    axis = {"from": 0, "to": 1, "points": points}
    model = {"patches": 2, "growth": GROWTH, "dispersal": {"kind": "exchange"}}
    return {"model": model, "generations": generations, "sweep": {"dispersal.d1": axis, "dispersal.d2": axis}}


def chain(patches: int, D: float) -> dict[str, Any]:
    model = {"patches": patches, "growth": GROWTH, "dispersal": {"kind": "gaussian", "D": D}}
    return {"model": model, "generations": 2000, "replicates": 16}


CASES = {
    "200 x 200 map, 4000 generations": rates(200, 4000),
    "Ten times the runs": rates(632, 4000),
    "Ten times the generations": rates(200, 40_000),
    "1000 x 1000 map, 1500 generations": rates(1000, 1500),
    "1000 patches, a kernel 31 wide": chain(1000, 1),
    "10,000 patches, a kernel 31 wide": chain(10_000, 1),
    "10,000 patches, a kernel 303 wide": chain(10_000, 0.01),
}


def main() -> None:
    print("| Work | CPU seconds | Peak memory, MB |\n|---|--:|--:|")
    for name, case in CASES.items():
        scenario = case | {"initial": {"uniform": [1, 30]}, "store": {"generations": 0}}
        small = scenario | {"generations": 10, "sweep": {key: [0.1, 0.2] for key in case.get("sweep", ())}}
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder) / "small.yaml", Path(folder) / "full.yaml"]
            for file, content in zip(files, (small, scenario), strict=True):
                file.write_text(json.dumps({"scenarios": {"work": content}}))
            output = subprocess.check_output([sys.executable, "-c", MEASURE, folder, *files], text=True)
        seconds, memory = map(float, output.splitlines()[-1].split())
        print(f"| {name} | {seconds:.1f} | {memory:.0f} |", flush=True)


if __name__ == "__main__":
    main()
