"""What every assembly is checked for once it is assembled. Bends are checked earlier, in `bending_rules`."""

import math

from cq_reflector.geometry.model.overlap import overlaps
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.feasibility import glass_room
from cq_reflector.solver.profile.profile import Profile

ROUNDING = 0.01


def check_assembly(assembly: Assembly) -> None:
    """Refuse a mirror too near the lamp's glass, and parts that overlap."""
    _check_glass(assembly.profile)
    for first, second, volume in overlaps(assembly.instances):
        raise DesignError(
            "reflector",
            f"{first.name} and {second.name} overlap by {volume:.3g} mm³",
            "Give the mirror more room: a larger start_radius or glass_clearance, or a higher lamp",
        )


def _check_glass(profile: Profile) -> None:
    for sheet in profile.sheets:
        room = glass_room([sheet], profile.lamp)
        if room < profile.reflector.glass_clearance - ROUNDING:
            raise DesignError(
                "reflector.glass_clearance",
                f"{sheet.name} passes {room:.1f} mm from the lamp's glass, not {profile.reflector.glass_clearance:g}",
                f"Give a larger mirror, or a clearance of at most {math.floor(10 * room) / 10:g}",
            )
