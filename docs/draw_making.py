"""Draw the guide's pictures of forming, inspecting and revising into docs/images.

Run it as `python docs/draw_making.py`. It needs `pdftoppm` on the path. Without a display, put `xvfb-run` in front.
To draw only some pictures, name them: `forming`, `deviations`, `comparison` or `revision`.
"""

import runpy
import subprocess
import sys
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from render_pictures import IMAGES, grill_of, render

import cq_reflector as cqr
from cq_reflector.drawings.sheets.tool_sheet import tool_pages
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.geometry.model.frame import SECTION
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import Contour, flattened
from cq_reflector.geometry.tool.stack import COLOUR
from cq_reflector.geometry.tool.tool import tools_of
from cq_reflector.reporting.chart import COOL, GREY, HOT
from cq_reflector.solver.arrays import turned_left, unit
from cq_reflector.solver.forming.strength import misformed

KITCHEN = cqr.Design.preset("kitchen")
STEEL, ROD = (0.8, 0.84, 0.9, 1.0), (0.4, 0.42, 0.45, 1.0)


def forming():
    """Draw the steps from the blank to the held mirror, and photograph the tool's drawing."""
    grill = grill_of(KITCHEN)
    (tool,) = tools_of(grill, KITCHEN.forming)
    figure = Figure(figsize=(11, 8), dpi=100, layout="constrained")
    blank, wrapping, springing, holding = figure.subplots(2, 2).flat
    draw_blank(blank, tool)
    wrapping.imshow(render(tool_in_use(tool), (-1.0, 0.3, 0.3)))
    draw_springback(springing, tool)
    held = [each for each in grill.instances if each.name.startswith(("reflector", "end-plate", "tie-rod"))]
    holding.imshow(render([(each.solid, each.part.colour) for each in held], (0.7, -1.0, 0.45)))
    titles = ("Cut the blank", "Wrap it round the stack", "Let it spring back", "Trim it, and slide it into its slots")
    for number, (axes, title) in enumerate(zip(figure.axes, titles, strict=True), 1):
        axes.set_title(f"{number}. {title}", fontsize=13)
        axes.set(aspect="equal")
        axes.set_axis_off()
    figure.savefig("forming.png")
    keep(Image.open("forming.png"), "forming.png")
    write_pdf(tool_pages(tool, DrawingSet(grill).style(KITCHEN.drawing)), "", Path("tool.pdf"))
    keep(page_with("tool.pdf", "Forming tool"), "tool.png")


def draw_blank(axes, tool):
    along, across = flattened(tool.blank.outline).T
    axes.fill(across, along, facecolor=STEEL, edgecolor="black", linewidth=1)
    edges = tool.margins[0], across.max() - tool.margins[1]
    axes.vlines(edges, 0, tool.length, HOT, "dashed")
    for margin in (edges[0] / 2, (edges[1] + across.max()) / 2):
        pointing = {"xytext": (np.mean(edges), -0.2 * tool.length), "ha": "center", "arrowprops": {"arrowstyle": "->"}}
        axes.annotate("margins, to be trimmed", (margin, 0.1 * tool.length), **pointing)


def tool_in_use(tool):
    """Give the plates, the rods and the sheet at the end of a pass."""
    former, thickness = tool.forms[0], tool.plate.thickness
    plate = Prism(SECTION, former.outline, thickness, former.rods).solid()
    face = former.wrapped[::4]
    back = face - 2 * turned_left(unit(np.gradient(face, axis=0)))
    section = Contour((*fit_arcs(face, 0.3), *fit_arcs(back[::-1], 0.3)))
    sheet = Prism(SECTION.shifted(n=4 * thickness), section, tool.length).solid()
    return [
        *((plate.translate((number * thickness, 0, 0)), COLOUR) for number in range(tool.plates)),
        *((Prism(SECTION.shifted(n=-50), rod, tool.stack + 100).solid(), ROD) for rod in former.rods),
        (sheet, STEEL),
    ]


def draw_springback(axes, tool):
    uncorrected = tool.drawn.bent_to(tool.stock.released(tool.drawn.curvatures))
    axes.plot(*tool.layer.points.T, color=COLOUR, linewidth=3, label="each half on the tool")
    axes.plot(*tool.drawn.points.T, color=COOL, linewidth=3, label="released: the drawn mirror")
    axes.plot(*uncorrected.points.T, "--", color=GREY, label="released from a tool of the drawn shape")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False)


def deviations():
    """Inspect a free part of 330 MPa that has a slight dent, with a gauge that scatters by 0.02 mm."""
    (tool,) = tools_of(grill_of(KITCHEN), KITCHEN.forming)
    part = misformed(tool.drawn, tool.stock, 330)
    arc = np.linspace(0, part.length, len(part.points))
    dent = 0.3 * np.exp(-(((arc - 0.7 * part.length) / 20) ** 2))
    points = (part.offset(tool.sheet.thickness / 2) + dent[:, None] * part.normals)[::15]
    points += np.random.default_rng(0).normal(0, 0.02, points.shape)
    cqr.inspect(points, KITCHEN, free=True, plot=IMAGES / "deviations.svg")


def comparison():
    cqr.compare(cqr.Design.preset("published"), cqr.Design.preset("forgiving")).plot().savefig("both.png", dpi=110)
    keep(Image.open("both.png"), "comparison.png")


def revision():
    runpy.run_path(str(IMAGES.parents[1] / "examples" / "revisions.py"))
    keep(page_with("rev-c/drawings/set.pdf", "Change notice", 1100), "notice.png")
    keep(page_with("rev-c/drawings/set.pdf", "flat/back-cover.dxf"), "revised.png")


def page_with(pdf, phrase, size=1600):
    pages = subprocess.run(["pdftotext", pdf, "-"], check=True, capture_output=True, text=True).stdout.split("\f")
    page = next(number for number, text in enumerate(pages, 1) if phrase in text)
    subprocess.run(["pdftoppm", "-f", str(page), "-singlefile", "-scale-to", str(size), "-png", pdf, "p"], check=True)
    return Image.open("p.png")


def keep(picture, name):
    picture.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(IMAGES / name, optimize=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cqr.DesignWarning)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for draw in (forming, deviations, comparison, revision):
            if draw.__name__ in (sys.argv[1:] or [draw.__name__]):
                draw()
