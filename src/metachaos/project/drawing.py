"""Draw a figure of a project in memory."""

from pathlib import Path
from typing import TYPE_CHECKING

from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.figures.page import draw
from metachaos.project.checking import Checker
from metachaos.project.project import config_documents, load_folder, published
from metachaos.results.simulate import simulate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure(name: str, file: str | Path | None = None) -> "Figure":
    """A figure of the config, drawn as the workflow draws it. Its scenarios and studies are run now, in memory.

    Args:
        name: Its name under `figures`.
        file: A scenario file or a config folder to take it from. The default is the published config.

    Returns:
        A matplotlib figure, like that of `plot`.

    Example:
        >>> [axes.get_ylabel() for axes in figure("doebeli1995/fig3").axes]
        ['Density', 'Total density']
    """
    if file is None:
        project = published()
    elif Path(file).is_dir():
        project = load_folder(config_documents(Path(file)))
    else:
        project = Checker().check(Path(file)).project
    if name not in project.figures:
        fix = suggest(name, project.figures) if project.figures else "define it under 'figures'"
        raise MetachaosError(f"there is no figure {quoted(name)}; {fix}")
    chosen = project.figures[name]
    results = {scenario: simulate(project.scenarios[scenario]) for scenario in chosen.scenarios}
    studied = {study: project.studied(study) for study in chosen.studies}
    studies = {study: project.studies[study].table(scenario) for study, scenario in studied.items()}
    return draw(chosen, results, studies, studied)
