"""The table of analyses. An entry gives one its command, its tab in the window and its view. Needs no Qt."""

from typing import NamedTuple


class Analysis(NamedTuple):
    """``command`` is the module that holds its flags, words, table and figures, and whose name is the command's.

    ``view`` is its ``AnalysisView``. Neither is imported until it is asked for. ``tab`` stands for a long title.
    """

    title: str
    command: str
    view: str
    summary: str
    tab: str = ""


ANALYSES = (
    Analysis(
        "Structure",
        "mechsim_app.commands.structure",
        "mechsim_app.views.structure:StructureView",
        "Report mobility and redundant constraints, and how to remove them.",
    ),
    Analysis(
        "Cycle",
        "mechsim_app.commands.cycle",
        "mechsim_app.views.cycle:CycleView",
        "Analyse a mechanism over a turn or the stroke of one joint, with any other actuators held.",
    ),
    Analysis(
        "Configuration space",
        "mechsim_app.commands.space",
        "mechsim_app.views.space:SpaceView",
        "Trace the branches of the configuration space.",
        tab="Branches",
    ),
    Analysis(
        "Modes",
        "mechsim_app.commands.modes",
        "mechsim_app.views.modes:ModesView",
        "Find the nearest equilibrium, its stability and its vibration modes.",
    ),
    Analysis(
        "Study",
        "mechsim_app.commands.sweep",
        "mechsim_app.views.study:StudyView",
        "Run a parameter sweep or a tolerance study.",
    ),
)
