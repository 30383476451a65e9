"""Keeps compiled kernels on disk. What is damaged or cannot be written is only compiled again.

This module does not import Numba.
"""

import hashlib
import os
import sys
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

_INDEX = "index"
_SUFFIX = ".kernel"
_CHECKSUM_BYTES = 4
_wanted: set[str] = set()


@cache
def processor() -> tuple[str, str]:
    """Return the name and the features of the processor to compile for. Numba's variables can name another."""
    from llvmlite import binding

    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = ""
        with suppress(RuntimeError):  # LLVM cannot tell on every system
            features = "" if name == "generic" else binding.get_host_cpu_features().flatten()
    return name or binding.get_host_cpu_name(), features


@cache
def cache_folder() -> Path:
    """Return a folder named after all that the machine code depends on: the source, Python and the processor."""
    import llvmlite
    import numpy as np

    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    versions = sys.version, sys.platform, np.__version__, llvmlite.__version__
    digest = hashlib.sha256(f"{versions} {processor()} {settings}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return platformdirs.user_cache_path("mechsim", appauthor=False) / "kernels" / digest.hexdigest()[:16]


def covers(function: Callable[..., Any]) -> bool:
    """Tell whether the folder's name follows a function's source. If not, what was kept could be stale."""
    return function.__module__.startswith(f"{__package__}.")


def read(name: str) -> bytes | None:
    """Return what was kept under a name, if it is whole."""
    _wanted.add(name)
    try:
        kept = (cache_folder() / f"{name}{_SUFFIX}").read_bytes()
    except OSError:
        return None
    checksum, content = kept[:_CHECKSUM_BYTES], kept[_CHECKSUM_BYTES:]
    return content if content and checksum == _checksum(content) else None


def write(name: str, content: bytes) -> None:
    """Keep something whole or not at all, since other processes may be reading."""
    draft = cache_folder() / uuid.uuid4().hex
    with suppress(OSError):
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(content) + content)
            draft.replace(draft.with_name(f"{name}{_SUFFIX}"))
        finally:
            draft.unlink(missing_ok=True)


def is_compiled() -> bool:
    """Tell whether the kernels that a run needs are on disk and whole, so that it will start at once."""
    index = read(_INDEX)
    return index is not None and all(read(name) for name in index.decode().split())


def note_compiled() -> None:
    """Record that the kernels which have been asked for so far are all that a run needs."""
    write(_INDEX, " ".join(sorted(_wanted - {_INDEX})).encode())


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)
