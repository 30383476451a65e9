"""How strong and how stiff each material is. Their densities are with the shapes."""

from typing import NamedTuple


class Strength(NamedTuple):
    """A material's yield strength and Young's modulus (Pa), and the grade that they are typical of."""

    yield_strength: float
    modulus: float
    basis: str


STRENGTHS = {
    "steel": Strength(235e6, 210e9, "structural steel S235"),
    "stainless steel": Strength(205e6, 193e9, "304, annealed; 0.2 % proof stress"),
    "cast iron": Strength(130e6, 100e9, "grey iron of 200 MPa tensile strength; 0.1 % proof stress; brittle"),
    "aluminium": Strength(240e6, 69e9, "6061-T6; 0.2 % proof stress"),
    "brass": Strength(125e6, 97e9, "free-cutting brass, annealed"),
    "titanium": Strength(830e6, 114e9, "Ti-6Al-4V, annealed; 0.2 % proof stress"),
    "nylon": Strength(45e6, 1.4e9, "PA 6 with the moisture of room air; short-term"),
    "acrylic": Strength(60e6, 3e9, "cast PMMA; short-term breaking strength; brittle"),
    "plywood": Strength(25e6, 8e9, "birch, along the face grain; crushing strength"),
}
POISSON = {
    "steel": 0.3,
    "stainless steel": 0.29,
    "cast iron": 0.26,
    "aluminium": 0.33,
    "brass": 0.31,
    "titanium": 0.34,
    "nylon": 0.4,
    "acrylic": 0.37,
    "plywood": 0.3,
}
"""Typical values of Poisson's ratio."""
