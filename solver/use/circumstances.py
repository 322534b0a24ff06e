"""All that decides how even a mirror is in use, besides its own profile."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cq_reflector.solver.heat.enclosure import Enclosure
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tracing.parameters import Tracing


@dataclass(frozen=True)
class Housed:
    """The box around a cassette, and how far each of its joints can shift the product sideways, mm.

    A heater has neither.
    """

    enclosure: Enclosure | None = None
    play: tuple[float, ...] = ()


def in_open_air(profile: Profile) -> Housed:
    return Housed()


@dataclass(frozen=True)
class Use:
    """How a mirror is made and used. `housing` gives what would be built around any profile.

    `profile_zone` is the width of the mirror face's zone, and `lamp_zone` the diameter of the lamp's, in mm.
    """

    tracing: Tracing = field(default_factory=Tracing)
    grate: Grate = field(default_factory=Grate)
    profile_zone: float = 0.5
    lamp_zone: float = 0.5
    housing: Callable[[Profile], Housed] = in_open_air
