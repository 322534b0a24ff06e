"""The metals of a mirror. Another one needs only its record here, and the translations of its `title`."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Self

import numpy as np

EMITTER_TEMPERATURES = (1073.0, 2560.0)
"""Those of the emitters under which a metal's two reflectances hold, K."""


@dataclass(frozen=True, kw_only=True)
class Metal:
    """A polished sheet metal. Temperatures are in °C, and stresses in MPa.

    `reflectance` is for square incidence under a halogen lamp, and `long_wave_reflectance` under a dull red emitter.
    The complex `index`, weighted over a lamp's spectrum, says how they change with the angle.
    `emissivity` is for the heat that the sheet radiates itself. `density`, `specific_heat` and
    `conductivity` are in SI units, and `expansion` is per kelvin. `yield_strength` is that of a usual sheet as
    delivered, and `hardening` the slope of its stress beyond that. `least_strengths` are pairs of a temperature and
    the yield strength that a sheet has at least there. From the temperature `changes` the sheet does what `change`
    says, and from `ruined` what `ruin` says.
    """

    title: str
    reflectance: float
    long_wave_reflectance: float
    index: complex
    emissivity: float
    density: float
    specific_heat: float
    conductivity: float
    expansion: float
    modulus: float
    poisson: float
    yield_strength: float
    hardening: float
    least_strengths: tuple[tuple[float, float], ...]
    changes: float
    change: str
    ruined: float
    ruin: str

    @property
    def heat_per_volume(self) -> float:
        """The heat capacity, J/(m³·K)."""
        return self.density * self.specific_heat

    def reflectance_under(self, temperature: float) -> float:
        """Return the reflectance for the light of an emitter of this temperature, which is in K."""
        return round(
            float(np.interp(temperature, EMITTER_TEMPERATURES, (self.long_wave_reflectance, self.reflectance))), 3
        )

    def least_strength(self, temperature: float) -> float:
        """Return the stress above which a sheet of this temperature may bend for good."""
        return float(np.interp(temperature, *np.transpose(self.least_strengths)))


class MirrorMaterial(StrEnum):
    """The name of a metal in the design file, with its record. The strengths are recalled, and not from a standard."""

    metal: Metal

    def __new__(cls, name: str, metal: Metal) -> Self:
        member = str.__new__(cls, name)
        member._value_, member.metal = name, metal
        return member

    # The index and both reflectances come from Karlsson and Ribbing's constants.
    AISI_304 = "aisi-304", Metal(
        title="Stainless steel AISI 304",
        reflectance=0.74, long_wave_reflectance=0.80, index=3.98 + 5.97j, emissivity=0.17,
        density=7920, specific_heat=500.0, conductivity=16.0, expansion=18e-6,
        modulus=193_000.0, poisson=0.3, yield_strength=270.0, hardening=2000.0,
        least_strengths=((20, 205), (200, 155), (450, 125), (600, 105)),
        changes=290.0, change="will take a heat tint and reflect less",
        ruined=600.0, ruin="will grow a dark oxide and stop being a mirror",
    )  # fmt: skip
    # The index comes from Rakić's constants, and so does the 0.02 that the published 0.90 gains in long waves.
    ALUMINIUM = "aluminium", Metal(
        title="Aluminium EN AW-1050A",
        reflectance=0.90, long_wave_reflectance=0.92, index=1.31 + 10.26j, emissivity=0.05,
        density=2705, specific_heat=900.0, conductivity=220.0, expansion=24e-6,
        modulus=71_000.0, poisson=0.33, yield_strength=100.0, hardening=200.0,
        least_strengths=((20, 85), (150, 60), (250, 25), (400, 10)),
        changes=250.0, change="will soften and bend easily",
        ruined=400.0, ruin="will soften so far that it sags, and it melts at 650 °C",
    )  # fmt: skip
