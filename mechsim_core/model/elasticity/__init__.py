"""Joints with play and bars that bend: what a model says of them, and what follows from their sizes."""

from .ideal import has_play, idealised, is_ideal
from .play import Play, assumptions, play_of
from .real import added_masses, described, exact_joints, flexing, joints_in_doubt, made_real

__all__ = [
    "Play", "added_masses", "assumptions", "described", "exact_joints", "flexing", "has_play", "idealised", "is_ideal",
    "joints_in_doubt", "made_real", "play_of",
]  # fmt: skip
