"""The curves of cams and rails: from formulas, through points, or from a follower's motion."""

from .flaws import Flaw, flaws_of
from .profile import Pieces, Profile
from .reading import curve_of

__all__ = ["Flaw", "Pieces", "Profile", "curve_of", "flaws_of"]
