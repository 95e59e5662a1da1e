import pickle
from pathlib import Path

from metachaos.workflow.job import as_paths


def test_paths_keep_nothing_of_the_objects_that_snakemake_names_files_with():
    class Unpicklable(str):
        __slots__ = ()

    paths = as_paths({"one": Unpicklable("a"), "many": [Unpicklable("b")]})
    assert pickle.loads(pickle.dumps(paths)) == {"one": Path("a"), "many": [Path("b")]}
