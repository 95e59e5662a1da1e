"""From LLVM's intermediate code to a function in this process's memory."""

import functools
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

import llvmlite

from metachaos.tracer import cache, cpu

if TYPE_CHECKING:
    from llvmlite.binding import LLJIT, ResourceTracker, TargetMachine

ENTRY = "entry"  # the name of the one function that a module exports

_libraries: dict[str, "ResourceTracker"] = {}  # code stays in memory for as long as its tracker lives
_locks: dict[str, threading.Lock] = {}  # one for each module, so that threads can wait for different ones
_LINKING = threading.Lock()


def load(identity: object, write: Callable[[], str]) -> int:
    """The address of the `ENTRY` of the module that `write` returns, which is compiled unless it is cached."""
    name = repr(identity)
    with _locks.setdefault(name, threading.Lock()):
        if name not in _libraries:
            from llvmlite import binding

            compiler = (llvmlite.__version__, binding.get_process_triple(), cpu.target())
            code = cache.fetch((name, compiler), lambda: _compile(write()))
            library = binding.JITLibraryBuilder().add_object_img(code).add_current_process().export_symbol(ENTRY)
            with _LINKING:
                _libraries[name] = library.link(_linker(), name)
    return _libraries[name][ENTRY]


def _target_machine() -> "TargetMachine":
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    name, features = cpu.target()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(name, features, opt=2, reloc="pic", codemodel="small")


@functools.cache
def _linker() -> "LLJIT":
    from llvmlite import binding

    return binding.create_lljit_compiler(_target_machine(), use_jit_link=True, suppress_errors=True)


def _compile(text: str) -> bytes:
    from llvmlite import binding

    machine, module = _target_machine(), binding.parse_assembly(text, binding.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = False  # lanes are vectors already
    passes = binding.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)
