"""Moves the grill's parts as a fitter and a cook would, and says what they hit.

A slide is checked by its swept volume, and a swing at every few degrees.
"""

from dataclasses import replace
from string import Formatter

import numpy as np
import shapely

from cq_reflector.geometry.grill.opening_up import way_out
from cq_reflector.geometry.grill.places import pan_hinges
from cq_reflector.geometry.grill.play import play_of
from cq_reflector.geometry.grill.sizes import STOP_DEPTH
from cq_reflector.geometry.model.frame import SECTION, WORLD, Frame, X, Y, Z
from cq_reflector.geometry.model.overlap import Cell, cells_of, suspects
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.sheet_metal.stack import BEND_PLACE, HOLE_PLACE
from cq_reflector.solver.profile.end_mirrors import largest_product, plate_opening
from support.bending import bending_faults
from support.grills import extremes, size_of

TRAVEL = 5000.0
TOOL_ROOM = 40.0
"""The nose of a riveter, or a short screwdriver, needs this much room in front of a head."""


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

    def unfasten(self, members):
        """Draw each rivet and screw of these members back along its axis, and return what its head hits."""
        found, hit = [each for each in self.through(members) if not each.name.startswith("rivet-nut")], []
        for each in found:
            if each.name.startswith(("rivet", "service-screw", "machine-screw")):
                head, shank = self.cells[each]
                hit += self.hits(found, [swept(head, -shank.frame.normal, TOOL_ROOM)])
        self.remove(found)
        return hit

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
        hit += self.slide(lamps, -X, 0.1)
        self.remove(self.named("lamp-holder"))
        return sum("screw" in each.name for each in undone) / len(lamps), hit + self.draw_out(lamps)

    def draw_out(self, lamps):
        """Turn each bare lamp until its flat ends are level, lift it out of its seats, and draw it out at −X."""
        for lamp in lamps:
            axis = WORLD.shifted(v=lamp.solid.Center().y)
            self.cells[lamp] = turned(self.cells[lamp], axis, 90 if plate_opening(self.profile).seat else 0)
        self.move(lamps, WORLD.shifted(n=0.75))
        return self.take_out(lamps, -X)


def service(grill, layout):
    """Every step that hits something, with what it hits."""
    bench, out, steps = Bench(grill, layout), way_out(layout), {}
    steps["door"] = bench.open_door()
    steps["tray"] = bench.take_out(bench.unit(Unit.TRAY), out)
    steps["grate"] = bench.lift_out(bench.unit(Unit.GRATE, Unit.PRODUCT), out)
    if layout.cradle:
        bench.unlock(Unit.CRADLE)
        steps["cradle"] = bench.take_out(bench.unit(Unit.CRADLE), out)
    if layout.casing:
        bench.unlock(Unit.LID)
        steps["casing's cover"] = bench.take_out(bench.unit(Unit.LID), Y)
    else:
        bench.unlock(Unit.PAN)
        steps["pan"] = bench.swing(Unit.PAN, pan_hinges(layout)[0], -90)
        bench.unlock(Unit.PANEL)
        steps["panel"] = bench.take_out(bench.unit(Unit.PANEL), layout.shell.front_frame.normal)
    bench.unlock(Unit.COVER)
    steps["cover"] = bench.slide(bench.unit(Unit.COVER), Y, layout.stock.flange)
    steps["cover"] += bench.take_out(bench.unit(Unit.COVER), Z)
    steps["lamp"] = bench.draw_lamps(layout.cassette.lamp_room)[1]
    bench.unlock(Unit.CASSETTE)
    steps["cassette"] = bench.take_out(bench.unit(Unit.CASSETTE), Y)
    return {step: hit for step, hit in steps.items() if hit}


def cited(assembly, names):
    """Return these names of parts in the order in which the steps of the assembly first print them."""
    printed = [
        step.values[field][1:]
        for step in assembly.steps
        for _, field, _, _ in Formatter().parse(step.template)
        if field and str(step.values[field]).startswith("@")
    ]
    return [name for name in dict.fromkeys(printed) if name in names]


def assembled(grill, layout):
    """Every step of the general view's order of assembly that hits something, with what it hits.

    The steps are undone from the last to the first, and each part leaves by the way that it came in. The parts that go
    in after the door also come out for service, and `service` moves those.
    """
    order = ["sill", "thermal-cut-out", "heat-shield", "body", "rail", "bottom-pan", "lead-clip"]
    order += ["casing-cut-out", "casing-left", "casing-fan"] if layout.casing else []
    order += ["foot", "door-switch", "door", "casing-cover" if layout.casing else "lead-duct"]
    assert cited(grill, order) == order
    bench, shell, steps = Bench(grill, layout), layout.shell, {}
    bench.remove(bench.unit(Unit.TRAY, Unit.PANEL, Unit.LID, Unit.PRODUCT))

    def undo(step, moving, *ways):
        """Take out the rivets and screws of these parts, and move them along short ways and then a last one."""
        hit = bench.unfasten(moving)
        moving = [*moving, *(each for each in bench.through(moving) if each not in moving)]
        hit += [name for way, travel in ways[:-1] for name in bench.slide(moving, way, travel)]
        steps[step] = steps.get(step, []) + hit + bench.take_out(moving, ways[-1])

    # What is stuck on, snapped in or bent to shape has no rigid way in.
    bench.remove(
        bench.named("hot-surface", "rating-plate", "lamp-plug", "cable-entry", "cord", "lamp-lead", "lead-bush")
    )
    bench.remove(bench.named("earth-stud", "knob", "regulator", "timer", "pilot-lamp", "casing-screw-cap"))
    inner_units = Unit.COVER, Unit.GRATE, Unit.CASSETTE, Unit.CRADLE
    if not layout.casing:
        undo("duct", bench.named("lead-duct"), Z)
        bench.remove(bench.unit(*inner_units))
    # The door is screwed together beforehand.
    door = [*bench.unit(Unit.DOOR), *bench.named("door-hinge", "hinge-pad")]
    steps["door"] = bench.unfasten(bench.named("hinge-pad")) + bench.take_out(door, layout.door.frame.normal)
    # These two are small enough to be turned in the hand, once they are off their wall and past the doorway's trim.
    for name, way in (("terminal-block", -X), ("door-switch", -layout.door.frame.normal)):
        steps[name] = bench.unfasten(bench.named(name)) + bench.slide(bench.named(name), way, 1.5)
        if name == "door-switch":
            steps[name] += bench.slide(bench.named(name), -layout.door.frame.axes[1], 22)
        bench.remove(bench.named(name))
    steps["feet"] = bench.unfasten(bench.named("foot")) + bench.take_out(bench.named("foot"), -Z)
    if layout.casing:
        whole = bench.unit(Unit.HOUSING, Unit.PAN, *inner_units)
        steps["body into casing"] = bench.slide(whole, shell.front_frame.axes[1], TRAVEL)
        for fan in (each for each in list(bench.cells) if each.part.name == "casing-fan"):
            undo("fans", [fan], (-X, 20), Z)
        bench.remove(bench.named("casing-fan-guard", "casing-trim"))
        undo("casing's ends", bench.named("casing-left"), -X)
        undo("casing's ends", bench.named("casing-right"), X)
        bench.move(whole, WORLD.shifted(*-TRAVEL * shell.front_frame.axes[1]))
        bench.remove(bench.unit(Unit.CASING, *inner_units))
        undo("thermostats", bench.named("casing-fan-switch"), Z)
        undo("thermostats", bench.named("casing-cut-out"), X)
        steps["standoffs"] = bench.take_out(bench.named("casing-leg"), -Z)
    undo("clips", bench.named("lead-clip"), Z)
    undo("pan", bench.named("bottom-pan", "pan-hinge"), -Z)
    bench.remove(bench.named("edge-trim"))
    for rail in bench.named("rail"):
        undo("rails", [rail], (-Z, 2), Y)
    guides = [each for each in bench.cells if each.part.name.endswith("guide")]
    for guide in [] if layout.from_end else [each for each in guides if bench.cells[each][0].box[1, 0] < 0]:
        undo("left guides", [guide], (X, layout.stock.flange), Y)
        guides.remove(guide)
    steps["body"] = bench.unfasten(bench.named("body"))
    nuts = {each: bench.cells[each][0].frame.origin[0] for each in bench.named("rivet-nut")}
    in_body = [each for each, x in nuts.items() if min(x - shell.left, shell.right - x) < layout.stock.foot_flange]
    inside = [each for each in bench.cells if each.name != "body" and each not in in_body]
    (shift,) = (float(step.values["shift"]) for step in grill.steps if "shift" in step.values)
    steps["partition"] = bench.slide(inside, X, shift) + bench.slide(inside, -Z, TRAVEL)
    bench.remove([*bench.named("body"), *in_body])
    undo("shield", bench.named("heat-shield"), X)
    undo("cut-out", bench.named("thermal-cut-out"), X)
    for each in (*guides, *bench.named("sill")):
        undo("guides and sill", [each], -X)
    assert {each.part.name for each in bench.cells} == {"partition", "rivet-nut-m4"}
    return {step: hit for step, hit in steps.items() if hit}


def cassette_assembled(cassette):
    """Every step of the cassette's order of assembly that hits something, with what it hits. They are undone too."""
    order = ["sheet-stop", "tie-rod", "mount-post", "emitter-mount"]
    assert cited(cassette, order) == order
    bench, steps = Bench(cassette, None), {}
    bench.remove(bench.unit(Unit.PRODUCT))

    def at_end(side, *names):
        return [each for each in bench.named(*names) if side * bench.cells[each][0].box[:, 0].mean() > 0]

    for side in (-1, 1):
        steps[f"screws {side}"] = bench.unfasten(at_end(side, "emitter-mount"))
        for name in ("contact-cover", "emitter-mount", "lamp-holder"):
            if moving := at_end(side, name):
                steps[f"{name} {side}"] = bench.take_out(moving, side * X)
    steps["lamp"] = bench.draw_out([each for each in bench.cells if each.part.name == "lamp"])
    steps["posts"] = bench.take_out(at_end(1, "mount-post", "set-screw"), X)
    steps["rods' screws"] = [
        name
        for screw in at_end(1, "machine-screw")
        if bench.cells[screw][1].frame.normal[0] < 0
        for name in bench.take_out([screw], X)
    ]
    steps["plate"] = bench.take_out(at_end(1, "end-plate", "sheet-stop", "machine-screw"), X)
    for name in ("middle-rib", "reflector", "tie-rod"):
        for each in sorted(bench.named(name), key=lambda each: -bench.cells[each][0].box[1, 0]):
            steps[each.name] = bench.take_out([each], X)
    return {step: hit for step, hit in steps.items() if hit}


def upright_errors(grill):
    """How much nearer than drawn the grate's top can be to the plates, from the limits on the drawings.

    The chain runs from the grate through its guide, a wall, the roof and a rail to the flange of a plate. It has three
    formed sizes, three holes and three bends.
    """
    parts = {part.name: part for part in grill.parts}
    sizes = [("grate", "height"), ("grate-guide" if "grate-guide" in parts else "guide", "tread-1"), ("rail", "step")]
    formed = sum(extremes(grill, name, size)[1] - size_of(parts[name], size).value for name, size in sizes)
    return formed + 3 * HOLE_PLACE + 3 * BEND_PLACE


def loading(grill, layout, more=0.0):
    """What the largest product hits on its way in, if it is that much `more` in height.

    It lies as far off centre as the design allows, on a grate that rides on its pins, with every part at its limit.
    """
    bench, profile = Bench(grill, layout), grill.profile
    bench.remove(bench.unit(Unit.DOOR, Unit.GRATE, Unit.PRODUCT))
    (width, height), section, base = largest_product(profile), profile.section, (0, -profile.lamp.height)
    outline = (section.outline - base) * (width / section.width, (height + more) / section.height) + base
    aside, up = section.placement + sum(play_of(layout).values()), STOP_DEPTH + upright_errors(grill)
    places = [np.add(outline, (side * aside, up)) for side in (-1, 1)]
    length = profile.product.length
    cell = Cell(SECTION.shifted(n=-length / 2), shapely.multipoints(np.concatenate(places)).convex_hull, length)
    return bench.hits([], [swept(cell, way_out(layout))])


def faults(grill, layout):
    """All that is in the way when the grill is bent, put together, loaded and serviced."""
    bends = {part.name: bending_faults(part) for part in grill.parts if getattr(part, "blank", None)}
    found = {"loading": loading(grill, layout), **{f"bending {name}": each for name, each in bends.items()}}
    found |= assembled(grill, layout) | cassette_assembled(grill.subassemblies[0])
    found |= {f"service {step}": hit for step, hit in service(grill, layout).items()}
    return {step: hit for step, hit in found.items() if hit}
