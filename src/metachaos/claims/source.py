"""What a paper's files declare, found by importing them."""

from __future__ import annotations

import ast
import hashlib
import re
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from metachaos.claims.declaring import Claim, Evidence, Slip
from metachaos.claims.files import ClaimFiles, files_of
from metachaos.claims.importing import Package
from metachaos.claims.paper import NothingToMeasure
from metachaos.claims.reach import Reach, is_claim
from metachaos.errors import MetachaosError, quoted
from metachaos.fingerprint import data_digest

if TYPE_CHECKING:
    import pandas as pd


class FaultyClaim(MetachaosError):
    """A bug in a project's claims, with its file and line. Its cause has the traceback."""


@dataclass(frozen=True)
class EvidenceTable:
    """One table of some `evidence`, with its value of `for_each` filled in."""

    function: Callable[..., pd.DataFrame]
    arguments: tuple[object, ...]  # after the paper
    uses: tuple[str, ...]
    changes: Mapping[str, Mapping[str, object]]
    defined_as: tuple[str, str]  # the file, and the name in it


class Source:
    """The claims of one paper, in its order, with their evidence."""

    def __init__(self, paper: str, files: ClaimFiles) -> None:
        self.paper, self._files, self.digest = paper, files, _digest(files)
        self.claims: dict[str, Claim] = {}
        self.evidence: dict[str, EvidenceTable] = {}
        self.slips: list[Slip] = []
        #: Whether it is a result, and no bug, if metachaos refuses what a claim asks of a scenario.
        self.expects_refusals = False
        with self.blaming():
            self._trees = {name: self._parsed(name) for name in files if name.endswith(".py")}
            self.modules = self._imported()
            for file, module in self.modules.items():
                self._collect(file, module)

    def _parsed(self, name: str) -> ast.Module:
        path, content = self._files[name]
        tree, seen = ast.parse(content, str(path)), set()
        for function in (statement for statement in tree.body if isinstance(statement, ast.FunctionDef)):
            if function.name in seen:  # which would replace the earlier one without a word
                raise FaultyClaim(f"{path}, line {function.lineno}: {function.name} is defined twice; rename one")
            if is_claim(function):
                seen.add(function.name)
        return tree

    def _imported(self) -> dict[str, ModuleType]:
        """The paper's own files: first those that a folder's `__init__.py` lists as `TOPICS`, then by name."""
        package = Package(f"_metachaos_claims_{data_digest([self.digest, self._paths])}", self._files, self._trees)
        own = [name for name in self._trees if name.startswith((f"{self.paper}/", f"{self.paper}.py"))]
        if f"{self.paper}.py" in own and len(own) > 1:
            path = self._files[f"{self.paper}.py"].path
            raise FaultyClaim(f"{path} has a folder of the same name beside it; move it into that folder")
        modules = {name: package.module(name) for name in own}
        topics = list(getattr(modules.get(f"{self.paper}/__init__.py"), "TOPICS", ()))
        return dict(sorted(modules.items(), key=lambda item: [*topics, item[1]].index(item[1])))

    def _collect(self, file: str, module: ModuleType) -> None:
        for name, value in vars(module).items():
            if isinstance(value, Claim) and self.claims.setdefault(value.id, value) is not value:
                raise self.fault(value.function, f"another claim is also called {value.id}; rename one")
            if isinstance(value, Evidence):
                self._add_evidence(value, (file, name))
        self.slips += [slip for slip in map(Slip._make, getattr(module, "SLIPS", ())) if slip not in self.slips]
        self.expects_refusals |= getattr(module, "EXPECTS_REFUSALS", False)

    def _add_evidence(self, declared: Evidence, defined_as: tuple[str, str]) -> None:
        function = declared.function
        each: list[tuple[object, ...]] = [(value,) for value in declared.for_each]
        for arguments in each or [()]:
            name = "_".join(map(str, [function.__name__, *arguments]))
            if not re.fullmatch(r"\w[\w.-]{0,99}", name):
                raise self.fault(function, f"{quoted(name)} cannot name a file; use short words under `for_each`")
            uses = tuple(sorted({used.format(*arguments) for used in declared.uses}))
            changes = {used.format(*arguments): values for used, values in declared.changes.items()}
            table = self.evidence.setdefault(name, EvidenceTable(function, arguments, uses, changes, defined_as))
            if table.function is not function:
                raise self.fault(function, f"other evidence is also called {name}; rename one")

    @cached_property
    def _paths(self) -> list[str]:
        return [str(file.path) for file in self._files.values()]

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self._trees)

    def digest_of(self, evidence: str) -> str:
        """A digest of the code that makes a table of evidence, and of any files of data beside it."""
        table = self.evidence[evidence]
        data = {name: file for name, file in self._files.items() if name not in self._trees}
        return data_digest([self._reach.code_of(*table.defined_as), repr(table.arguments), _digest(data)])

    def fault(self, function: Callable[..., object], problem: str) -> FaultyClaim:
        """An error in the declaration of a claim or of some evidence."""
        return FaultyClaim(f"{function.__code__.co_filename}, line {function.__code__.co_firstlineno}: {problem}")

    @contextmanager
    def blaming(self, function: Callable[..., object] | None = None) -> Iterator[None]:
        """Place any error at the innermost line of these files that led to it, or else at a function's declaration."""
        try:
            yield
        except (FaultyClaim, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            if isinstance(error, NothingToMeasure) and function:
                raise
            problem = str(error) if isinstance(error, MetachaosError) else f"{type(error).__name__}: {error}"
            if isinstance(error, SyntaxError) and error.filename in self._paths:
                raise FaultyClaim(f"{error.filename}, line {error.lineno}: {error.msg}") from error
            if frames := [
                frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in self._paths
            ]:
                raise FaultyClaim(f"{frames[-1].filename}, line {frames[-1].lineno}: {problem}") from error
            if function:
                raise self.fault(function, problem) from error
            raise FaultyClaim(f"the claims of {self.paper} cannot be read: {problem}") from error


def _digest(files: ClaimFiles) -> str:
    return data_digest({name: hashlib.sha256(file.content).hexdigest() for name, file in files.items()})


_SOURCES: dict[tuple[str, Path, str], Source] = {}


def read_source(paper: str, folder: Path) -> Source:
    """A paper's claims as its files have them now. A process imports each version once."""
    files = files_of(paper, folder)
    key = (paper, folder, _digest(files))
    if key not in _SOURCES:
        _SOURCES[key] = Source(paper, files)
    return _SOURCES[key]
