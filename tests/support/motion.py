"""Moves the grill's parts as a fitter and a cook would, and says what they hit.

A slide is checked by its swept volume, and a swing at every few degrees.
"""

from dataclasses import replace

import numpy as np
import shapely

from cq_reflector.geometry.grill.opening_up import way_out
from cq_reflector.geometry.grill.places import pan_hinges
from cq_reflector.geometry.grill.sizes import STOP_DEPTH
from cq_reflector.geometry.model.frame import WORLD, Frame, X, Y, Z
from cq_reflector.geometry.model.overlap import Cell, cells_of, suspects
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.solver.profile.end_mirrors import plate_opening

TRAVEL = 5000.0


def swept(cell, way, travel=TRAVEL):
    """All that the cell passes through as it slides along the unit vector `way`."""
    along = way @ cell.frame.normal
    if abs(along) > 1 - 1e-9:
        return Cell(cell.frame.shifted(n=min(0, along * travel)), cell.region, cell.depth + travel)
    if abs(along) < 1e-9:
        step = travel * (cell.frame.axes[:2] @ way)
        ring = shapely.get_coordinates(cell.region.exterior)
        trails = shapely.convex_hull(
            shapely.multipoints(np.stack([ring[:-1], ring[1:], ring[:-1] + step, ring[1:] + step], 1))
        )
        filled = shapely.Polygon(cell.region.exterior)
        return Cell(cell.frame, shapely.union_all([filled, *trails[shapely.area(trails) > 1e-6]]), cell.depth)
    # An oblique cell is swept as its outline, seen along one of its own axes that is square to the way.
    frame = Frame.along((0, 0, 0), next((axis for axis in cell.frame.axes if abs(axis @ way) < 1e-9), way))
    corners = cell.hull.reshape(-1, 3)
    corners = frame.local(np.concatenate([corners, corners + travel * way]))
    outline = shapely.multipoints(corners[:, :2]).convex_hull
    return Cell(frame.shifted(n=corners[:, 2].min()), outline, np.ptp(corners[:, 2]))


def turned(cells, hinge, degrees):
    """About the frame's u axis."""
    angle = np.radians(degrees)
    turn = hinge.carrying(Frame.on((0, 0, 0), X, (0, np.cos(angle), np.sin(angle)))).carrying(hinge.inverse())
    return [replace(cell, frame=turn.carrying(cell.frame)) for cell in cells]


class Bench:
    """A grill that is being taken apart."""

    def __init__(self, grill, layout):
        self.layout, self.profile = layout, grill.profile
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

    def remove(self, members):
        for member in members:
            del self.cells[member]

    def move(self, moving, frame):
        for member in moving:
            self.cells[member] = [replace(cell, frame=frame.carrying(cell.frame)) for cell in self.cells[member]]

    def slide(self, moving, way, travel):
        assert moving
        hit = self.hits(moving, [swept(cell, way, travel) for member in moving for cell in self.cells[member]])
        self.move(moving, WORLD.shifted(*travel * way))
        return hit

    def take_out(self, moving, way):
        hit = self.slide(moving, way, TRAVEL)
        self.remove(moving)
        return hit

    def through(self, members):
        """Return the fasteners, with their washers and nuts, whose axes pass a hole of one of these members."""
        cells = [cell for member in members for cell in self.cells[member]]
        holes = [cell.frame.point(ring.centroid.coords[0]) for cell in cells for ring in cell.region.interiors]
        found = []
        for member in self.named("rivet", "service-screw", "machine-screw", "washer", "cap-nut"):
            u, v, n = self.cells[member][0].frame.local(holes).T
            if ((np.hypot(u, v) < 0.01) & (np.abs(n) < 12)).any():
                found.append(member)
        return found

    def lift_out(self, moving, way):
        """Lift the grate's pins out of the guides, and slide it out."""
        self.move(moving, WORLD.shifted(n=STOP_DEPTH))
        return self.take_out(moving, way)

    def swing(self, unit, hinge, degrees):
        """Turn the unit, together with the moving leaves of its hinges."""
        moving, hinges, hit = self.unit(unit), self.named(f"{unit}-hinge"), set()
        assert moving
        cells = [
            *(cell for member in moving for cell in self.cells[member]),
            *(self.cells[each].pop() for each in hinges),
        ]
        for angle in (0.5, 1, 2, 4, 7, *np.linspace(10, abs(degrees), 10)):
            hit.update(self.hits([*moving, *hinges], turned(cells, hinge, np.copysign(angle, degrees))))
        for member in moving:
            self.cells[member] = turned(self.cells[member], hinge, degrees)
        return sorted(hit)

    def open_door(self):
        """Swing the door until it is level."""
        hinge = self.layout.door.hinge
        return self.swing(Unit.DOOR, hinge, np.degrees(np.arccos(hinge.axes[1] @ way_out(self.layout))))

    def draw_lamps(self, lamp_room):
        """Take each lamp out at −X. Return how many screws that takes for one lamp, and what is hit on the way."""
        left = [each for each in self.named("lamp-holder", "contact-cover") if self.cells[each][0].box[1, 0] < 0]
        if not self.named("contact-cover"):
            left += [each for each in self.named("emitter-mount") if self.cells[each][0].box[1, 0] < 0]
        undone, lamps = self.through(left), [each for each in self.cells if each.part.name == "lamp"]
        self.remove([*undone, *self.named("lamp-plug")])
        hit = self.slide(left, -X, lamp_room - 1)
        self.remove(left)
        # Once the far cap has left its holder, the lamp is turned until its flat ends are level.
        hit += self.slide(lamps, -X, 0.1)
        self.remove(self.named("lamp-holder"))
        for lamp in lamps:
            axis = WORLD.shifted(v=lamp.solid.Center().y)
            self.cells[lamp] = turned(self.cells[lamp], axis, 90 if plate_opening(self.profile).seat else 0)
        self.move(lamps, WORLD.shifted(n=0.75))
        return sum("screw" in each.name for each in undone) / len(lamps), hit + self.take_out(lamps, -X)


def service(grill, layout):
    """Every step that hits something, with what it hits."""
    bench, out, steps = Bench(grill, layout), way_out(layout), {}
    steps["door"] = bench.open_door()
    steps["tray"] = bench.take_out(bench.unit(Unit.TRAY), out)
    steps["grate"] = bench.lift_out(bench.unit(Unit.GRATE, Unit.PRODUCT), out)
    if layout.cradle:
        bench.unlock(Unit.CRADLE)
        steps["cradle"] = bench.take_out(bench.unit(Unit.CRADLE), out)
    steps["lamp"] = bench.draw_lamps(layout.cassette.lamp_room)[1]
    bench.unlock(Unit.PAN)
    steps["pan"] = bench.swing(Unit.PAN, pan_hinges(layout)[0], -90)
    for unit, way in ((Unit.COVER, Y), (Unit.PANEL, layout.shell.front_frame.normal)):
        bench.unlock(unit)
        steps[unit.value] = bench.take_out(bench.unit(unit), way)
    bench.unlock(Unit.CASSETTE)
    steps["cassette"] = bench.take_out(bench.unit(Unit.CASSETTE), Y)
    return {step: hit for step, hit in steps.items() if hit}


def assembled(grill, layout):
    """Every step of the general view's order of assembly that hits something, with what it hits.

    The steps are undone from the last to the first, and each part leaves by the way that it came in.
    """
    bench, shell, steps = Bench(grill, layout), layout.shell, {}
    bench.remove([each for each in bench.cells if each.unit not in (Unit.HOUSING, Unit.DOOR, Unit.PAN)])

    def undo(step, moving, *ways):
        """Take out the rivets and screws of these parts, and move them along short ways and then a last one."""
        bench.remove([each for each in bench.through(moving) if "nut" not in each.name])
        moving = [*moving, *(each for each in bench.through(moving) if each not in moving)]
        hit = [name for way, travel in ways[:-1] for name in bench.slide(moving, way, travel)]
        steps[step] = steps.get(step, []) + hit + bench.take_out(moving, ways[-1])

    bench.remove(bench.named("earth-stud", "hot-surface", "lamp-plug", "cable-entry", "edge-trim"))
    out = layout.door.frame.normal
    undo("door", bench.named("door", "glass-bush", "hinge-pad"), out)
    undo("pan", bench.named("bottom-pan", "pan-hinge"), -Z)
    bench.remove([each for each in bench.through(bench.named("foot")) if "nut" not in each.name])
    steps["feet"] = bench.take_out(bench.named("foot"), -Z)
    for rail in bench.named("rail"):
        undo("rails", [rail], (-Z, 2), Y)
    guides = [each for each in bench.cells if each.part.name.endswith("guide")]
    for guide in [] if layout.from_end else [each for each in guides if bench.cells[each][0].box[1, 0] < 0]:
        undo("left guides", [guide], (X, layout.stock.flange), Y)
        guides.remove(guide)
    bench.remove([each for each in bench.through(bench.named("body")) if "nut" not in each.name])
    nuts = {each: bench.cells[each][0].frame.origin[0] for each in bench.named("rivet-nut")}
    in_body = [each for each, x in nuts.items() if min(x - shell.left, shell.right - x) < layout.stock.foot_flange]
    inside = [each for each in bench.cells if each.name != "body" and each not in in_body]
    (shift,) = (float(step.values["shift"]) for step in grill.steps if "shift" in step.values)
    steps["partition"] = bench.slide(inside, X, shift) + bench.take_out(inside, -Z)
    assert {each.part.name for each in bench.cells} == {"body", "rivet-nut-m4"}
    return {step: hit for step, hit in steps.items() if hit}
