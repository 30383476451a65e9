"""Planar mechanisms, without Qt.

>>> import mechsim_core as ms
>>> model = ms.with_parameters(ms.load("paradoxical"), {"eps": "1 mm"})
>>> result = ms.run(model, time=10, dt=0.01)
>>> result["M.f"], result.peaks["M"], result.events  # doctest: +SKIP

The names in ``__all__`` are the public API; everything else may change. Each is imported when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .analysis.cycle import Cycle, cycle
    from .analysis.modes import Modes, modes
    from .analysis.space import Space, configuration_space
    from .analysis.structure import Structure, structure
    from .analysis.sweep import Sweep, sweep
    from .exchange.programs import load
    from .exchange.results import write_csv, write_xlsx
    from .exchange.spreadsheets import read_table
    from .model.document import Model
    from .model.edits import edit, with_parameters
    from .model.errors import AssemblyError, MechsimError, ModelError
    from .model.files import loads, presets
    from .model.pose import Pose
    from .solver.assembly import assemble
    from .solver.events import Event
    from .solver.extremes import Peak
    from .solver.runs import Result, run
    from .solver.simulation import Simulation
    from .solver.stretch import Stretch

_HOMES = {
    "analysis.cycle": ("Cycle", "cycle"),
    "analysis.modes": ("Modes", "modes"),
    "analysis.space": ("Space", "configuration_space"),
    "analysis.structure": ("Structure", "structure"),
    "analysis.sweep": ("Sweep", "sweep"),
    "exchange.programs": ("load",),
    "exchange.results": ("write_csv", "write_xlsx"),
    "exchange.spreadsheets": ("read_table",),
    "model.document": ("Model",),
    "model.edits": ("edit", "with_parameters"),
    "model.errors": ("AssemblyError", "MechsimError", "ModelError"),
    "model.files": ("loads", "presets"),
    "model.pose": ("Pose",),
    "solver.assembly": ("assemble",),
    "solver.events": ("Event",),
    "solver.extremes": ("Peak",),
    "solver.runs": ("Result", "run"),
    "solver.simulation": ("Simulation",),
    "solver.stretch": ("Stretch",),
}
__all__ = [
    "AssemblyError", "Cycle", "Event", "MechsimError", "Model", "ModelError", "Modes", "Peak", "Pose", "Result",
    "Simulation", "Space", "Stretch", "Structure", "Sweep", "assemble", "configuration_space", "cycle", "edit", "load",
    "loads", "modes", "presets", "read_table", "run", "structure", "sweep", "with_parameters", "write_csv",
    "write_xlsx",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
