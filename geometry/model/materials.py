"""What the parts are made of."""

from dataclasses import dataclass

from cq_reflector.solver.parameters import MirrorMaterial


@dataclass(frozen=True)
class Material:
    """A material. Its `name` goes on the drawing and in the parts list, and its `density` is in kg/m³."""

    name: str
    density: float


STAINLESS = Material("Stainless steel AISI 304", 7920)
ALUMINIUM = Material("Aluminium EN AW-1050A", 2705)
CHROMIUM_STEEL = Material("Stainless steel AISI 430", 7750)
CAST_ALUMINIUM = Material("Cast aluminium", 2700)
TOUGHENED_GLASS = Material("Toughened glass", 2500)
CERAMIC = Material("Steatite", 2700)
PHENOLIC = Material("Phenolic resin", 1400)
SILICONE = Material("Silicone rubber", 1200)

MIRROR_MATERIALS = {MirrorMaterial.AISI_304: STAINLESS, MirrorMaterial.ALUMINIUM: ALUMINIUM}
