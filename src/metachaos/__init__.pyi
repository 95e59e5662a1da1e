from .errors import MetachaosError as MetachaosError
from .figures.default import plot as plot
from .project.project import load as load
from .results.result import Result as Result
from .results.result import read as read
from .results.simulate import simulate as simulate
from .results.simulate import summarise as summarise
from .scenario.scenario import Scenario as Scenario
