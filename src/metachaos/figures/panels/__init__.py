"""The kinds of panel, a file each. Importing a kind here makes it known to scenario files.

Validation imports these files, so they import matplotlib and pandas only inside the methods that draw.
"""

from .bifurcation import Bifurcation as Bifurcation
from .exponent import Exponent as Exponent
from .lines import Lines as Lines
from .map import Map as Map
from .profiles import Profiles as Profiles
from .series import Series as Series
from .share import Share as Share
from .space_time import SpaceTime as SpaceTime
