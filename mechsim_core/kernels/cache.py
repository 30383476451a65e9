"""Where the compiled kernels are kept. This module does not import Numba."""

import hashlib
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

import platformdirs


@cache
def cache_folder() -> Path:
    """Return a folder named after all the kernels' source, since Numba misses an edit to a function that is called."""
    digest = hashlib.sha256(f"{Path(__file__).parent} {sys.version} {metadata.version('numba')}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return platformdirs.user_cache_path("mechsim", appauthor=False) / "kernels" / digest.hexdigest()[:16]
