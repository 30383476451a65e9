"""The commands Make it real and Make it ideal, and where the first is worth offering."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from mechsim_core import MechsimError, Model
from mechsim_core.model.elasticity import added_masses, exact_joints, has_play, idealised, made_real
from mechsim_core.solver.findings.cures import curable, needed_joints
from mechsim_core.solver.findings.marks import marks_of

from .reporter import Reporter
from .session import Session

MAKE_REAL = "Make it real"
WHY_REAL = "Give the joints concerned the elasticity of real ones, so that their loads are finite and determinate."


def link_for(model: Model, doubted: Iterable[str]) -> str:
    """Return the words of the link to offer beside unbounded or indeterminate channels; none if it cannot help."""
    owners = [owner for channel in doubted for owner in marks_of(model).rests_on(channel)]
    return MAKE_REAL if owners and curable(model, owners) else ""


class Realism(QObject):
    """Each command is one edit of the document."""

    made = Signal(list, dict)
    """The names of the joints that have just been made real, and the masses that their bodies were given."""
    refused = Signal(str)

    def __init__(self, session: Session, reporter: Reporter) -> None:
        super().__init__(session)
        self._session, self._document, self._reporter = session, session.document, reporter

    @property
    def can_make_real(self) -> bool:
        return bool(exact_joints(self._document.model, self._chosen_joints()))

    @property
    def can_make_ideal(self) -> bool:
        return bool(self._real_parts())

    def make_real(self) -> None:
        """Take the selected joints, or the selected bodies'. With no selection, do as ``cure``."""
        if self._selected("joints") or self._selected("bodies"):
            self._apply(self._chosen_joints())
        else:
            self.cure()

    def cure(self, also: Iterable[str] = ()) -> None:
        """Take the joints that make every load finite and determinate, or all if none is known to be in doubt."""
        model, history, report = self._document.model, self._session.history, self._reporter.outcome
        runs = [run for run in (history, report) if run is not None and not isinstance(run, MechsimError)]
        indeterminate = [*also, *(name for run in runs for name in run.indeterminate)]
        events = [event for run in runs for event in run.events]
        self._apply(needed_joints(model, indeterminate, events, history.rank if history else 0) or model.joints)

    def make_all_real(self) -> None:
        self._apply(self._document.model.joints)

    def make_ideal(self) -> None:
        """Make the selected joints exact and the selected bodies rigid, with their joints. With no selection, all."""
        self._document.apply(idealised(self._document.model, self._real_parts()), "Make it ideal")

    def _apply(self, names: Iterable[str]) -> None:
        if not (joints := exact_joints(self._document.model, names)):
            return
        try:
            model = made_real(self._document.model, joints)
        except MechsimError as error:
            self.refused.emit(f"It cannot be made real: {error}")
        else:
            masses = added_masses(self._document.model, model)
            self._document.apply(model, MAKE_REAL)
            self.made.emit(joints, masses)

    def _selected(self, section: str) -> set[str]:
        return {key[1] for key in self._document.selection if len(key) == 2 and key[0] == section}

    def _chosen_joints(self) -> list[str]:
        joints, bodies = self._selected("joints"), self._selected("bodies")
        return [
            name
            for name, joint in self._document.model.joints.items()
            if name in joints or bodies.intersection(joint.bodies) or not (joints or bodies)
        ]

    def _real_parts(self) -> list[str]:
        model = self._document.model
        bodies = self._selected("bodies") or (() if self._selected("joints") else model.bodies)
        joints = [name for name in self._chosen_joints() if has_play(model.joints[name])]
        return joints + [name for name in bodies if model.bodies[name].flexible]
