"""Import a paper's files as a package of their own, from the very bytes that their digest is taken of."""

import ast
import importlib
import sys
from collections.abc import Mapping, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import PurePosixPath
from types import ModuleType

from metachaos.claims.files import ClaimFiles


class Package(MetaPathFinder, Loader):
    """Some files, importable under one name. No bytecode is kept, since a quick edit would not outdate it."""

    def __init__(self, name: str, files: ClaimFiles, trees: Mapping[str, ast.Module]) -> None:
        self._name, self._files, self._trees = name, files, trees
        self._modules = {self._module_name(file): file for file in trees}
        folders = {folder for file in trees for folder in PurePosixPath(file).parents}
        self._packages = {self._module_name(f"{folder}/__init__.py") for folder in folders}
        sys.meta_path.insert(0, self)  # it stays, for imports inside functions

    def module(self, file: str) -> ModuleType:
        """Import a file."""
        return importlib.import_module(self._module_name(file))

    def _module_name(self, file: str) -> str:
        parts = PurePosixPath(file.removesuffix(".py")).parts
        return ".".join(
            [self._name, *(part.replace(".", "\N{ONE DOT LEADER}") for part in parts if part != "__init__")]
        )

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in self._modules or name in self._packages:
            return ModuleSpec(name, self, is_package=name in self._packages)
        return None

    def exec_module(self, module: ModuleType) -> None:
        if file := self._modules.get(module.__name__):  # a folder need not have an __init__.py
            module.__file__ = str(self._files[file].path)
            exec(compile(self._trees[file], module.__file__, "exec", dont_inherit=True), vars(module))
