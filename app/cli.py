"""Where the ``mechsim`` command starts. It imports the rest only once Ctrl-C is looked after."""

import gc
import sys
from collections.abc import Sequence

_INTERRUPTED = 130
"""``Exit.INTERRUPTED``, which may be the very thing that was being imported."""
_OBJECTS_PER_COLLECTION = 100_000  # about what the libraries bring, among which there is no garbage to find


def main(words: Sequence[str] | None = None) -> int:
    """Carry out a command line, by default the process's own, and return the exit code."""
    try:
        from .commands.dispatch import carry_out

        if words is not None:
            return carry_out(list(words))
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        code = carry_out(sys.argv[1:])
        gc.freeze()  # the process ends now, and need not search them on its way out
        return code
    except KeyboardInterrupt:
        print("mechsim: interrupted", file=sys.stderr)
        return _INTERRUPTED
