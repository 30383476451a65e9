"""A kernel cache that is damaged, cannot be written, or was made for another processor, each with a real process."""

import os
import shutil
import subprocess
import sys

import pytest

from mechsim_core.kernels.cache import cache_folder
from mechsim_core.solver.run.warm_up import warm_up

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="the cache is moved by XDG_CACHE_HOME"),
]


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """The file of a small kernel that every run calls, in a copy of the cache."""
    warm_up()
    copy = shutil.copytree(cache_folder(), tmp_path / "mechsim" / "kernels" / cache_folder().name)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return next(copy.glob("tape.run_tape.*"))


def python(*arguments, **settings):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=os.environ | settings)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def run():
    return python("-m", "mechsim_app", "run", "four-bar", "--time", "0.1")


def is_compiled(**settings):
    return "True" in python("-c", "from mechsim_core.kernels.cache import *; print(is_compiled())", **settings)


def test_a_damaged_kernel_is_compiled_again_and_kept(kernel):
    content = bytearray(kernel.read_bytes())
    content[len(content) // 2] ^= 1
    kernel.write_bytes(content)
    said = run()
    assert "Compiling" in said and "finished" in said and is_compiled()


def test_a_kernel_that_cannot_be_kept_is_compiled_each_time(kernel):
    kernel.unlink()
    (kernel / "in the way").mkdir(parents=True)  # which stops even root from writing there
    said = run()
    assert "Compiling" in said and "finished" in said and not is_compiled()


def test_another_processor_is_known_to_need_compiling(kernel):
    assert is_compiled() and not is_compiled(NUMBA_CPU_NAME="generic")
