"""The kinds of panel, a file each. Scenario files know every kind that is defined in this folder.

Validation imports these files, so they import matplotlib and pandas only inside the methods that draw.
"""

from metachaos.reading.kinds import modules_of

modules_of(__name__)
