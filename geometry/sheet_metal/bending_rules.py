"""What a press brake cannot do. Both limits are the usual workshop rules, counted from where the bend begins."""

import math
from collections.abc import Iterator

import shapely

from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.geometry.sheet_metal.blank import Blank, Fold, Panel, span, trimmed
from cq_reflector.solver.errors import DesignError

LEAST_FLAT = 2.0
"""In thicknesses: the flat that a flange needs to rest on the die, and that keeps a hole from being drawn oval."""
ROUNDING = 1e-6


def check_bends(name: str, blank: Blank) -> None:
    """Refuse a flange too short to bend, and a hole too near a bend."""
    least = LEAST_FLAT * blank.metal.thickness
    for fold in blank.folds:
        for panel in (fold.parent, fold.child):
            flat = _flat_length(panel, fold)
            if flat < least - ROUNDING:
                cause = f"a flange of the {name} is too short to bend: {flat:.2f} mm of it stays flat, not {least:g}"
                raise _refusal(blank, cause, least - flat, bends=len(panel.folds))
    for panel in blank.panels:
        for gap in _hole_gaps(panel):
            if gap < least - ROUNDING:
                cause = f"a hole in the {name} is too near a bend: {gap:.2f} mm from it, not {least:g}"
                raise _refusal(blank, cause, least - gap, bends=1)


def _flat_length(panel: Panel, fold: Fold) -> float:
    """Return the distance from the bend to the panel's far edge, or to the next bend if the panel ends there."""
    opposite = [other for other in panel.folds if other is not fold and _parallel(other, fold)]
    return max(0.0, panel.depth_from(fold).max() - sum(other.setback for other in opposite))


def _parallel(first: Fold, second: Fold) -> bool:
    return bool(abs(first.frame.axes[0] @ second.frame.axes[0]) > 1 - ROUNDING)


def _hole_gaps(panel: Panel) -> Iterator[float]:
    """Yield, for each bend of the panel, how far the nearest hole is from where that bend begins."""
    if not panel.holes:
        return
    holes = [shapely.Polygon(flattened(hole, 0.01)) for hole in panel.holes]
    on_flat = shapely.intersects(shapely.Polygon(trimmed(panel)), holes)
    for fold in panel.folds:
        frame, offset = (fold.child.frame, fold.setback) if panel is fold.child else (fold.frame, -fold.setback)
        line = shapely.LineString(panel.frame.local(frame.point([(station, offset) for station in span(fold)]))[:, :2])
        yield float((shapely.distance(line, holes) * on_flat).min())


def _refusal(blank: Blank, cause: str, missing: float, bends: int) -> DesignError:
    """Return the refusal, with a radius that works. Each 90° bend gives back as much flat as its radius loses."""
    radius = math.floor(10 * (blank.metal.bend_radius - missing / min(bends, 2)) + ROUNDING) / 10
    return DesignError("sheet_metal.bend_radius", cause, f"Give {max(0.3, min(radius, 2)):g}")
