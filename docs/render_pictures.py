"""Render the manual's pictures of the grill into docs/images.

Run it as `python docs/render_pictures.py`. Without a display, put `xvfb-run` in front.
"""

from pathlib import Path

import cadquery as cq
import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from vtkmodules import vtkRenderingOpenGL2  # noqa: F401  (importing it registers the renderer)
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkFeatureEdges, vtkPolyDataNormals
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkLightKit,
    vtkPolyDataMapper,
    vtkRenderer,
    vtkRenderWindow,
    vtkWindowToImageFilter,
)

import cq_reflector as cqr
from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.reporting.subject import overall_size

IMAGES = Path(__file__).parent / "images"
FROM_FRONT_LEFT = (-0.75, -1.0, 0.5)
INTO_SECTION = (-1.0, -0.22, 0.16)
VARIANTS = {
    "Axial access": {"variant": "axial-access"},
    "Side access": {"variant": "side-access"},
    "Light from below": {"underside": True},
}


def grill_of(design):
    return shared_assembly(design, cqr.solve(design))


def outside(grill):
    return [(instance.solid, instance.part.colour) for instance in grill.instances]


def section(grill):
    """Give what is left beyond a cut across the lamp."""
    beyond = cq.Solid.makeBox(4000, 4000, 4000, (-35, -2000, -2000))
    halves = [(solid.intersect(beyond), colour) for solid, colour in outside(grill)]
    return [(solid, colour) for solid, colour in halves if solid.Solids()]


def actors(solid, colour):
    """Give the shaded faces of a solid, and its sharp edges as lines."""
    normals = vtkPolyDataNormals()
    normals.SetInputData(solid.toVtkPolyData(0.002, 0.25))
    normals.SetFeatureAngle(40)
    edges = vtkFeatureEdges()
    edges.SetInputConnection(normals.GetOutputPort())
    edges.SetFeatureAngle(40)
    edges.ColoringOff()
    for source, shade, opacity in ((normals, colour[:3], colour[3]), (edges, (0.15, 0.15, 0.17), 1.0)):
        mapper, actor = vtkPolyDataMapper(), vtkActor()
        mapper.SetInputConnection(source.GetOutputPort())
        mapper.ScalarVisibilityOff()
        actor.SetMapper(mapper)
        look = actor.GetProperty()
        look.SetColor(*shade)
        look.SetOpacity(opacity)
        look.SetAmbient(0.2)
        look.SetLineWidth(1.5)
        yield actor


def render(shapes, eye, size=1800):
    """Give the picture as an array, cropped to what it shows."""
    renderer, window = vtkRenderer(), vtkRenderWindow()
    renderer.SetBackground(1, 1, 1)
    vtkLightKit().AddLightsToRenderer(renderer)
    vtkPolyDataMapper.SetResolveCoincidentTopologyToPolygonOffset()
    for solid, colour in shapes:
        for actor in actors(solid, colour):
            renderer.AddActor(actor)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(*eye)
    camera.SetViewUp(0, 0, 1)
    camera.SetViewAngle(14)
    renderer.ResetCamera()
    window.SetOffScreenRendering(True)
    window.SetSize(size, size)
    window.AddRenderer(renderer)
    window.Render()
    shot = vtkWindowToImageFilter()
    shot.SetInput(window)
    shot.Update()
    pixels = vtk_to_numpy(shot.GetOutput().GetPointData().GetScalars()).reshape(size, size, 3)[::-1]
    rows, columns = np.nonzero(pixels.min(axis=2) < 250)
    return pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1].copy()


def save(name, mosaic, pictures, inches):
    """`pictures` maps each key of the `mosaic` to a title and a picture."""
    figure = Figure(figsize=inches, dpi=100, layout="constrained")
    for key, axes in figure.subplot_mosaic(mosaic).items():
        title, picture = pictures[key]
        axes.imshow(picture)
        axes.set_title(title, fontsize=12)
        axes.set_axis_off()
    figure.savefig(IMAGES / name)
    Image.open(IMAGES / name).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(IMAGES / name, optimize=True)


def main():
    views = {}
    for whole, cut, title, name in (("a", "c", "kitchen", "kitchen"), ("b", "d", "published", "tailored")):
        grill = grill_of(cqr.Design.preset(name))
        size = " × ".join(f"{each:.0f}" for each in overall_size(grill))
        views[whole] = f"The {title} grill\n{size} mm", render(outside(grill), FROM_FRONT_LEFT)
        views[cut] = "", render(section(grill), INTO_SECTION)
    save("grill.png", "acbd", views, (13, 3.7))
    views = {}
    for whole, cut, (title, reflector) in zip("abc", "def", VARIANTS.items(), strict=True):
        grill = grill_of(cqr.Design(reflector=reflector))
        views[whole] = title, render(outside(grill), FROM_FRONT_LEFT)
        views[cut] = "", render(section(grill), INTO_SECTION)
    save("variants.png", "abc;def", views, (12, 6.5))


if __name__ == "__main__":
    main()
