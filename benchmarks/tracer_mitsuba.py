"""The reference model in Mitsuba 3, built for speed: one mesh, one fused Dr.Jit loop, and no shading system.

The tube is two dielectric cylinders, with Mitsuba's own Fresnel formulae and its own diffuse reflection for a white
coat. Mitsuba shares nothing with our tracer but the scene.
It aborts with LLVM 14 or 15: point DRJIT_LIBLLVM_PATH to a later one, such as Debian's libllvm19.
"""

from functools import partial

import drjit as dr
import mitsuba as mi
import numpy as np
import shapely

from cq_reflector.solver.arrays import arc_lengths

mi.set_variant("llvm_ad_mono")

AROUND, ALONG = 24, 5
BLACK, SHEET, PLATE, TOP, COIL, OUTER, INNER = range(7)
GLASS = 1.45
COATS = {"gold": 0.95, "white": 0.7}
MIRROR_STRIDE, PRODUCT_STRIDE, FILAMENT_SIDES, TUBE_SIDES = 2, 20, 32, 96
"""A coarser mesh than ours is quicker for Mitsuba. One coarser still would shift its cells by 0.1 %."""
ENDLESS = 2000.0
"""The length of the tube, which has no ends in the model, mm."""
CLEAR = 0.002
"""How far a ray starts from the surface that it leaves, mm."""


class Triangles:
    """A mesh whose vertices carry a kind, a normal, and a reflectance or a fraction of the product's arc."""

    def __init__(self):
        self.vertices, self.faces = [], []

    def add(self, corners, faces, kind, normals=(0, 0, 0), values=0.0):
        columns = np.zeros((len(corners), 8))
        columns[:, :3], columns[:, 3], columns[:, 4:7], columns[:, 7] = corners, kind, normals, values
        self.faces.append(np.asarray(faces) + sum(map(len, self.vertices)))
        self.vertices.append(columns)

    def add_strip(self, points, length, kind, normals=None, values=0.0):
        count = len(points)
        corners = np.vstack([np.column_stack([np.full(count, x), points]) for x in (-length / 2, length / 2)])
        near = np.arange(count - 1)
        faces = np.vstack([np.c_[near, near + 1, near + count], np.c_[near + 1, near + count + 1, near + count]])
        normals = (0, 0, 0) if normals is None else np.tile(np.column_stack([np.zeros(count), normals]), (2, 1))
        self.add(corners, faces, kind, normals, np.tile(np.broadcast_to(values, count), 2))

    def add_plate(self, polygon, x, kind, reflectance=0.0):
        pieces = shapely.constrained_delaunay_triangles(polygon).geoms
        points = np.vstack([piece.exterior.coords[:3] for piece in pieces])
        corners = np.column_stack([np.full(len(points), x), points])
        self.add(corners, np.arange(len(points)).reshape(-1, 3), kind, (-np.sign(x), 0, 0), reflectance)


def thinned(values, stride):
    return np.concatenate([values[:-1:stride], values[-1:]])


def triangles_of(scene):
    mesh, product_length = Triangles(), scene.product.length
    for mirror in scene.mirrors:
        face = (mirror.points, mirror.normals, mirror.reflectance)
        points, normals, reflectance = (thinned(values, MIRROR_STRIDE) for values in face)
        mesh.add_strip(points, scene.length, SHEET, normals, reflectance)
    for plate in scene.end_mirrors:
        hole = shapely.Point(0, 0).buffer(plate.lamp_hole_diameter / 2, quad_segs=12)
        mesh.add_plate(shapely.Polygon(plate.outline) - hole, plate.position, PLATE, scene.end_reflectance)
    top = thinned(scene.section.top, PRODUCT_STRIDE)
    mesh.add_strip(top, product_length, TOP, values=arc_lengths(top) / arc_lengths(top)[-1])
    mesh.add_strip(top[[-1, 0]], product_length, BLACK)
    for x in (-product_length / 2, product_length / 2):
        mesh.add_plate(shapely.Polygon(top), x, BLACK)
    # A polygon inside the filament's circle, so that rays start outside it, with corners where the shadow's edges are.
    angles = np.linspace(0, 2 * np.pi, FILAMENT_SIDES + 1)
    circle = scene.lamp.filament_diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    mesh.add_strip(circle, scene.lamp.filament_length, COIL)
    angles = np.linspace(0, 2 * np.pi, TUBE_SIDES + 1)
    outward, radius = np.column_stack([np.cos(angles), np.sin(angles)]), scene.lamp.tube_diameter / 2
    if scene.lamp.wall:
        mesh.add_strip(radius * outward, ENDLESS, OUTER, outward)
        mesh.add_strip((radius - scene.lamp.wall) * outward, ENDLESS, INNER, -outward)
    return np.vstack(mesh.vertices), np.vstack(mesh.faces)


class MitsubaTracer:
    """For a product with a flat underside. A ray that meets a mirror from behind is absorbed."""

    def __init__(self, scene, threads):
        dr.set_thread_count(threads)
        vertices, faces = triangles_of(scene)
        mesh = mi.Mesh("grill", len(vertices), len(faces))
        buffers = mi.traverse(mesh)
        buffers["vertex_positions"] = mi.Float(vertices[:, :3].astype(np.float32).ravel())
        buffers["faces"] = mi.UInt32(faces.astype(np.uint32).ravel())
        buffers.update()
        self.scene, self.world = scene, mi.load_dict({"type": "scene", "grill": mesh})
        self.kinds = mi.UInt32(vertices[faces[:, 0], 3].astype(np.uint32))
        self.corners = mi.Float(vertices[faces, 4:].astype(np.float32).ravel())

    def upload(self, points):
        """Rows of samples, ready for `trace`.

        Each holds the polar angle, the distance across the filament, the slope along it, the place along it, a number
        from 0 to 1 that decides where the glass reflects, and two normal deviates for the first mirror's tilt.
        """
        return [mi.Float(np.ascontiguousarray(column, np.float32)) for column in points.T]

    def trace(self, points, slope_error, *, coherent):
        """The top's map in kW/m², and the seconds that its kernels ran: Python and the compiler are not counted."""
        with dr.scoped_set_flag(dr.JitFlag.KernelHistory, True):
            tally = self._tally(coherent, slope_error / 1000, *points).numpy()
            seconds = sum(kernel["execution_time"] for kernel in dr.kernel_history()) / 1000
        # What falls back on the coil before it has left the lamp is radiated again.
        radiated = len(points[0]) - tally[-1]
        cell_area = self.scene.section.arc[-1] * self.scene.product.length / (AROUND * ALONG)
        return tally[:-1].reshape(AROUND, ALONG) * (1000 * self.scene.lamp.power / radiated / cell_area), seconds

    def _tally(self, coherent, slope_error, angle, across, slope, place, chance, tilt, tilt_x):
        lamp = self.scene.lamp
        sine, cosine = dr.sincos(angle)
        ahead, across = (lamp.filament_diameter / 2 * share for share in (dr.safe_sqrt(1 - across**2), across))
        ahead += CLEAR
        start = mi.Point3f(
            lamp.filament_length / 2 * place, ahead * cosine - across * sine, ahead * sine + across * cosine
        )
        ray = start, dr.normalize(mi.Vector3f(slope, cosine, sine))
        state = (
            *ray,
            mi.Float(1),
            mi.Int32(-1),
            mi.Float(chance),
            mi.Vector2f(tilt, tilt_x),
            mi.Bool(not lamp.wall),
            mi.Bool(True),
        )
        _, _, weight, cell, *_ = dr.while_loop(
            state, lambda *state: state[-1], partial(self._bounce, coherent, slope_error)
        )
        tally = dr.zeros(mi.Float, AROUND * ALONG + 1)
        dr.scatter_add(tally, weight, mi.UInt32(cell), cell >= 0)
        return tally

    def _bounce(self, coherent, slope_error, start, direction, weight, cell, chance, tilts, outside, alive):
        hit = self.world.ray_intersect_preliminary(mi.Ray3f(start, direction), coherent=coherent, active=alive)
        met, (second, third) = hit.is_valid(), hit.prim_uv
        corners = [dr.gather(mi.Vector4f, self.corners, 3 * hit.prim_index + corner, met) for corner in range(3)]
        mixed = corners[0] * (1 - second - third) + corners[1] * second + corners[2] * third
        kind, point = dr.gather(mi.UInt32, self.kinds, hit.prim_index, met), start + hit.t * direction
        row = dr.minimum(mi.Int32(mixed.w * AROUND), AROUND - 1)
        column = dr.clip(mi.Int32((point.x / self.scene.product.length + 0.5) * ALONG), 0, ALONG - 1)
        cell = dr.select(met & (kind == TOP), row * ALONG + column, cell)
        cell = dr.select(met & (kind == COIL) & ~outside, AROUND * ALONG, cell)

        true = normal = dr.normalize(mi.Vector3f(mixed.x, mixed.y, mixed.z))
        if slope_error:
            tilt = dr.select(kind == SHEET, slope_error * tilts, 0)
            normal = dr.normalize(true + mi.Vector3f(tilt.y, -tilt.x * true.z, tilt.x * true.y))
            tilts = dr.select(kind == SHEET, mi.Vector2f(tilts.y, -tilts.x), tilts)
        cosine = -dr.dot(direction, normal)
        on_metal, on_glass = met & ((kind == SHEET) | (kind == PLATE)) & (cosine > 0), met & (kind >= OUTER)

        index = mi.Complex2f(self.scene.metal.real, self.scene.metal.imag)
        absorbed = (1 - mi.fresnel_conductor(cosine, index)) / (
            1 - abs((self.scene.metal - 1) / (self.scene.metal + 1)) ** 2
        )
        weight = dr.select(on_metal, weight * (1 - (1 - mixed.w) * absorbed), weight)

        # One number decides at every face: it is stretched back to the range from 0 to 1 after each choice.
        share, onward, _, ratio = mi.fresnel(cosine, GLASS)
        passes = on_glass & (chance >= share)
        if reflectance := COATS.get(self.scene.lamp.coating):
            on_coat = on_glass & (kind == OUTER) & (point.z > 0)
            weight, passes = dr.select(on_coat, reflectance * weight, weight), passes & ~on_coat
        chance = dr.select(on_glass, dr.select(passes, (chance - share) / (1 - share), chance / share), chance)
        outside |= passes & (kind == OUTER)
        refracted = ratio * direction + (ratio * cosine + onward) * normal
        direction = dr.normalize(dr.select(passes, refracted, direction + 2 * cosine * normal))
        if reflectance:
            seeds = [dr.reinterpret_array(mi.UInt32, each) for each in (point.x, point.y, direction.x)]
            chances = [mi.sample_tea_float32(seed, seeds[0], 8) for seed in seeds[1:]]
            chance = dr.select(on_coat, mi.sample_tea_float32(seeds[1], seeds[2], 8), chance)
        if self.scene.lamp.coating == "white":
            # The light leaves the coat as if into air. On the inner side it is then refracted into the glass.
            diffuse = mi.warp.square_to_cosine_hemisphere(mi.Point2f(*chances))
            level = mi.Vector2f(diffuse.x, diffuse.y) / dr.select(cosine < 0, GLASS, 1)
            diffuse = mi.Vector3f(level.x, level.y, dr.mulsign(dr.safe_sqrt(1 - dr.squared_norm(level)), cosine))
            direction = dr.select(on_coat, mi.Frame3f(true).to_world(diffuse), direction)
        start = mi.Point3f(point + dr.mulsign(CLEAR, dr.dot(direction, true)) * true)
        return start, direction, weight, cell, chance, tilts, outside, on_metal | on_glass
