"""What compiling a kernel and loading it must agree on."""

from typing import Any, NamedTuple

import numpy as np

from ..cache import processor

KNOWN_CLASSES = (np.ndarray, float, int, np.integer, bool, np.bool_)
"""An entry is bound to a tuple of these, then of what its signature expects, and then of its ``results``."""


class Compiled(NamedTuple):
    code: bytes  # an object file
    symbol: str
    needs: list[str]  # the symbols that it takes from Python and from the C library
    results: list[type]  # the named tuples that it returns


def target_machine() -> Any:
    """Return LLVM's description of this computer, with the options that Numba gives it."""
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, (name, features) = llvm.Target.from_triple(llvm.get_process_triple()), processor()
    relocation = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)
