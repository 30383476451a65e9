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
    from .analysis.cams.report import CamReport, cam_report
    from .analysis.cycle.table import Cycle, cycle
    from .analysis.modes import Modes, modes
    from .analysis.sizing.report import Report, report
    from .analysis.space import Space, configuration_space
    from .analysis.structure.report import Structure, structure
    from .analysis.study.sweep import Sweep, sweep
    from .exchange.curves import read_curve
    from .exchange.drawings.cam_profile import write_profile
    from .exchange.programs import load
    from .exchange.results.writers import write_csv, write_xlsx
    from .exchange.tables.spreadsheets import read_table
    from .handling.resizing import edit
    from .model.document import Model
    from .model.edits import with_parameters
    from .model.elasticity.real import joints_in_doubt, made_real
    from .model.errors import AssemblyError, MechsimError, ModelError
    from .model.pose import Pose
    from .model.storage.files import loads, presets
    from .solver.assembly.closing import assemble
    from .solver.findings.events import Event
    from .solver.run.chaos import Chaos
    from .solver.run.passages import Passage
    from .solver.run.peaks import Peak
    from .solver.run.rattle import Rattle
    from .solver.run.runs import Result, run
    from .solver.run.simulation import Simulation
    from .solver.run.stretch import Stretch

_HOMES = {
    "analysis.cams.report": ("CamReport", "cam_report"),
    "analysis.cycle.table": ("Cycle", "cycle"),
    "analysis.modes": ("Modes", "modes"),
    "analysis.sizing.report": ("Report", "report"),
    "analysis.space": ("Space", "configuration_space"),
    "analysis.structure.report": ("Structure", "structure"),
    "analysis.study.sweep": ("Sweep", "sweep"),
    "exchange.drawings.cam_profile": ("write_profile",),
    "exchange.programs": ("load",),
    "exchange.results.writers": ("write_csv", "write_xlsx"),
    "exchange.curves": ("read_curve",),
    "exchange.tables.spreadsheets": ("read_table",),
    "handling.resizing": ("edit",),
    "model.document": ("Model",),
    "model.edits": ("with_parameters",),
    "model.elasticity.real": ("joints_in_doubt", "made_real"),
    "model.errors": ("AssemblyError", "MechsimError", "ModelError"),
    "model.storage.files": ("loads", "presets"),
    "model.pose": ("Pose",),
    "solver.assembly.closing": ("assemble",),
    "solver.findings.events": ("Event",),
    "solver.run.chaos": ("Chaos",),
    "solver.run.passages": ("Passage",),
    "solver.run.peaks": ("Peak",),
    "solver.run.rattle": ("Rattle",),
    "solver.run.runs": ("Result", "run"),
    "solver.run.simulation": ("Simulation",),
    "solver.run.stretch": ("Stretch",),
}
__all__ = [
    "AssemblyError", "CamReport", "Chaos", "Cycle", "Event", "MechsimError", "Model", "ModelError", "Modes", "Passage",
    "Peak", "Pose", "Rattle", "Report", "Result", "Simulation", "Space", "Stretch", "Structure", "Sweep", "assemble",
    "cam_report", "configuration_space", "cycle", "edit", "joints_in_doubt", "load", "loads", "made_real", "modes",
    "presets", "read_curve", "read_table", "report", "run", "structure", "sweep", "with_parameters", "write_csv",
    "write_profile", "write_xlsx",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
