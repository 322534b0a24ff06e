"""How many rays are traced, and what the model includes."""

from dataclasses import dataclass

from cq_reflector.solver.keys import Table, key


@dataclass(frozen=True, kw_only=True)
class Tracing(Table):
    """The ray tracer's settings. The defaults are the reference model: a true mirror, clear air and no grate."""

    table = "tracing"

    rays: int = key(4_000_000, "How many rays the report traces; more rays give less noise", (10_000, 2_000_000_000))
    seed: int = key(0, "Another seed gives other rays, and so shows the noise", (0, 2**31 - 1))
    slope_error: float = key(
        0.0, "The mirror's roughness: the standard deviation of its slope about each axis", (0, 200), "mrad"
    )
    steam: float = key(0.0, "The absorption coefficient k of the air, in Bouguer's law exp(−kl)", (0, 100), "1/m")
    grate_shadow: bool = key(False, "Whether the grate's wires absorb the light that meets them")
    allowed_loss: float = key(
        0.04, "How much the two optical tolerances may add to the unevenness around; 0.04 is 4 points", (0.02, 1)
    )
