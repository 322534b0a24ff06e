"""With every part at a limit of its drawing, the sheet goes into its slots and the lamp lies in its zone.

The shapes are taken from the flat patterns, and the limits from the drawings' own sizes and notes.
"""

import math
import re

import numpy as np
import pytest
import shapely

from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.plane.contour import flattened
from support.as_made import place_limit, stated
from support.cases import solved
from support.grills import extremes, grill_of, instance, long, size_of

MILL_LIMIT = 0.06
"""How much thicker than 1 mm a cold-rolled sheet may be."""
CAP_RUNOUT = 0.3
CONTACT_FORCE, MODULUS = 15.0, 193e3


def heater(name, **tolerances):
    return build_cassette(solved(name), SheetMetal(), Tolerances(**tolerances))


def part(assembly, name):
    return next(each for each in assembly.parts if each.name.startswith(name))


def flanks(assembly):
    """Return the root of the V in a plate, as Y and Z, and the unit normals of its two flanks."""
    plate = part(assembly, "end-plate")
    panel = plate.blank.base
    (ring,) = (hole for hole, use in panel.uses.items() if str(use.takes) == "Lamp")
    corners = panel.frame.point([vertex[:2] for vertex in ring.vertices])[:, 1:]
    root = corners[:, 1].argmin()
    sides = corners[[root - 1, (root + 1) % len(corners)]] - corners[root]
    normals = sides[:, ::-1] * (-1, 1) * np.sign(sides[:, :1])
    return corners[root], normals / np.hypot(*normals.T)[:, None]


def seated(assembly, shift=(0, 0), glass=0.0):
    """Return the axis of a lamp that lies in the V, if the V is shifted and the glass is that much thicker."""
    root, normals = flanks(assembly)
    return root + shift + np.linalg.solve(normals, np.full(2, (assembly.profile.lamp.tube_diameter + glass) / 2))


def widest_setting(assembly):
    reach = stated(part(assembly, "end-plate"), "The V under", "zone") / 2
    glass = float(re.search(r"tube Ø[\d.]+ ±([\d.]+)", str(part(assembly, "lamp").title))[1])
    shifts = np.exp(1j * np.radians(np.arange(0, 360, 10)))
    places = [seated(assembly, (reach * at.real, reach * at.imag), way * glass) for at in shifts for way in (-1, 1)]
    return 2 * np.hypot(*np.transpose(places)).max()


@pytest.mark.parametrize("name", ["default", "outline", long("side-access")])
def test_the_seats_hold_the_lamp_within_its_zone_with_no_gauge(name):
    assembly = heater(name)
    assert assembly.warnings == ()
    assert seated(assembly) == pytest.approx((0, 0), abs=1e-6)
    assert 0.25 < widest_setting(assembly) <= Tolerances().lamp_position
    lamp, plates = instance(assembly, "lamp").solid, [each for each in assembly.instances if "plate" in each.name]
    assert [plate.solid.distance(lamp) for plate in plates] == pytest.approx([0, 0], abs=1e-4)


def test_a_zone_that_the_seats_cannot_hold_is_warned_of_with_one_that_they_can():
    assembly = heater("default", lamp_position=0.2)
    (warning,), (tolerance,) = assembly.warnings, assembly.geometric_tolerances
    zone = float(warning.split("Give ")[1].split()[0])
    assert any("Measure its place" in str(note) for note in tolerance.cautions)
    assert heater("default", lamp_position=zone).warnings == ()
    assert widest_setting(assembly) <= zone


def test_a_lamp_too_short_for_seats_and_covers_is_warned_of_with_a_length_that_has_them():
    tables = {"housing": {"kind": "heater"}, "reflector": {"length": 275}}
    no_seat, no_cover = grill_of(lamp={"filament_length": 130, "tube_length": 186}, **tables)[0].warnings
    assert "set by measuring" in no_seat
    length = float(re.search(r"tube_length = (\d+)", no_cover)[1])
    assert grill_of(lamp={"filament_length": 130, "tube_length": length}, **tables)[0].warnings == ()


def test_the_holder_follows_the_lamp_and_the_mount_still_bears_on_its_post():
    assembly = heater("default")
    mount, holder, post = (part(assembly, name) for name in ("emitter-mount", "lamp-holder", "mount-post"))
    place = size = place_limit(mount)
    foot, shelf = (np.ptp(flattened(hole, 0.001), axis=0) for hole in mount.flat.holes)
    either_way = widest_setting(assembly) / 2 + 2 * place + CAP_RUNOUT + float(holder.title.values["limit"])
    lean = float(holder.title.values["fixing"]) * math.tan(math.radians(mount.flat.angle_tolerance))
    bend = extremes(assembly, mount.name, "foot")[1] - size_of(mount, "foot").value
    assert (shelf.min() - size - 4) / 2 >= either_way
    assert (foot.max() - size - 4) / 2 >= either_way + bend + lean
    # Beside the widest slot, the smallest head has this much metal under the foot.
    assert (extremes(assembly, post.name, "head")[0] - foot.min() - size) / 2 > 4


def test_a_rod_from_post_to_post_takes_the_force_of_the_contacts():
    """By beam theory: the foot bends as a cantilever, and its moment bends the rod and both posts evenly."""
    assembly = heater("default")
    boxes = [each.solid.BoundingBox() for each in assembly.instances if each.part.name in ("mount-post", "tie-rod")]
    left, rod, right = sorted((box for box in boxes if abs(box.center.y) < 1e-6), key=lambda box: box.xmin)
    assert (rod.xmin - left.xmax, right.xmin - rod.xmax) == pytest.approx((1, 1), abs=1e-4)
    assert left.center.z == pytest.approx(rod.center.z) == right.center.z
    arm, mount = rod.center.z, part(assembly, "emitter-mount")
    of_foot = arm**3 / 3 / (size_of(mount, "width").value * mount.flat.thickness**3 / 12)
    of_rod = arm**2 * right.xmax / (math.pi * rod.ylen**4 / 64)
    assert CONTACT_FORCE / MODULUS * (of_foot + of_rod) < 0.2


@pytest.mark.parametrize("name", ["default", long("aluminium"), "own-fragments"])
def test_the_thickest_and_widest_sheet_passes_the_narrowest_slot(name):
    assembly = heater(name)
    plate = part(assembly, "end-plate")
    narrower = stated(plate, "The slots set")
    holes = [shapely.Polygon(flattened(ring, 0.001)) for ring in plate.flat.holes]
    slots = sorted((hole for hole in holes if hole.area < 0.7 * hole.length), key=lambda hole: -hole.length)
    mirrors = sorted(
        (each.part for each in assembly.instances if each.part.forming), key=lambda it: -it.forming.sheet.blank_width
    )
    for slot, mirror in zip(slots[: len(mirrors)], mirrors, strict=True):
        thickest = mirror.flat.thickness + MILL_LIMIT
        # A slot of width w and length l has the area w l and the perimeter 2 (w + l).
        width, length = sorted(np.roots([1, -slot.length / 2, slot.area]))
        assert thickest <= width - narrower < thickest + 0.1
        assert length > extremes(assembly, mirror.name, "blank-width")[1]


@pytest.mark.parametrize(
    ("dimensions", "words"),
    [
        ({"reflector.length": "+3/0"}, "pinch the hot sheet"),
        ({"reflector.length": "0/-9"}, "drop out of a slot"),
        ({"reflector.blank-width": "+2/0"}, "fill its slots"),
    ],
)
def test_limits_that_would_jam_or_drop_the_sheet_are_warned_of(dimensions, words):
    (warning,) = heater("default", dimensions=dimensions).warnings
    assert words in warning
