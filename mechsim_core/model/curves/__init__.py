"""The curves of cams and rails: from formulas, through points, or from a follower's motion."""

from .profile import Pieces, Profile
from .reading import curve_of

__all__ = ["Pieces", "Profile", "curve_of"]
