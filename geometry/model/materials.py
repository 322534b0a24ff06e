"""What the parts are made of."""

from dataclasses import dataclass

from cq_reflector.solver.metals import MirrorMaterial


@dataclass(frozen=True)
class Material:
    """A material. Its `name` goes on the drawing and in the parts list, and its `density` is in kg/m³."""

    name: str
    density: float


MIRROR_MATERIALS = {each: Material(each.metal.title, each.metal.density) for each in MirrorMaterial}
STAINLESS, ALUMINIUM = MIRROR_MATERIALS[MirrorMaterial.AISI_304], MIRROR_MATERIALS[MirrorMaterial.ALUMINIUM]
CHROMIUM_STEEL = Material("Stainless steel AISI 430", 7750)
TOUGHENED_GLASS = Material("Toughened glass", 2500)
CERAMIC = Material("Steatite", 2700)
PHENOLIC = Material("Phenolic resin", 1400)
SILICONE = Material("Silicone rubber", 1200)
