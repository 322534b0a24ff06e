"""Moves the grill's units as a user would, and says what they hit.

A slide is checked by its swept volume, and a swing at every few degrees.
"""

from dataclasses import replace

import numpy as np
import shapely

from cq_reflector.geometry.grill.opening_up import way_out
from cq_reflector.geometry.grill.places import pan_hinges
from cq_reflector.geometry.grill.sizes import STOP_DEPTH
from cq_reflector.geometry.model.frame import WORLD, Frame, X, Y
from cq_reflector.geometry.model.overlap import Cell, cells_of, suspects
from cq_reflector.geometry.model.placing import Unit

TRAVEL = 5000.0


def swept(cell, way):
    """All that the cell passes through as it slides out along the unit vector `way`."""
    along = way @ cell.frame.normal
    if abs(along) > 1 - 1e-9:
        return Cell(cell.frame.shifted(n=min(0, along * TRAVEL)), cell.region, cell.depth + TRAVEL)
    if abs(along) < 1e-9:
        step = TRAVEL * (cell.frame.axes[:2] @ way)
        ring = shapely.get_coordinates(cell.region.exterior)
        trails = shapely.convex_hull(
            shapely.multipoints(np.stack([ring[:-1], ring[1:], ring[:-1] + step, ring[1:] + step], 1))
        )
        filled = shapely.Polygon(cell.region.exterior)
        return Cell(cell.frame, shapely.union_all([filled, *trails[shapely.area(trails) > 1e-6]]), cell.depth)
    frame = Frame.along((0, 0, 0), way)
    corners = frame.local(cell.hull.reshape(-1, 3))
    return Cell(frame.shifted(n=corners[:, 2].min()), shapely.multipoints(corners[:, :2]).convex_hull, TRAVEL)


def turned(cells, hinge, degrees):
    """About the frame's u axis."""
    angle = np.radians(degrees)
    turn = hinge.carrying(Frame.on((0, 0, 0), X, (0, np.cos(angle), np.sin(angle)))).carrying(hinge.inverse())
    return [replace(cell, frame=turn.carrying(cell.frame)) for cell in cells]


class Bench:
    """A grill that is being taken apart."""

    def __init__(self, grill, layout):
        self.layout = layout
        self.cells = {member: cells_of(member) for member in grill.instances}

    def unit(self, *units):
        return [member for member in self.cells if member.unit in units]

    def named(self, *beginnings):
        return [member for member in self.cells if member.name.startswith(beginnings)]

    def hits(self, moving, cells):
        boxes = np.array([cell.box for cell in cells])
        low, high, moving = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0), set(moving)
        others = [member for member in self.cells if member not in moving]
        boxes = np.array([cell.box for member in others for cell in self.cells[member]])
        owners = np.repeat(np.arange(len(others)), [len(self.cells[member]) for member in others])
        others = [others[each] for each in np.unique(owners[((boxes[:, 0] < high) & (boxes[:, 1] > low)).all(axis=1)])]
        if not suspects([cells, [cell for member in others for cell in self.cells[member]]]):
            return []
        return [member.name for member in others if suspects([cells, self.cells[member]])]

    def unlock(self, unit):
        for member in self.unit(unit):
            if member.locks:
                del self.cells[member]

    def take_out(self, moving, way):
        assert moving
        hit = self.hits(moving, [swept(cell, way) for member in moving for cell in self.cells[member]])
        for member in moving:
            del self.cells[member]
        return hit

    def lift_out(self, moving, way):
        """Lift the grate's pins out of the guides, and slide it out."""
        up = WORLD.shifted(n=STOP_DEPTH)
        for member in moving:
            self.cells[member] = [replace(cell, frame=up.carrying(cell.frame)) for cell in self.cells[member]]
        return self.take_out(moving, way)

    def swing(self, unit, hinge, degrees):
        moving, hit = self.unit(unit), set()
        assert moving
        cells = [cell for member in moving for cell in self.cells[member]]
        for angle in (0.5, 1, 2, 4, 7, *np.linspace(10, abs(degrees), 10)):
            hit.update(self.hits(moving, turned(cells, hinge, np.copysign(angle, degrees))))
        for member in moving:
            self.cells[member] = turned(self.cells[member], hinge, degrees)
        return sorted(hit)

    def open_door(self):
        hinge = self.layout.opening.hinge
        return self.swing(Unit.DOOR, hinge, np.degrees(np.arccos(hinge.axes[1] @ way_out(self.layout))))


def service(grill, layout):
    """Every step that hits something, with what it hits."""
    bench, out, steps = Bench(grill, layout), way_out(layout), {}
    steps["door"] = bench.open_door()
    steps["tray"] = bench.take_out(bench.unit(Unit.TRAY), out)
    steps["grate"] = bench.lift_out(bench.unit(Unit.GRATE, Unit.PRODUCT), out)
    if layout.cradle:
        bench.unlock(Unit.CRADLE)
        steps["cradle"] = bench.take_out(bench.unit(Unit.CRADLE), out)
    bench.unlock(Unit.PAN)
    steps["pan"] = bench.swing(Unit.PAN, pan_hinges(layout)[0], -90)
    for unit, way in ((Unit.COVER, Y), (Unit.PANEL, layout.shell.front_frame.normal)):
        bench.unlock(unit)
        steps[unit.value] = bench.take_out(bench.unit(unit), way)
    bench.unlock(Unit.CASSETTE)
    steps["cassette"] = bench.take_out(bench.unit(Unit.CASSETTE), Y)
    return {step: hit for step, hit in steps.items() if hit}
