"""Draw two pictures of real solved designs: sizes.png with every key that names a size, and section.png for the guide.

Run it as `python docs/draw_sizes.py`.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle, Polygon, Rectangle

import cq_reflector as cqr
from cq_reflector.reporting.chart import COOL, FOOD, GREY, HOT, INK
from cq_reflector.solver.profile.end_mirrors import plate_outline, plate_position
from cq_reflector.solver.profile.profile import both_faces

IMAGES = Path(__file__).parent / "images"
PLATE, GLASS = "#eef0f3", "#cfe4f5"
KEY = {"color": COOL, "fontsize": 9.5, "family": "monospace"}
WORD = {"color": INK, "fontsize": 10, "style": "italic"}


def size(axes, key, start, end, *, at=None, along=0.5, side=1):
    """Draw a dimension between two points. `at` moves its line to that level, or to that place if it is upright."""
    start, end = np.array(start, float), np.array(end, float)
    if at is not None:
        across = int(abs(end[0] - start[0]) > abs(end[1] - start[1]))
        for point in (start, end):
            foot, point[across] = point.copy(), at
            thin(axes, foot, point)
    arrow = {"arrowstyle": "<|-|>", "color": COOL, "lw": 0.8, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8}
    axes.annotate("", start, end, arrowprops=arrow)
    angle = 90 - (90 - np.degrees(np.arctan2(*(end - start)[::-1]))) % 180
    beside = 7.5 * side * np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    place = start + along * (end - start)
    axes.annotate(key, place, beside, textcoords="offset points", rotation=angle, ha="center", va="center", **KEY)


def label(axes, text, point, place, style=KEY):
    """Write a key, or with the style `WORD` a word of the glossary, at the end of a leader."""
    leader = {"arrowstyle": "-", "color": style["color"], "lw": 0.6, "shrinkB": 0}
    axes.annotate(text, point, place, arrowprops=leader, ha="center", va="center", **style)


def thin(axes, *points, style="-"):
    axes.plot(*np.array(points).T, style, color=GREY, linewidth=0.6)


def section(axes, profile, reach):
    """Draw the sheets, the lamps, the product, and the level of the grate out to `reach` on both sides."""
    lamp = profile.lamp
    for sheet in profile.sheets:
        axes.add_patch(Polygon(np.vstack([sheet.points, sheet.back_points[::-1]]), color=INK, linewidth=0.5))
    axes.add_patch(Polygon(profile.section.outline, color=FOOD, linewidth=0))
    axes.plot([-reach, reach], [-lamp.height] * 2, color=GREY, linewidth=1.5)
    for place in lamp.places:
        axes.add_patch(Circle((place, 0), lamp.tube_diameter / 2, facecolor=GLASS, edgecolor=GREY))
        axes.add_patch(Circle((place, 0), lamp.tube_diameter / 2 - lamp.wall, facecolor="white", edgecolor=GREY))
        axes.add_patch(Circle((place, 0), lamp.filament_diameter / 2, color=HOT))


def main_section(axes, profile):
    plate, metal, floor = plate_outline(profile, 1), both_faces(profile.sheets), -profile.lamp.height
    axes.add_patch(Polygon(plate, facecolor=PLATE, edgecolor=GREY, linewidth=0.6))
    section(axes, profile, 118)
    edge, half, opening = profile.points[0], profile.product.width / 2, profile.reflector.opening
    crown, widest = floor + profile.product.height, metal[metal[:, 0].argmax()]
    corner, top = plate[plate[:, 0].argmax()], plate[:, 1].max()
    size(axes, "product.width", (-half, floor), (half, floor), at=floor - 11, along=0.25)
    size(axes, "reflector.opening", (0, floor), (opening, floor), at=floor - 23)
    thin(axes, edge, (opening, floor), style="--")
    size(axes, "lamp.height", (0, 0), (0, floor), at=-98)
    size(axes, "", (0, crown), (0, floor))
    label(axes, "product.height", (0, crown - 8), (22, crown + 9))
    size(axes, "reflector.start_radius", (0, 0), edge, along=0.47, side=-1)
    size(axes, "reflector.overall_width", widest * (-1, 1), widest, at=top + 7)
    size(axes, "reflector.max_width", corner * (-1, 1), corner, at=top + 19)
    size(axes, "reflector.max_height", (corner[0], plate[:, 1].min()), (30, top), at=116)
    beside = (profile.points - 4 * profile.normals)[::20]
    axes.plot(*beside.T, color=COOL, linewidth=0.8)
    label(axes, "reflector.blank_width\n(along the sheet)", beside[len(beside) * 5 // 7], (-116, 20))
    axes.add_patch(Polygon(profile.section.outline + np.array([-5, 0]), fill=False, edgecolor=GREY, linestyle=":"))
    size(axes, "", (-half - 5, floor + 3), (-half, floor + 3))
    label(axes, "tolerances.placement", (-half - 3, floor + 2), (-92, floor - 17))
    label(axes, "mirror", profile.points[len(profile.points) * 9 // 10], (-28, -32), WORD)
    label(axes, "end plate", (corner[0] - 3, -40), (94, -52), WORD)
    label(axes, "lamp", (-4, -4), (-18, -16), WORD)
    label(axes, "crown", (-3, crown), (-20, crown + 10), WORD)
    for place, word in ((-108, "front"), (108, "back")):
        axes.text(place, floor - 7, word, ha="center", **WORD)
    axes.set(title="The section across the lamp", xlim=(-150, 122), ylim=(floor - 28, top + 28))


def lamp_detail(axes, profile):
    section(axes, profile, 0)
    lamp, apex = profile.lamp, profile.points[:, 1].max()
    radius, coil = lamp.tube_diameter / 2, lamp.filament_diameter / 2
    size(axes, "lamp.tube_diameter", (-radius, 0), (radius, 0), at=-radius - 2, side=-1)
    size(axes, "", (0, radius), (0, apex))
    label(axes, "reflector.glass_clearance\n(the least allowed)", (0, radius + 3), (-15, 4))
    label(axes, "lamp.wall", (radius - lamp.wall / 2, 0), (13, 0.5))
    label(axes, "lamp.filament_diameter", (coil, -coil), (15.5, -4.5))
    axes.add_patch(Circle((0, 0), 1.6, fill=False, color=COOL, linestyle="--", linewidth=0.7))
    label(axes, "tolerances.lamp_position\n(zone of the axis)", (-1.6, 0), (-16.5, -3.5))
    near = np.flatnonzero((profile.points[:, 0] > 5) & (profile.points[:, 0] < 16))
    for side in (-1.4, 1.4):
        axes.plot(*(profile.points + side * profile.normals)[near].T, "--", color=COOL, linewidth=0.7)
    label(
        axes,
        "tolerances.profile\n(zone of the face)",
        (profile.points + 1.4 * profile.normals)[near[len(near) // 2]],
        (12, 5.3),
    )
    label(
        axes, "reflector.thickness", profile.sheets[0].back_points[np.abs(profile.points[:, 0] + 8).argmin()], (-15, 18)
    )
    label(axes, "apex", (0, apex + 1), (6, 18.5), WORD)
    axes.set(title="The lamp and the apex (zones not to scale)", xlim=(-27, 26), ylim=(-11, 21))


def variants(axes, profile):
    section(axes, profile, 170)
    floor, used, front = -profile.lamp.height, profile.reflector, profile.points[-1]
    size(axes, "", (front[0], floor), front)
    label(axes, "reflector.window", (front[0], floor + 20), (-135, -22))
    thin(axes, (0, 0), (-used.door_opening, floor), style="--")
    size(axes, "reflector.door_opening", (-used.door_opening, floor), (0, floor), at=floor - 14, side=-1)
    lower = both_faces(sheet for sheet in profile.sheets if sheet.below_grate)
    outer = lower[lower[:, 0].argmax()]
    size(axes, "", (0, 0), outer)
    label(axes, "reflector.underside_start_radius", 0.85 * outer, (40, floor - 88))
    label(axes, "fragments", profile.sheets[0].back_points[-1], (110, -12), WORD)
    axes.add_patch(Arc((0, floor), 70, 70, theta1=0, theta2=60, color=COOL, linewidth=0.8))
    thin(axes, (0, floor), (22, floor + 38))
    label(axes, "reflector.fragments.beta", (28, floor + 21), (105, 22))
    axes.set(title="Side access, with mirrors below the grate", xlim=(-185, 190), ylim=(floor - 105, 35))


def row(axes, profile):
    half, floor = profile.product.width / 2, -profile.lamp.height
    section(axes, profile, half + 30)
    top, places = both_faces(profile.sheets)[:, 1].max(), profile.lamp.places
    size(axes, "lamp.pitch", (places[1], 0), (places[0], 0), at=top + 10)
    axes.add_patch(Rectangle((-half - 45, floor - 35), 2 * half + 90, top + 75 - floor, fill=False, color=GREY))
    size(axes, "housing.width", (-half - 45, floor - 35), (half + 45, floor - 35), at=floor - 47, side=-1)
    size(axes, "housing.height", (half + 45, floor - 35), (half + 45, top + 40), at=half + 58, side=-1)
    axes.set(title="A row of lamps in a grill", xlim=(-half - 55, half + 85), ylim=(floor - 70, top + 48))


def front_view(axes, profile, grate):
    lamp, product, floor = profile.lamp, profile.product, -profile.lamp.height
    apex, plate = profile.points[:, 1].max(), plate_position(profile)

    def bar(key, length, bottom, height, colour, at, side=1):
        axes.add_patch(
            Rectangle((-length / 2, bottom), length, height, facecolor=colour, edgecolor=GREY, linewidth=0.6)
        )
        size(axes, key, (-length / 2, bottom), (length / 2, bottom), at=at, side=side)

    bar("housing.length", 400, floor - 35, apex + 85 - floor, "white", floor - 47, -1)
    bar("reflector.length", profile.length, apex, 1, INK, apex + 24)
    bar("lamp.tube_length", lamp.tube_length, -lamp.tube_diameter / 2, lamp.tube_diameter, GLASS, -40)
    bar("lamp.filament_length", lamp.filament_length, -1, 2, HOT, -22)
    bar("product.length", product.length, floor, product.height, FOOD, floor + product.height + 9)
    for side in (-1, 1):
        axes.plot([side * plate] * 2, [floor + 2, apex + 12], color=INK, linewidth=1)
    for number in range(-12, 13):
        axes.add_patch(Circle((number * grate.pitch, floor - grate.wire / 2), grate.wire / 2, color=INK))
    size(axes, "", (-8 * grate.pitch, floor), (-7 * grate.pitch, floor), at=floor - 11)
    label(axes, "grate.pitch", (-7.5 * grate.pitch, floor - 11), (-55, floor - 22))
    label(axes, "grate.wire", (6 * grate.pitch, floor - grate.wire), (120, floor - 22))
    axes.set(title="Seen from the front, along the lamp", xlim=(-210, 210), ylim=(floor - 68, apex + 58))


def sizes_figure():
    """Give the whole picture as a matplotlib figure."""
    figure = Figure(figsize=(13, 11), dpi=100, layout="constrained")
    panels = figure.subplot_mosaic("ab;ac;de", height_ratios=(1, 1, 1.05), width_ratios=(1.3, 1))
    design = cqr.Design()
    profile = cqr.solve(design)
    main_section(panels["a"], profile)
    lamp_detail(panels["b"], profile)
    variants(panels["c"], cqr.solve(cqr.Design(reflector={"variant": "side-access", "underside": True})))
    front_view(panels["d"], profile, design.grate)
    row(panels["e"], cqr.solve(cqr.Design(product={"shape": "flat", "width": 240}, lamp={"count": 2})))
    for axes in panels.values():
        axes.set_aspect("equal")
        axes.set_axis_off()
    return figure


def guide_figure():
    """Give the section of the kitchen grill, with some rays and with the smallest and the largest steak."""
    figure, profile = Figure(figsize=(8, 4.4), dpi=100, layout="constrained"), cqr.solve(cqr.Design.preset("kitchen"))
    axes, sheet, floor = figure.subplots(), profile.sheets[0], -profile.lamp.height
    axes.add_patch(Polygon(plate_outline(profile, 1), facecolor=PLATE, edgecolor=GREY, linewidth=0.6))
    for index in np.linspace(30, len(sheet.points) - 31, 26).astype(int):
        axes.plot(
            *np.array([(0, 0), sheet.points[index], sheet.targets[index]]).T, color=HOT, lw=0.5, alpha=0.6, zorder=1
        )
    section(axes, profile, 200)
    for shares in ((0, 0), (1, 1)):
        outline = (profile.section.outline - (0, floor)) * profile.product.sized(shares) + (0, floor)
        axes.plot(*outline.T, "--", color=INK, linewidth=0.7)
    label(axes, "lamp", (5, 0), (228, 8), WORD)
    label(axes, "mirror", sheet.points[len(sheet.points) // 3], (205, 75), WORD)
    label(axes, "end plate", (-60, sheet.points[:, 1].max() + 8), (-190, 95), WORD)
    label(axes, "product, from the smallest to the largest", (-20, floor + 8), (-70, floor - 20), WORD)
    label(axes, "grate", (150, floor), (185, floor - 20), WORD)
    axes.set(aspect="equal", xlim=(-250, 250), ylim=(floor - 30, 125))
    axes.set_axis_off()
    return figure


if __name__ == "__main__":
    sizes_figure().savefig(IMAGES / "sizes.png")
    guide_figure().savefig(IMAGES / "section.png")
