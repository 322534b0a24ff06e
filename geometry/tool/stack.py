"""A tool as a solid, and what its drawing tells the workshop."""

import math

import cadquery as cq

from cq_reflector.geometry.model.frame import SECTION
from cq_reflector.geometry.model.part import FlatPattern, Part, Source, Text
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.geometry.tool.form import RUN_OUT
from cq_reflector.geometry.tool.tool import Tool

COLOUR = (0.80, 0.68, 0.48, 1.0)
APART = 20.0
"""The room between stacks, or plates, that stand in one file, mm."""
FACE_ZONE = 0.2
"""The zone in which a laser cutter holds the face of a plate, mm."""
UNDERCUT = Text("The mirror is undercut, so no die can press it. Put its gauge in lengthwise, and then turn it.")


def stacks(tools: list[Tool]) -> cq.Shape:
    """Return the stack of each form. The first is centred as its mirror is, and the others follow it along X."""
    forms = [(tool.stack, form) for tool in tools for form in tool.forms]
    solids = [
        Prism(SECTION.shifted(n=number * (length + APART) - length / 2), form.outline, length, form.rods).solid()
        for number, (length, form) in enumerate(forms)
    ]
    return solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)


def plate_patterns(tool: Tool) -> list[FlatPattern]:
    """Return the plate of each form. The first lies where the tool's face does, and a second one beside it."""
    first, *others = tool.forms
    right = flattened(first.outline)[:, 0].max() + APART
    forms = [first, *(form.moved(round(right - flattened(form.outline)[:, 0].min())) for form in others)]
    return [FlatPattern(tool.plate.thickness, form.outline, form.rods) for form in forms]


def tool_part(tool: Tool) -> Part:
    return Part(tool.name, Text("Forming tool"), Source.MADE, tool.plate.material, stacks([tool]), COLOUR)


def tool_notes(tool: Tool) -> list[Text]:
    """Return what the tool is made for, and how it is made."""
    stock = tool.stock
    sheet: dict[str, float | str] = {
        "material": stock.metal.title,
        "thickness": stock.thickness,
        "strength": stock.yield_strength,
    }
    turns = {"tool": round(math.degrees(tool.layer.turn)), "mirror": round(math.degrees(tool.drawn.turn))}
    notes = [
        Text("For this sheet only: {material}, {thickness} mm, yield strength {strength} MPa.", sheet),
        Text("The face allows for springback: it turns through {tool}°, and the mirror through {mirror}°.", turns),
        Text(
            "Cut {count} plates of each outline in forming/{name}.dxf, within a profile zone of {zone}. "
            "Harder plates will do, if the stack is as long.",
            {"count": tool.plates, "name": tool.name, "zone": FACE_ZONE},
        ),
    ]
    if tool.drawn.is_undercut:
        notes.append(UNDERCUT)
    if tool.drawn.curvatures.min() < 0:
        notes.append(Text("The face has a hollow. Press the sheet into it with the plates' offcuts."))
    return notes


def tool_steps(tool: Tool) -> list[Text]:
    """Return the order of the work."""
    wrap = {"lever": tool.lever, "force": 10 * math.ceil(tool.force / 10), "end": RUN_OUT}
    steps = [
        Text(
            "Stack the plates on two threaded rods M{rod}. Align them with a straightedge, and tighten the nuts. "
            "Bolt the stack upright to a bench by the rods.",
            {"rod": min(form.rods[0].diameter for form in tool.forms)},
        ),
        Text("Sand the face of the stack smooth, with a long flexible block. Any wave in it passes into the mirror."),
        Text(
            "Cut the blank forming/{name}-blank.dxf. Cut all blanks from one delivery, rolled in the same direction.",
            {"name": tool.sheet.name},
        ),
        Text("Push the edge with the cut corner fully into the hook, with the mirror face and its film on the tool."),
        Text(
            "Wrap the blank round the tool with a padded bar as long as the sheet. Keep the bar about {lever} ahead of "
            "where the sheet leaves the tool. The force is about {force} N. Stop {end} before the end of the face.",
            wrap,
        ),
        Text("Let the sheet spring back slowly, and slide it off the end of the stack."),
    ]
    if len(tool.forms) > 1:
        steps.append(Text("Wrap the other half in the same way, from its own edge, on the second stack."))
    elif len(tool.passes) > 1:
        steps.append(Text("Turn the sheet end for end, and wrap its other half in the same way, from its own edge."))
    return [
        *steps,
        Text("Trim both margins, from notch to notch. They are not formed fully."),
        Text(
            "Check the free part by the mirror's drawing. If it fails, measure its face and send the points to the "
            "designer, who finds the true yield strength and corrects this tool."
        ),
    ]
