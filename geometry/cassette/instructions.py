"""What the cassette's own drawing states: the lamp's place against the mirror, the order of assembly, and notes."""

from collections.abc import Sequence

from cq_reflector.geometry.cassette.lamps.seat import SEAT_ZONE
from cq_reflector.geometry.cassette.layout import MOUNTING_SLOT_WIDTH, CassetteLayout
from cq_reflector.geometry.cassette.main_sizes import apex, beside_lamp, overall_dimensions
from cq_reflector.geometry.model.frame import point3
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import (
    Characteristic,
    Datum,
    Dimension,
    Fit,
    GeometricTolerance,
    Instance,
    Measure,
    Source,
    Text,
)
from cq_reflector.solver.emitter import Cap
from cq_reflector.solver.heat.ribs import middle_ribs
from cq_reflector.solver.profile.end_mirrors import SEAT_GAP, plate_opening

MIRROR_DATUM = "A"
DATUM_SHARE = 0.2
"""How far along the mirror face, from its back edge, the datum's sign points."""
MOUNTS = {"mount": "@emitter-mount", "holder": "@lamp-holder"}


def cassette_dimensions(layout: CassetteLayout, instances: Sequence[Instance]) -> tuple[Dimension, ...]:
    """Return the overall sizes, the true place of the lamp at the back, and the places of a heater's slots."""
    profile, places = layout.profile, layout.profile.lamp.places
    over_lamp = (0.0, places[0], profile.lamp.tube_diameter / 2)
    edge = point3((0.0, *profile.upper_sheets[0].points[0]))
    sizes = [
        *overall_dimensions([each for each in instances if each.part.source != Source.REFERENCE]),
        Dimension("lamp-to-apex", Measure.Z, beside_lamp(profile), apex(profile), Fit.BASIC),
        Dimension("lamp-to-edge", Measure.Y, over_lamp, edge, Fit.BASIC),
    ]
    if len(places) > 1:
        sizes.append(Dimension("lamp-pitch", Measure.Y, (0.0, places[1], over_lamp[2]), over_lamp, Fit.REFERENCE))
    if layout.heater:
        (x, front), (_, back) = layout.mounting_places
        top, half, end = layout.plate_top, MOUNTING_SLOT_WIDTH / 2, x + layout.mounting_slot / 2
        grate = (0.0, 0.0, -profile.lamp.height)
        sizes += [
            Dimension("lamp-to-grate", Measure.Z, grate, beside_lamp(profile), Fit.REFERENCE),
            Dimension("lamp-to-flange", Measure.Z, beside_lamp(profile), (0.0, back, top), Fit.REFERENCE),
            Dimension("mounting-length", Measure.X, (-x, front - half, top), (x, front - half, top), Fit.REFERENCE),
            Dimension("mounting-width", Measure.Y, (end, front, top), (end, back, top), Fit.REFERENCE),
        ]
    return tuple(sizes)


def mirror_datum(layout: CassetteLayout) -> Datum:
    """Return the datum of the lamp's place, which is the mirror face itself."""
    face = layout.profile.upper_sheets[0].face
    y, z = face(face.t[0] + DATUM_SHARE * (face.t[-1] - face.t[0])).tolist()
    return Datum(MIRROR_DATUM, (0.0, y, z))


def seats_suffice(layout: CassetteLayout, tolerances: Tolerances) -> bool:
    """Return whether the lamps lie in seats that hold them within their zone."""
    return bool(plate_opening(layout.profile).seat) and tolerances.lamp_position >= SEAT_ZONE


def lamp_tolerance(layout: CassetteLayout, tolerances: Tolerances) -> GeometricTolerance:
    """Return the position tolerance of the glass against the mirror face."""
    cautions = [Text("The position applies to the axis of each lamp's glass, against the face of its own mirror.")]
    if layout.profile.lamp.is_sheathed:
        cautions = [Text("The position applies to the axis of each sheath, against the face of its own mirror.")]
    if not seats_suffice(layout, tolerances):
        cautions.append(Text("No seat holds the lamp so closely. Measure its place, and set it by its mounts."))
    on_glass = (0.0, layout.profile.lamp.places[0] - layout.lamp.tube_diameter / 2, 0.0)
    return GeometricTolerance(
        Characteristic.POSITION, tolerances.lamp_position, on_glass, (MIRROR_DATUM,), tuple(cautions)
    )


def cassette_steps(layout: CassetteLayout) -> tuple[Text, ...]:
    """Return the order of assembly."""
    parts = {"stop": "@sheet-stop", "post": "@mount-post", "rod": "@tie-rod"}
    ribs = middle_ribs(layout.profile)
    on_ribs = Text(
        "Slide the middle ribs ({rib}) onto the sheets and the rods, {pitch} from the plates and from each other. "
        "Bend their seats until they grip the sheets.",
        {"rib": "@middle-rib", "pitch": round(2 * layout.plate_inner / (ribs + 1))},
    )
    return (
        Text(
            "Screw the stops ({stop}) to both plates, and the rods ({rod}) to one. "
            "A rod above a lamp gets a stud and a post ({post}).",
            parts,
        ),
        *([on_ribs] if ribs else []),
        Text("Pass the mirror sheets through the slots of both plates, and fix the second plate in the same way."),
        Text(
            "Centre each sheet in its slots. Bend each seat towards it with a screwdriver in the slit, until the "
            "mirror face is within {gap} of the slot's edge. Shim a sheet that has no seat. "
            "Each sheet must still slide.",
            {"gap": f"{SEAT_GAP:g}"},
        ),
        *(_element_steps if layout.profile.lamp.is_sheathed else _lamp_steps)(layout),
    )


def _lamp_steps(layout: CassetteLayout) -> tuple[Text, ...]:
    if layout.lamp.cap == Cap.R7S:
        gripping = Text("Slide the holders in until both contacts are sprung.")
    else:
        gripping = Text("Press the caps into their clips. The lamp must slide as it warms.")
    if plate_opening(layout.profile).seat:
        setting = Text(
            "With the glass lying in both V seats, tighten the holders and then the mounts. Do not force it."
        )
    else:
        setting = Text("Move the mounts and the holders until the glass is in its place, and tighten them.")
    coated = [Text("Check that the coating faces straight up, away from the product.")]
    return (
        Text(
            "Pass each lamp through the plates with its flat ends level, and turn its tip down. Do not touch the "
            "glass. Fit the mounts ({mount}), the holders ({holder}) and any covers loosely.",
            MOUNTS,
        ),
        gripping,
        *(coated if layout.profile.lamp.emitter.coat else []),
        setting,
    )


def _element_steps(layout: CassetteLayout) -> tuple[Text, ...]:
    return (
        Text(
            "Pass each element through the plates, and centre it. Fit the mounts ({mount}), the clamps ({holder}) and "
            "any covers loosely. Tighten them while the sheath lies in its place, and in any V seats.",
            MOUNTS,
        ),
        Text(
            "Tighten the set screw at one end only, which also earths the sheath. "
            "The other end must slide by {growth}.",
            {"growth": layout.lamp.growth},
        ),
    )


def cassette_notes(layout: CassetteLayout) -> tuple[Text, ...]:
    """Return the notes of the drawing."""
    growth = {"growth": f"{layout.growth:.1f}"}
    notes = [
        Text("The stops leave room for the mirror sheets to grow by {growth} when hot.", growth),
        Text("To change a lamp, slacken its two mounts, and unscrew one holder."),
        Text("The sizes of the lamp and of its holders are typical. Check them against the parts that you buy."),
    ]
    if layout.heater:
        slot = {"width": f"{MOUNTING_SLOT_WIDTH:g}", "length": f"{layout.mounting_slot:g}"}
        notes += [
            Text(
                "Fix the heater by M4 screws in its four slots {width} × {length}. One end must be free to slide.", slot
            ),
            Text("Wiring and guards are not shown. Use heat-resistant leads, and earth the heater by a fixing screw."),
        ]
    return tuple(notes)
