"""Keeps a finished sweep in the user's cache folder until its results have been written."""

import hashlib
import pickle
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import platformdirs

import mechsim_core
from mechsim_core import MechsimError, Model, Sweep
from mechsim_core.exchange.atomic import write_bytes
from mechsim_core.model.plain import to_plain


class KeptSweep:
    """The place of one study of one model. What another build of mechsim has left is not found."""

    def __init__(self, model: Model, study: dict[str, Any]) -> None:
        program = Path(mechsim_core.__file__)
        digest = hashlib.sha256(repr((version("mechsim"), to_plain(model), study)).encode())
        for source in sorted(program.parent.rglob("*.py")):
            digest.update(source.read_bytes())
        folder = platformdirs.user_cache_path("mechsim", appauthor=False) / "studies"
        self._path = folder / f"{digest.hexdigest()[:24]}.finished"

    def read(self) -> Sweep | None:
        with suppress(Exception):  # whatever is wrong with the file, the study can be run again
            result: Sweep = pickle.loads(self._path.read_bytes())
            return result
        return None

    def write(self, result: Sweep) -> bool:
        """Return whether it could be kept."""
        with suppress(OSError, MechsimError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_bytes(self._path, pickle.dumps(result))
            return True
        return False

    def discard(self) -> None:
        with suppress(OSError):
            self._path.unlink()
