"""From LLVM's intermediate code to a function in this process's memory."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

import llvmlite

from metachaos.tracer import cache, cpu

if TYPE_CHECKING:
    from llvmlite.binding import ExecutionEngine, TargetMachine

ENTRY = "entry"  # the name of the one function that a module exports

_engines: dict[str, "ExecutionEngine"] = {}  # code stays in memory for as long as its engine lives
_locks: dict[str, threading.Lock] = {}  # one for each module, so that threads can wait for different ones


def load(identity: object, write: Callable[[], str]) -> int:
    """The address of the `ENTRY` of the module that `write` returns, which is compiled unless it is cached."""
    name = repr(identity)
    with _locks.setdefault(name, threading.Lock()):
        if name not in _engines:
            from llvmlite import binding

            compiler = (llvmlite.__version__, binding.get_process_triple(), cpu.target())
            code = cache.fetch((name, compiler), lambda: _compile(write()))
            engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _target_machine())
            engine.add_object_file(binding.ObjectFileRef.from_data(code))
            engine.finalize_object()
            _engines[name] = engine
        return _engines[name].get_function_address(ENTRY)


def _target_machine() -> "TargetMachine":
    """With numba's choices, under which code may lie at any distance from its constants."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    name, features = cpu.target()
    target = binding.Target.from_triple(binding.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=2, reloc=relocation, codemodel="jitdefault", jit=True)


def _compile(text: str) -> bytes:
    from llvmlite import binding

    machine = _target_machine()
    module = binding.parse_assembly(text, binding.create_context())
    module.triple = machine.triple
    module.data_layout = str(machine.target_data)
    module.verify()
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = False  # lanes are vectors already
    passes = binding.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)
