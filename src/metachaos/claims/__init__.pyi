from .declaring import Measurements as Measurements
from .declaring import Slip as Slip
from .declaring import Untestable as Untestable
from .declaring import claim as claim
from .declaring import evidence as evidence
from .paper import NothingToMeasure as NothingToMeasure
from .paper import Paper as Paper
