"""The panels in which a model is read and changed as values.

``sheets`` says which fields a part has, and ``entry`` turns what is typed into an edit. Neither needs Qt.
"""

from .inspector import Inspector
from .parameters import ParameterPanel
from .problems import ProblemList
from .tree import ModelTree
from .units_dialog import UnitsDialog

__all__ = ["Inspector", "ModelTree", "ParameterPanel", "ProblemList", "UnitsDialog"]
