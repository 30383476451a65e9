"""Makes a kernel's machine code a function of Python's, with LLVM's linker alone."""

import ctypes
import hashlib
import pickle
from collections.abc import Callable
from functools import cache
from typing import Any

from .. import cache as disk
from .objects import KNOWN_CLASSES, Compiled, target_machine
from .signatures import Kind, expected

_FAST_CALL = 0x80  # METH_FASTCALL
_in_use: list[Any] = []  # Python's functions point into these


class _Method(ctypes.Structure):
    """Python's PyMethodDef."""

    _fields_ = (("name", ctypes.c_char_p), ("code", ctypes.c_void_p), ("flags", ctypes.c_int), ("doc", ctypes.c_char_p))


def entry(function: Callable[..., Any], signature: Kind) -> Callable[..., Any]:
    """Return a kernel for one signature, from the disk if it is there. It answers any other with NotImplemented."""
    digest = hashlib.sha256(f"{function.__module__} {signature}".encode()).hexdigest()[:12]
    name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}.{digest}"
    is_kept = disk.covers(function)
    if is_kept and (kept := disk.read(name)):
        compiled = pickle.loads(kept)
    else:
        from .translation import translate

        compiled = translate(function, signature)
        if is_kept:
            disk.write(name, pickle.dumps(compiled))
    method = _Method(function.__name__.encode(), _link(compiled), _FAST_CALL, None)
    _in_use.append(method)
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    bound = (*KNOWN_CLASSES, *expected(signature), *compiled.results)
    made: Callable[..., Any] = prototype(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.byref(method), bound, None)
    return made


def _link(compiled: Compiled) -> int:
    from llvmlite import binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    _in_use.append(engine)
    for name in compiled.needs:
        if name.startswith(("Py", "_Py")):
            llvm.add_symbol(name, ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value)
        elif not llvm.address_of_symbol(name):  # LLVM would abort
            _add_helpers()
            if not llvm.address_of_symbol(name):
                raise OSError(f"the compiled solver needs the function '{name}', which this computer lacks")
    engine.add_object_file(llvm.ObjectFileRef.from_data(compiled.code))
    engine.finalize_object()
    return int(engine.get_function_address(compiled.symbol))


@cache
def _add_helpers() -> None:
    """Have Numba supply what the C library lacks, or has under another name."""
    from .translation import target_context

    target_context()
