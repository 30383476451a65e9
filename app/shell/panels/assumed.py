"""Says what Make it real has assumed."""

from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMessageBox

from mechsim_core.model.elasticity import described, exact_joints
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.solver.wording import listed

from ...document.history import Document
from ...widgets.labels import Paragraph

_MOST_NAMES, _MOST_SIZES = 8, 5
_ADVICE = "These sizes are guessed from the links. Select a joint to type its own: the loads depend on them."


class Assumed(Paragraph):
    """In sight from the command until the next edit, or until it is closed."""

    rest_wanted = Signal()
    """The other joints are to be made real too."""

    def __init__(self, document: Document) -> None:
        super().__init__("assumed", rich=True)
        self._document = document
        self._alike: dict[tuple[str, ...], list[str]] = {}
        self._masses: dict[str, str] = {}
        self.hide()
        self.linkActivated.connect(self._follow)
        document.changed.connect(self.hide)

    def tell(self, joints: list[str], masses: dict[str, str]) -> None:
        self._masses = masses
        numbers, self._alike = Numbers(self._document.model), {}
        for name in joints:
            self._alike.setdefault(tuple(described(numbers, name)), []).append(name)
        lines, names = max(self._alike.items(), key=lambda each: len(each[1]))
        where = f" at {_named(names)}" * (len(self._alike) > 1)
        values = ", ".join(line.partition(":")[0] for line in lines)
        words = escape(f"{_named(joints)}. Assumed{where}: {values}.")
        if masses:
            words += escape(f" A small mass or inertia was added to {_named(list(masses), 'bodies')}.")
        links = {"details": "Details", "rest": "The&nbsp;other&nbsp;joints&nbsp;too", "close": "Close"}
        if not exact_joints(self._document.model):
            del links["rest"]
        anchors = " · ".join(f'<a href="{target}">{text}</a>' for target, text in links.items())
        self.setText(f"<b>Made real:</b> {words} {anchors}")
        self.show()

    def _follow(self, link: str) -> None:
        if link == "close":
            self.hide()
        elif link == "rest":
            self.rest_wanted.emit()
        else:
            self._show_details()

    def _show_details(self) -> None:
        parts = [
            f"<p><b>{escape(_named(names))}</b><br>{'<br>'.join(map(escape, lines))}</p>"
            for lines, names in list(self._alike.items())[:_MOST_SIZES]
        ]
        parts += ["<p>The Properties panel gives those of the other joints.</p>"] * (len(self._alike) > _MOST_SIZES)
        if self._masses:
            masses = "<br>".join(escape(f"{name}: {values}") for name, values in self._masses.items())
            parts.append(f"<p><b>Added, since a body needs them to move within its play</b><br>{masses}</p>")
        text = f"<p>{_ADVICE}</p>{''.join(parts)}"
        box = QMessageBox(QMessageBox.Icon.NoIcon, "What was assumed", text, parent=self.window())
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()


def _named(names: list[str], kind: str = "joints") -> str:
    return listed(names) if len(names) <= _MOST_NAMES else f"{names[0]} and {len(names) - 1} more {kind}"
