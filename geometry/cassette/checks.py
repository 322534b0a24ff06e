"""What every assembly is checked for once it is assembled. Bends are checked earlier, in `bending_rules`."""

import math
from collections.abc import Iterator, Sequence

from cq_reflector.geometry.cassette.holding import Spacers
from cq_reflector.geometry.cassette.lamps.seat import SEAT_ZONE
from cq_reflector.geometry.cassette.layout import HOLDER_SLIDE, CassetteLayout, blank_tolerance, thickness_tolerance
from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.overlap import overlaps
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Assembly, Part
from cq_reflector.solver.emitter import Cap
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.end_mirrors import plate_opening
from cq_reflector.solver.profile.feasibility import glass_room
from cq_reflector.solver.profile.profile import Profile

ROUNDING = 0.01


def check_assembly(assembly: Assembly) -> None:
    """Refuse a mirror that is too near the lamp's glass, and parts that overlap."""
    _check_glass(assembly.profile)
    for first, second, volume in overlaps(assembly.instances):
        raise DesignError(
            "reflector",
            f"{first.name} and {second.name} overlap by {volume:.3g} mm³",
            "Give the mirror more room: a larger start_radius or glass_clearance, or a higher lamp",
        )


def limit_warnings(
    layout: CassetteLayout, tolerances: Tolerances, mirrors: Sequence[Part], spacers: Spacers
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield a warning, with the sizes that it names, where their limits would let a sheet jam or drop out."""

    def extremes(part: Part, name: str) -> tuple[float, float]:
        size = next(size for size in part.dimensions if size.name == name)
        limits = limits_of(part.name, size, tolerances)
        return size.value + limits.lower, size.value + limits.upper

    rod, neck = extremes(spacers.rod, "length"), extremes(spacers.stop, "neck-length")
    thinnest = layout.stock.plate - thickness_tolerance(layout.stock.plate)
    for mirror in mirrors:
        shortest, longest = extremes(mirror, "length")
        sizes = (f"{mirror.name}.length", "tie-rod.length", "sheet-stop.neck-length")
        names = "{}, {} and {}".format(*sizes)
        remedy = "Remove their limits from tolerances.dimensions."
        if rod[0] + 2 * (thinnest + neck[0]) < longest + layout.growth - ROUNDING:
            yield f"At the limits of {names}, the stops would pinch the hot sheet. {remedy}", sizes
        if shortest - neck[1] - layout.stock.plate - rod[1] < layout.stock.plate / 2:
            yield f"At the limits of {names}, the cold sheet could drop out of a slot. {remedy}", sizes
        width = next(size.value for size in mirror.dimensions if size.name == "blank-width")
        if extremes(mirror, "blank-width")[1] > width + blank_tolerance(width) + ROUNDING:
            yield (
                f"At the upper limit of {mirror.name}.blank-width, the hot sheet would fill its slots. "
                f'Give "±{blank_tolerance(width):g}" or less in tolerances.dimensions.',
                (f"{mirror.name}.blank-width",),
            )


def lamp_warnings(layout: CassetteLayout, tolerances: Tolerances) -> Iterator[str]:
    """Warn where the lamp has to be set by measuring, has bare holders, or would bend its mounts."""
    if not plate_opening(layout.profile).seat:
        yield (
            "The lamp's round glass does not reach the end plates, so each new lamp must be set by measuring. "
            f"Give lamp.tube_length = {layout.full_lamp_length:g} or more."
        )
    elif tolerances.lamp_position < SEAT_ZONE:
        yield (
            f"The lamp's seats cannot hold tolerances.lamp_position = {tolerances.lamp_position:g}. "
            f"Give {SEAT_ZONE:g} or more, or measure the lamp's place and set it by its mounts."
        )
    if not layout.mounts_reach_out:
        yield (
            "The lamp's holders lie within the length of the mirror, where there is no room for covers over them. "
            f"Give lamp.tube_length = {layout.full_lamp_length:g} or more."
        )
    if layout.lamp.cap == Cap.R7S and layout.holder_give > HOLDER_SLIDE:
        yield (
            f"The lamp hangs {layout.post_level:.0f} mm below its posts, so the springs of its contacts push each "
            f'holder out by {layout.holder_give:.1f} mm. Give lamp.cap = "sk15", which has no springs.'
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
