"""The subcommands. Each imports Qt and the kernels only when it runs, so that ``--help`` answers at once."""

from enum import IntEnum


class Exit(IntEnum):
    """The exit codes."""

    DONE = 0
    FAULT = 1
    BAD_INPUT = 2
    CANNOT_GO_ON = 3
    INTERRUPTED = 130
