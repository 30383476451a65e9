"""The files that a command is asked to write, and what they must not harm."""

import argparse
from pathlib import Path

from mechsim_core import MechsimError
from mechsim_core.exchange.atomic import STANDARD_OUTPUT, check_place, descriptor_of, is_same_file, is_stream

_FLAGS = "csv", "xlsx", "png", "svg", "pdf", "canvas", "gif", "video", "dxf", "html"
_CONSOLE = {"standard output": "/dev/stdout", "standard error": "/dev/stderr"}


def asked(arguments: argparse.Namespace) -> dict[str, str]:
    """Return the file of each output flag that is given."""
    return {flag: path for flag in _FLAGS if (path := getattr(arguments, flag, None))}


def check(arguments: argparse.Namespace) -> None:
    """Refuse an output that cannot be written, or that is an input or another output under any name."""
    inputs = [("the model", arguments.model), *((f"the table '{name}'", path) for name, path in arguments.table)]
    earlier: dict[str, str] = {}
    for flag, path in asked(arguments).items():
        for role, other in inputs:
            if Path(other).is_file() and is_same_file(path, other):
                raise MechsimError(f"--{flag} would overwrite {role}; choose another file", file=path)
        check_place(path)
        for role, other in (earlier if is_stream(Path(path)) else earlier | _CONSOLE).items():
            if is_same_file(path, other):
                raise MechsimError(f"{role} and --{flag} go to the same file; give each its own", file=path)
        earlier[f"--{flag}"] = path


def take_standard_output(arguments: argparse.Namespace) -> bool:
    """Whether a file is to be written to standard output."""
    return any(descriptor_of(Path(path)) == STANDARD_OUTPUT for path in asked(arguments).values())


def spare_old_files(arguments: argparse.Namespace) -> list[str]:
    """Withdraw the flags that would replace a file, and return those files."""
    old = {flag: path for flag, path in asked(arguments).items() if Path(path).exists() and not is_stream(Path(path))}
    for flag in old:
        setattr(arguments, flag, None)
    return list(old.values())
