"""Compiles a kernel, with all that it calls, into one object file.

Left alone, Numba optimises and emits each function, and then again as a part of every caller. Here it only writes
LLVM's code for each, and LLVM runs once on the whole.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding as llvm
from numba import types
from numba.core import codegen, compiler, registry, typed_passes, untyped_passes
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from . import signatures
from .entry import SYMBOL, Entry
from .objects import Compiled, target_machine
from .references import Reference

# Without Numba's runtime there is no reference counting, which costs more than the arithmetic on a small model.
# NaN and infinity keep their meaning: the solver relies on seeing them.
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "nsz"},
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}
_ADDRESS = "numba.dynamic.globals"
_NUMBERS = {bool: types.boolean, int: types.int64, float: types.float64}
_resolved: dict[Any, Any] = {}


def translate(function: Callable[..., Any], signature: signatures.Kind) -> Compiled:
    """Return a kernel's machine code for one signature."""
    with _drafting() as context:
        dispatcher, taken = _dispatcher(function, False), tuple(_numba_type(signature))
        dispatcher.compile(taken)
        result = dispatcher.overloads[taken]
        entry = Entry(context, result.fndesc, signature)
        module = llvm.parse_assembly(str(entry.module))
        module.link_in(result.library.whole())
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != SYMBOL and not symbol.name.startswith(_ADDRESS):
            symbol.linkage = "internal"
    machine = target_machine()
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    tuning.loop_unrolling = tuning.loop_interleaving = False  # most loops go round too few times to repay them
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    if any(each.name.startswith(_ADDRESS) for each in module.global_variables):
        raise TypeError(f"{function.__name__} holds an address, which would not be valid in another process")
    needs = [each.name for each in (*module.functions, *module.global_variables) if each.is_declaration]
    needs = [name for name in needs if not name.startswith("llvm.")]
    return Compiled(machine.emit_object(module), SYMBOL, needs, entry.results)


def function_type(function: Callable[..., Any], is_inlined: bool) -> Any:
    return types.Dispatcher(_dispatcher(function, is_inlined))


@cache
def target_context() -> Any:
    with global_compiler_lock:
        context = registry.cpu_target.target_context
        context.refresh()
        return context


@cache
def _dispatcher(function: Callable[..., Any], is_inlined: bool) -> Any:
    dispatcher = numba.njit(forceinline=is_inlined, pipeline_class=_Pipeline, **_OPTIONS)(function)
    template = dispatcher.get_call_template  # which would compile once more for each constant that is passed
    dispatcher.get_call_template = lambda given, named: template(tuple(map(types.unliteral, given)), named)
    return dispatcher


def _numba_type(kind: signatures.Kind) -> Any:
    if isinstance(kind, signatures.Array):
        layout = "C" if kind.flags & signatures.CONTIGUOUS else "A"
        is_constant = not kind.flags & signatures.WRITEABLE
        return types.Array(numba.from_dtype(kind.dtype), kind.dimensions, layout, readonly=is_constant)
    if isinstance(kind, signatures.Group):
        members = [_numba_type(member) for member in kind.members]
        if kind.form in signatures.BY_REFERENCE:
            return Reference(types.NamedTuple(members, kind.form))
        return types.BaseTuple.from_types(members, kind.form)
    return _NUMBERS[kind]


@contextmanager
def _drafting() -> Iterator[Any]:
    """Have Numba make drafts. Its lock keeps other threads from compiling meanwhile."""
    with global_compiler_lock, ExitStack() as undo:
        if gc.isenabled():  # Numba makes millions of objects that stay, and each collection would go through them all
            gc.disable()
            undo.callback(gc.enable)
        context = target_context()
        for part, name, stand_in in (
            (context.codegen(), "_library_class", _Draft),
            (context.typing_context, "resolve_function_type", _resolve_call),
        ):
            setattr(part, name, stand_in)
            undo.callback(delattr, part, name)  # which uncovers the class's own
        yield context


def _resolve_call(function: Any, given: Any, named: Any) -> Any:
    """Return the signature of a call. Numba would try every overload again, for each line and in each of its passes."""
    typing = target_context().typing_context
    resolve = partial(type(typing).resolve_function_type, typing, function, given, named)
    if named or not all(isinstance(each, types.Type) for each in given):
        return resolve()
    call = function, *given
    _resolved[call] = _resolved.get(call) or resolve()
    return _resolved[call]


class _Pipeline(compiler.Compiler):
    """Numba's passes, less those for closures, expressions of whole arrays and freeing memory: kernels have none."""

    def define_pipelines(self) -> list[Any]:
        idle = untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites, typed_passes.IRLegalization
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [step for step in pipeline.passes if step[0] not in idle]
        pipeline.finalize()
        return [pipeline]


class _Draft(codegen.JITCodeLibrary):
    """One function in LLVM's code, neither optimised nor joined to those that it calls."""

    codegen = SimpleNamespace(set_env=lambda *_: None)  # there is no machine code to tell about Python's globals

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def called(self) -> list[Any]:
        return [library for library in self._linking_libraries if library is not rtsys.library]

    def whole(self) -> Any:
        """Return a module of this function and all that it calls."""
        order: dict[Any, None] = {}

        def visit(library: Any) -> None:
            if library not in order:
                for called in library.called() if isinstance(library, _Draft) else ():
                    visit(called)
                order[library] = None

        visit(self)
        module, *parts = (_shareable(library) for library in reversed(order))
        for part in parts:  # each after its callers, since the linker drops what nothing uses yet
            module.link_in(part)
        return module

    def _get_module_for_linking(self) -> Any:
        """Serve the program's own Numba code, which shares such functions as ``max`` with the kernels."""
        return self.whole()


def _shareable(library: Any) -> Any:
    """Return a copy of a library's module, whose functions other modules may define too."""
    module = llvm.parse_bitcode(library.serialize_using_bitcode()[-1])
    for function in module.functions:
        if not function.is_declaration and function.linkage == llvm.Linkage.external:
            function.linkage = "linkonce_odr"
    return module
