import pytest

from metachaos.cli import template as template_module

PAPER = """\
# A paper.

scenarios:
  first:
    model: &model
      growth: {law: ricker, r: 2.1, q: 1}
    initial: 0.3
    generations: 100

  second:
    model: *model
    initial: 0.4
    generations: 200

  # The third has a model of its own.
  third:
    model:
      growth: {law: ricker, r: 2.3, q: 1}
    initial: 0.5
    generations: 300

figures:
  one:
    title: One
    panels:
      a: {scenario: first, kind: series}
"""

FILES = {
    "Snakefile": 'include: "workflow/rules/draw.smk"\n',
    "workflow/rules/draw.smk": "rule draw:\n",
    "workflow/rules/retired.smk": "rule retired:\n",
    "config/README.md": "The keys.\n",
    "config/paper.yaml": PAPER,
    "config/reference.json": "{}\n",
    "profiles/slurm/config.yaml": "# Slurm\njobs: 100\ndefault-resources:\n  mem_mb: 1000\n  # slurm_account: x\n",
    "profiles/slurm/try-locally": "#!/bin/sh\n",
}


@pytest.fixture
def template(tmp_path, monkeypatch):
    """A small template in place of the package's. A test changes it to make a later version."""
    root = tmp_path / "template"
    for name, text in FILES.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    monkeypatch.setattr(template_module, "template_folder", lambda: root)
    return root
