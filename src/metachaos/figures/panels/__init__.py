"""The kinds of panel, a file each. Importing a kind here makes it known to scenario files.

Validation imports these files, so they import matplotlib and pandas only inside the methods that draw.
"""

from .bifurcation import Bifurcation as Bifurcation
from .cobweb import Cobweb as Cobweb
from .exponent import Exponent as Exponent
from .lines import Lines as Lines
from .map import Map as Map
from .phase import Phase as Phase
from .profiles import Profiles as Profiles
from .series import Series as Series
from .share import Share as Share
from .snapshot import Snapshot as Snapshot
from .space_time import SpaceTime as SpaceTime
