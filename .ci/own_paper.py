"""Follow docs/own-paper.md in the working directory, with the `metachaos` and `snakemake` that are on PATH.

Each `sh` block is run, and each block after "Save as `FILE`:" is saved. A block that ends in `# fails` must fail.
"""

import os
import re
import subprocess
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs/own-paper.md"
BLOCK = re.compile(r"(?:Save as `(?P<file>[^`]+)`:\n\n)?```(?P<language>\w+)\n(?P<text>.*?)```", re.DOTALL)
INSTALL = "pip install .\n"  # the wheel that .ci/installed has installed stands for this
OUR_PAPERS = re.compile(rb"doebeli|ruxton|four papers|its control and its evolution|transcription|language model", re.I)
GIT = {
    "GIT_CONFIG_GLOBAL": os.devnull,
    **{f"GIT_{role}_NAME": "CI" for role in ("AUTHOR", "COMMITTER")},
    **{f"GIT_{role}_EMAIL": "ci@example.org" for role in ("AUTHOR", "COMMITTER")},
}


def run(commands: str) -> str:
    """Run a block, follow its `cd`, and return what it printed."""
    done = subprocess.run(
        ["bash", "-ec", commands], env=os.environ | GIT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert bool(done.returncode) == commands.endswith("# fails\n"), f"{commands}\n{done.stdout}"
    for folder in re.findall(r"^cd (.*)", commands, re.MULTILINE):
        os.chdir(folder)
    return done.stdout


def verdicts() -> dict[str, str]:
    """The verdicts that the report shows, by claim."""
    report = Path("results/report.html").read_text(encoding="utf-8")
    assert "The logistic map, replicated" in report
    text = " ".join(re.sub(r"<[^>]*>", " ", report).split())
    return {claim: verdict for verdict, claim in re.findall(r"(holds|fails as printed) Table 3 · ([\w-]+)", text)}


def speaking_of_our_papers() -> list[Path]:
    files = [path for path in Path().rglob("*") if path.is_file() and ".git" not in path.parts]
    return [path for path in files if OUR_PAPERS.search(path.read_bytes())]


def main() -> None:
    checks = []
    for block in BLOCK.finditer(PAGE.read_text(encoding="utf-8")):
        if block["file"]:
            Path(block["file"]).write_text(block["text"], encoding="utf-8")
        elif block["text"] != INSTALL:
            assert block["language"] == "sh", f"{PAGE} does not say where to save:\n{block['text']}"
            output = run(block["text"])
            assert not OUR_PAPERS.search(output.encode()), output
            assert not (found := speaking_of_our_papers()), found
            if re.search(r"^snakemake .* check\b", block["text"], re.MULTILINE):
                named = "first-cycle" in Path("results/changes.html").read_text(encoding="utf-8")
                checks.append(("The build matches the reference" in output, verdicts(), named))
    accepted = (True, {"first-cycle": "holds", "chaos-onset": "holds"}, False)
    edited = (False, {"first-cycle": "fails as printed", "chaos-onset": "holds"}, True)
    assert checks == [accepted, edited, accepted], checks
    print(f"The steps of {PAGE.name} work.")


if __name__ == "__main__":
    main()
