"""The papers' statements. Each is a function that measures, and a criterion that turns its numbers into a verdict."""

#: The environment variable by which a build tells its workers where to share results. The folder ends with the build.
SHARED_FOLDER = "_METACHAOS_SHARED_FOLDER"
