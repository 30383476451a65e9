"""Where the ``mechsim`` command starts. It imports the rest only once Ctrl-C is looked after."""

import sys
from collections.abc import Sequence

_INTERRUPTED = 130
"""``Exit.INTERRUPTED``, which may be the very thing that was being imported."""


def main(words: Sequence[str] | None = None) -> int:
    """Carry out a command line, by default the process's own, and return the exit code."""
    try:
        from .commands.dispatch import carry_out

        return carry_out(list(sys.argv[1:] if words is None else words))
    except KeyboardInterrupt:
        print("mechsim: interrupted", file=sys.stderr)
        return _INTERRUPTED
