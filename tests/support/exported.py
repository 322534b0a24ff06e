"""Files written once, and the means to read them back."""

import atexit
import csv
import shutil
import tempfile
from functools import cache
from pathlib import Path

import cadquery as cq
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.gp import gp_Pnt, gp_Vec

from cq_reflector.geometry.cassette.mirror import mirror_parts
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Assembly, Instance, Part, Source, Text
from cq_reflector.solver.tracing.scene import scene_of, smooth_mirror
from support.cases import solved


def plain_part(name, solid, **fields):
    usual = {"title": Text("Block"), "source": Source.MADE, "material": STAINLESS, "colour": (0.2, 0.4, 0.6, 1.0)}
    return Part(name=name, solid=solid, **usual | fields)


def grill_of(*parts, profile=None, tolerances=None):
    """Just these parts, each once and unmoved."""
    instances = tuple(Instance(part.name, part, cq.Location()) for part in parts)
    return Assembly("grill", profile or solved("default"), tolerances or Tolerances(), instances, (), 0.0)


def mirrors(case="default", tolerances=None):
    """A case's mirror sheets, with no grill around them."""
    return _mirrors(case, tolerances or Tolerances())


@cache
def _mirrors(case, tolerances):
    profile = solved(case)
    return grill_of(*mirror_parts(profile, tolerances), profile=profile, tolerances=tolerances)


@cache
def written(writer, grill):
    """The folder that `writer` filled."""
    folder = Path(tempfile.mkdtemp(prefix="cq-reflector-test-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    writer(grill, folder)
    return folder


def solids_in(path):
    return cq.importers.importStep(str(path)).solids().vals()


def exported_sheets(case):
    return solids_in(written(write_step, mirrors(case)) / "assembly.step")


def sheet_faces(solid, count):
    """The mirror face and the back of a sheet's end, each as (points, unit normals towards the lamp) in the section."""
    curves = [edge for edge in solid.faces("<X").Edges() if edge.Length() > 4.5]
    assert len(curves) == 2
    first, second = (_sampled(edge, count) for edge in curves)
    nearer = np.hypot(*first[0].T).mean() < np.hypot(*second[0].T).mean()
    return (first, second) if nearer else (second, first)


def _sampled(edge, count):
    curve, point, tangent = BRepAdaptor_Curve(edge.wrapped), gp_Pnt(), gp_Vec()
    rows = []
    for parameter in np.linspace(curve.FirstParameter(), curve.LastParameter(), count).tolist():
        curve.D1(parameter, point, tangent)
        rows.append((point.Y(), point.Z(), -tangent.Z(), tangent.Y()))
    rows = np.array(rows)
    if rows[0, :2] @ rows[0, 2:] > 0:
        rows = rows[::-1] * (1, 1, -1, -1)
    return rows[:, :2], rows[:, 2:] / np.hypot(*rows[:, 2:].T)[:, None]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def exported_scene(profile):
    """The profile's scene, with every mirror face as it comes back from a STEP file."""
    parts = mirror_parts(profile, Tolerances())
    folder, scene = written(write_step, grill_of(*parts, profile=profile)), scene_of(profile)
    for number, (sheet, part) in enumerate(zip(profile.sheets, parts, strict=True)):
        (solid,) = solids_in(folder / f"{part.name}.step")
        points, normals = sheet_faces(solid.translate((0, -sheet.lamp_y, 0)), 800)[0]
        scene = scene.with_mirror(number, smooth_mirror(profile, sheet, points + sheet.lamp, normals))
    return scene
