"""The errors that mechsim raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches

Key = tuple[str | int, ...]
"""The place of a value in a model, as in ``("bodies", "crank", "center", 0)``."""
_LONGEST_NAME = 100


class MechsimError(Exception):
    """A fault that is explained to the user in one message.

    ``cause`` is the explanation, ``file``, ``line`` and ``key`` say where it lies as far as that is known, and
    ``parts`` names the guilty elements.
    """

    def __init__(self, cause: str, *, key: Key = (), parts: Iterable[str] = (), file: str = "", line: int = 0) -> None:
        super().__init__(cause)
        self.cause = cause
        self.key = key
        self.parts = tuple(parts)
        self.file = file
        self.line = line

    def __str__(self) -> str:
        pieces = (self.file, f"line {self.line}" if self.line else "", key_text(self.key), self.cause)
        return ": ".join(piece for piece in pieces if piece)


class ModelError(MechsimError):
    """Bad input: a file, a key, a value or an argument."""


class AssemblyError(MechsimError):
    """The model is well formed, but its parts cannot be put together or set moving."""


class MechsimWarning(UserWarning):
    """Input that was taken, but that the user should look at."""


def key_text(key: Key) -> str:
    """Spell a key as ``bodies.crank.center[0]``."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in key).removeprefix(".")


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a clause that offers the known name nearest to ``word``, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold()[:_LONGEST_NAME], by_folded, n=1)
    return f"; did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
