"""The panels in which a model is read and changed as values.

``fields`` says which fields a part has, and ``entry`` turns what is typed into an edit.
"""

from .inspector import Inspector
from .parameters import ParameterPanel
from .problems import ProblemList
from .tree import ModelTree

__all__ = ["Inspector", "ModelTree", "ParameterPanel", "ProblemList"]
