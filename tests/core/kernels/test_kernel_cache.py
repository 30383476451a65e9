"""A kernel cache that is damaged, cannot be written, or was made for another processor, each with a real process."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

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


def test_once_compiled_no_preset_needs_numba(kernel):
    code = (
        "import sys, mechsim_core as ms\n"
        "for name in ms.presets(): ms.run(ms.load(name), time=0.5, dt=0.1)\n"
        "print('numba' in sys.modules)"
    )
    assert python("-c", code).strip() == "False"


def test_the_two_shares_are_all_that_a_first_page_needs(kernel):
    code = (
        "import mechsim_core as ms\n"
        "from mechsim_core.kernels import cache\n"
        "from mechsim_core.solver.run.warm_up import prepare_start, prepare_steps\n"
        "prepare_start(); prepare_steps(); shares = set(cache._wanted)\n"
        "ms.Simulation(ms.load(next(iter(ms.presets())))).advance(1.0).sample([0.0, 0.01])\n"
        "print(cache._wanted - shares)"
    )
    assert python("-c", code).strip() == "set()"


def test_two_programs_can_compile_at_once(kernel):
    kernel.unlink()
    with ThreadPoolExecutor() as pool:
        said = [each.result() for each in [pool.submit(run), pool.submit(run)]]
    assert all("finished" in each for each in said) and is_compiled()


def test_a_cache_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "mechsim").write_text("in the way")
    command = [sys.executable, "-m", "mechsim_app", "run", "four-bar"]
    settings = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=settings) as process:
        said = process.stderr.readline()
        process.kill()
    assert str(tmp_path) in said and "cannot be written" in said
