"""Joints with play and bars that bend: what a model says of them, and what follows from their sizes."""

from .ideal import has_play, idealised, is_ideal
from .play import Play, assumptions, play_of

__all__ = ["Play", "assumptions", "has_play", "idealised", "is_ideal", "play_of"]
