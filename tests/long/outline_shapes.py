"""Reads many tangled drawings of convex shapes, and some at the stated limits. Each must be within 0.02 mm, or refused.

python tests/long/outline_shapes.py [COUNT]
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import shapely

sys.path.insert(0, str(Path(__file__).parents[1]))

from cq_reflector import DesignError, DesignWarning
from cq_reflector.reading.dxf.model import MAX_ENTITIES
from cq_reflector.reading.outline import read_outline
from cq_reflector.solver.parameters import MAX_OUTLINE_POINTS
from support.dxf_files import circle_points, dxf, light_polyline, lines, polyline, thinned_arch

ALLOWED = 0.02


def drawings(count):
    for draw, points in ((light_polyline, MAX_OUTLINE_POINTS), (polyline, MAX_OUTLINE_POINTS), (lines, MAX_ENTITIES)):
        for size in ((50, 22), (2.6, 0.5), (500, 500)):
            exact = circle_points(1, 0, np.pi, points) * size
            yield f"{draw.__name__} of {points} points, {size}", dxf(draw(exact)), exact
    for seed in range(count):
        yield f"seed {seed}", *thinned_arch(np.random.default_rng(seed))


def stray(ring, points):
    sample = [*points[:: len(points) // 200 + 1], points[-1]]
    return shapely.distance(shapely.LinearRing(ring), shapely.points(sample)).max()


def main(count=1000):
    warnings.simplefilter("ignore", DesignWarning)
    strays, refused = [], 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "shape.dxf"
        for name, text, exact in drawings(count):
            path.write_text(text)
            try:
                used = read_outline(path).used
            except DesignError as refusal:
                refused += 1
                print(f"{name} is refused: {refusal.cause}")
                continue
            strays.append(max(stray(used, exact), stray(exact, used)))
            if strays[-1] > ALLOWED:
                print(f"{name} is {strays[-1]:.3f} mm off")
    print(f"{len(strays)} read, within {max(strays):.4f} mm; {refused} refused.")
    return bool(max(strays) > ALLOWED)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
