"""The colours that the canvas, the plots and the window share."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    """Colours as ``#rrggbb``."""

    dark: bool
    paper: str
    ink: str
    muted: str
    grid: str
    accent: str
    warning: str
    error: str
    series: tuple[str, ...]
    """Eight colours for curves, traces and arrows."""
    sides: tuple[str, str]
    """Opaque shading behind curves, for the assembly sides Γ₁ and Γ₂."""
    bodies: tuple[str, ...]
    """Quiet fills for bodies, so that traces and arrows stand out on them."""


LIGHT = Theme(
    dark=False,
    paper="#ffffff",
    ink="#1f2933",
    muted="#66727f",
    grid="#e6eaee",
    accent="#1769c4",
    warning="#d97a00",
    error="#cf2e2e",
    series=("#1769c4", "#d9480f", "#12875a", "#8a46b8", "#b8860b", "#0c93a8", "#c93a82", "#5f6b78"),
    sides=("#e6f0fb", "#fdf0e2"),
    bodies=("#b7d0ea", "#d5dbe1", "#bfdccf", "#d5cbe6", "#e4dcc6", "#b9dbe2"),
)

DARK = Theme(
    dark=True,
    paper="#1b1f24",
    ink="#dfe5eb",
    muted="#96a1ad",
    grid="#2b3139",
    accent="#5aa7f5",
    warning="#ffb03b",
    error="#ff6b6b",
    series=("#5aa7f5", "#ff8a50", "#4cc996", "#bf8ce8", "#e5c04b", "#45c8dc", "#f47db6", "#a9b4c0"),
    sides=("#1e2d40", "#382c20"),
    bodies=("#35557a", "#4a535e", "#35604f", "#54476f", "#625a43", "#315e68"),
)


def mixed(base: str, tint: str, share: float) -> str:
    """Return a colour with a share of another in it."""
    pairs = zip(bytes.fromhex(base[1:]), bytes.fromhex(tint[1:]), strict=True)
    return "#" + bytes(round(first + share * (second - first)) for first, second in pairs).hex()
