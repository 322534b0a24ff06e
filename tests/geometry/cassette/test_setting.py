"""With every part at a limit of its drawing, the sheet goes into its slots and the lamp can be set in its zone.

The shapes are taken from the flat patterns, and the limits from the drawings' own sizes and notes.
"""

import math
from statistics import mode

import numpy as np
import pytest
import shapely
from scipy.optimize import least_squares

import cq_reflector as cqr
from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.plane.contour import Circle, flattened
from support.as_made import place_limit, stated
from support.cases import solved
from support.grills import extremes, size_of

CAP_RUNOUT = 0.3
PIN = 3.0


def heater(name, **tolerances):
    return build_cassette(solved(name), SheetMetal(), Tolerances(**tolerances))


def part(assembly, name):
    return next(each for each in assembly.parts if each.name.startswith(name))


def gauge_in_place(assembly):
    """Return the gauge's outline and the two ends of each slot, moved so that the nominal glass lies in its V."""
    (gauge,) = assembly.gauges
    corners = np.array([(vertex.x, vertex.y) for vertex in gauge.flat.outline.vertices])
    before, after = np.roll(corners, 1, axis=0) - corners, np.roll(corners, -1, axis=0) - corners
    (root,) = np.flatnonzero((before[:, 1] > 1) & (after[:, 1] > 1) & np.isclose(before[:, 0], -after[:, 0], atol=0.5))
    flanks = np.array([before[root], after[root]])
    flanks /= np.hypot(*flanks.T)[:, None]
    axis = corners[root] + (0, assembly.profile.lamp.tube_diameter / 2 / abs(flanks[0, 0]))
    slots = [flattened(ring, 0.001) - axis for ring in gauge.flat.holes]
    return flattened(gauge.flat.outline, 0.0005) - axis, flanks, slots


def set_lamp(assembly, dice, scale=1.0):
    """Return where the lamp's axis ends up, after a fitter has used a gauge with every error at one of its limits."""
    outline, flanks, slots = gauge_in_place(assembly)
    accuracy = scale * float(assembly.gauges[0].title.values["accuracy"])
    plate, lamp = part(assembly, "end-plate"), part(assembly, "lamp")
    sheets = assembly.profile.upper_sheets
    face, normals = (np.concatenate([getattr(sheet, name) for sheet in sheets]) for name in ("points", "normals"))
    touching = shapely.dwithin(shapely.LinearRing(outline), shapely.points(face), 0.005)
    assert touching.sum() > len(face) / 4
    points, normals = face[touching], normals[touching]
    # The worst errors of a shoulder are those that keep their sign over long stretches.
    errors = accuracy * np.sign(np.cos(dice.uniform(0, 4) * np.linspace(0, np.pi, len(points)) + dice.uniform(0, 7)))

    slot = slots[dice.integers(len(slots))]
    middle = np.array(shapely.Polygon(slot).centroid.coords[0])
    across = np.linalg.svd(slot - middle, full_matrices=False)[2][1]
    slot_play = (np.ptp(slot @ across) + 2 * accuracy - PIN) / 2
    hole_play = (extremes(assembly, plate.name, "gauge-hole")[1] - PIN) / 2
    pin = scale * dice.choice([-1, 1]) * (place_limit(plate) + hole_play + slot_play)

    def moved(place, move):
        return move[:2] + move[2] * place[..., ::-1] * (-1, 1)

    def gaps(move):
        return np.append(
            (moved(points, move) * normals).sum(axis=1) - errors, 1e4 * (moved(middle, move) @ across - pin)
        )

    ups = flanks[:, ::-1] * (-1, 1) * np.sign(flanks[:, :1])
    glass = scale * dice.choice([-1, 1]) * float(lamp.title.values["glass"]) / 2
    in_the_v = np.linalg.solve(ups, glass + accuracy * dice.choice([-1, 1], 2))
    return least_squares(gaps, np.zeros(3)).x[:2] + in_the_v


def widest_setting(assembly, scale=1.0):
    dice = np.random.default_rng(0)
    return 2 * max(np.hypot(*set_lamp(assembly, dice, scale)) for _ in range(40))


@pytest.mark.parametrize("name", ["default", "outline", "side-access"])
def test_the_gauge_sets_the_lamp_within_its_zone(name):
    assembly = heater(name)
    assert assembly.warnings == ()
    assert 0.25 < widest_setting(assembly) <= Tolerances().lamp_position < widest_setting(assembly, scale=2)


def test_the_design_that_make_builds_needs_no_finer_setting_than_its_gauge_gives():
    design = cqr.Design.preset("tailored").replace(housing={"kind": "heater"})
    assembly = shared_assembly(design, shared_profile(design))
    assert assembly.warnings == ()
    assert widest_setting(assembly) <= design.tolerances.lamp_position


def test_a_zone_that_the_gauge_cannot_hold_is_warned_of_with_one_that_it_can():
    assembly = heater("default", lamp_position=0.2)
    (warning,), (tolerance,) = assembly.warnings, assembly.geometric_tolerances
    zone = float(warning.split("Give ")[1].split()[0])
    assert any(f"only Ø{zone:g}" in str(note) for note in tolerance.cautions)
    assert heater("default", lamp_position=zone).warnings == ()
    assert widest_setting(heater("default", lamp_position=zone)) <= zone


def test_the_mount_can_be_moved_farther_than_all_errors_between_the_slots_and_the_glass():
    assembly = heater("default")
    plate, mount, holder = (part(assembly, name) for name in ("end-plate", "emitter-mount", "lamp-holder"))
    place = size = place_limit(mount)
    foot_hole = max(hole.diameter for hole in mount.flat.holes if isinstance(hole, Circle))
    # Most of the plate's round holes are for the two posts and the stop.
    post_hole = mode(hole.diameter for hole in plate.flat.holes if isinstance(hole, Circle))
    holder_limit = float(holder.title.values["limit"])
    lean = float(holder.title.values["fixing"]) * math.tan(math.radians(mount.flat.angle_tolerance))
    upright = extremes(assembly, mount.name, "foot")[1] - size_of(mount, "foot").value + lean + holder_limit
    slots = stated(plate, "The edge of each slot", "zone") / 2
    any_way = slots + 2 * place + CAP_RUNOUT
    needed = any_way + math.hypot(upright, place + holder_limit)
    assert needed > 1.2
    assert (foot_hole - size - 3) / 2 >= needed + (post_hole + size - 3) / 2


@pytest.mark.parametrize("name", ["default", "aluminium", "own-fragments"])
def test_the_thickest_and_widest_sheet_passes_the_narrowest_slot(name):
    assembly = heater(name)
    plate = part(assembly, "end-plate")
    narrower = stated(plate, "The slots set")
    holes = [shapely.Polygon(flattened(ring, 0.001)) for ring in plate.flat.holes]
    slots = sorted((hole for hole in holes if hole.area < 0.7 * hole.length), key=lambda hole: -hole.length)
    mirrors = sorted(
        (each for each in assembly.parts if each.forming), key=lambda each: -each.forming.sheet.blank_width
    )
    for slot, mirror in zip(slots[: len(mirrors)], mirrors, strict=True):
        thickest = mirror.flat.thickness + stated(mirror, "Use sheet that is")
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
