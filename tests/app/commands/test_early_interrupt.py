import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

PROGRAM = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell has its background jobs ignore it
def press(event, about):
    if event == "import" and about[0] == {module!r}:
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(press)
from mechsim_app.cli import main
sys.exit(main(["presets"]))
"""


@pytest.mark.parametrize("module", ["argparse", "mechsim_app.commands", "mechsim_app.commands.streams.progress"])
def test_ctrl_c_while_the_commands_load_prints_no_traceback(module):
    line = [sys.executable, "-c", PROGRAM.format(module=module)]
    done = subprocess.run(line, capture_output=True, text=True, timeout=60, check=False)
    assert (done.returncode, done.stderr) == (130, "mechsim: interrupted\n")
