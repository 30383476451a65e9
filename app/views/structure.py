"""The structure report, following each edit."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QMenu, QPushButton, QTextBrowser

from mechsim_core import Model, Structure, edit, structure
from mechsim_core.exchange.results.structure_page import Report
from mechsim_core.model.expressions.units import FORCE

from ..canvas.painting.sheet import Sheet
from ..document.history import keys_of_parts
from ..export.structure import ReportDialog, paint_stress, tints
from .base import AnalysisView
from .controls import stack
from .pane import Context


class StructureView(AnalysisView[Structure]):
    def __init__(self, context: Context, title: str) -> None:
        super().__init__(context, title)
        self._realism = context.realism
        self._inputs: list[str] | None = None
        self.stress: int | None = None
        self.inputs = QPushButton()
        self.inputs.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(partial(self._list_inputs, menu))
        self.page = QTextBrowser(openLinks=False)
        self.page.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.page.anchorClicked.connect(self.follow)
        self.add_control("Driven at", self.inputs)
        self.add_export(
            "Report…", lambda result: self.exporter.ask(ReportDialog(result, self.exporter.files.stem, self))
        )
        stack(self.body, self.page, stretched=self.page)
        self.document.opened.connect(self._forget)

    def job(self, model: Model) -> Callable[[], Structure]:
        usual = [driver.joint for driver in model.drivers.values()] or list(model.initial)[:1]
        inputs = [name for name in (usual if self._inputs is None else self._inputs) if name in model.joints]
        return partial(structure, model, inputs)

    def show_result(self, result: Structure) -> None:
        theme, place = self.theme, self.page.verticalScrollBar().value()
        self.page.document().setDefaultStyleSheet(f"""
            a {{ color: {theme.accent}; text-decoration: none }}
            p {{ margin: 5px 0 }}
            td, th {{ padding: 1px 8px 1px 0 }}
            th, .muted {{ color: {theme.muted}; font-weight: normal }}
            .bad {{ color: {theme.error} }}
        """)
        force = partial(self.spelling.of(FORCE).text, digits=4)
        self.page.setHtml(Report(result, theme.series, is_live=True, force=force).html())
        self.page.verticalScrollBar().setValue(place)
        self.inputs.setText(", ".join(result.inputs) or "no joint")
        self.canvas.options.tints, self.canvas.options.marks = tints(result, theme), self._paint
        self.canvas.update()

    def follow(self, link: QUrl) -> None:
        """Carry out one of the report's links."""
        action, names = link.scheme(), link.path().split(",")
        self.stress = None
        if action == "apply":
            self.document.apply(
                edit(self.document.model, {("joints", names[0], "spatial"): names[1]}), f"Make {names[0]} {names[1]}"
            )
        elif action == "real":
            self._realism.cure(names)
        elif action == "stress" and self.result:
            self.stress = int(names[0])
            self.playback.set_playing(False)
            self.playback.seek(0)
            self.document.select(keys_of_parts(self.document.model, self.result.stresses[self.stress].forces))
        elif action == "loop" and self.result:
            self.document.select(keys_of_parts(self.document.model, self.result.loops[int(names[0])]))
        else:
            self.document.select(keys_of_parts(self.document.model, names))
        self.canvas.update()

    def _paint(self, sheet: Sheet) -> None:
        if (
            self.result
            and self.stress is not None
            and self.stress < len(self.result.stresses)
            and not self.playback.time
        ):
            paint_stress(sheet, self.result, self.stress)

    def _list_inputs(self, menu: QMenu) -> None:
        menu.clear()
        chosen = list(self.result.inputs) if self.result else []
        for name, joint in self.document.model.joints.items():
            if joint.coordinate:
                action = menu.addAction(
                    name,
                    partial(self._choose, [other for other in [*chosen, name] if (other in chosen) != (other == name)]),
                )
                action.setCheckable(True)
                action.setChecked(name in chosen)

    def _choose(self, inputs: list[str]) -> None:
        self._inputs = inputs
        self.recompute()

    def _forget(self) -> None:
        self._inputs = self.stress = None
        self.page.clear()
