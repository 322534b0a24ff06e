"""Gives the visible curves of a DXF file as plane polylines in mm."""

from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
from ezdxf.units import METER_FACTOR, M, unit_name

from cq_reflector.reading.curves.curve import (
    MAX_DRAWN_POINTS,
    Curve,
    Formula,
    Linework,
    Remark,
    flattened,
    remarks_at,
    too_many_points,
)
from cq_reflector.reading.dxf.entities import formula_of
from cq_reflector.reading.dxf.model import PlacedEntity, placed_entities
from cq_reflector.reading.dxf.records import read_content
from cq_reflector.reading.planar import plane_axes
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

MAX_SIZE = 2000.0
"""The most that all the curves together may measure across, mm."""
LEAST_SIZE_WITHOUT_UNITS = 20.0
"""A smaller drawing might as well be in inches."""
_LEVEL = 1e-6
"""A curve whose heights differ by less than this is level, mm."""
_NOTES = {"TEXT", "MTEXT", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "TOLERANCE"}
_NOT_DRAWN = {"ATTDEF", "VIEWPORT"}


def read_linework(path: Path, layer: str | None = None) -> Linework:
    """Return the curves of the model, also those within blocks. If a `layer` is named, only its curves count."""
    source, content = str(path), read_content(path)
    entities = placed_entities(source, content)
    with np.errstate(all="ignore"):  # A damaged number may overflow, and the check of the size then refuses it.
        formulas = _formulas(source, entities)
        layers = tuple(dict.fromkeys(entity.layer for entity in formulas))
        chosen = {entity: curve for entity, curve in formulas.items() if _is_on(entity, layer)}
        if layer is not None and not chosen:
            remedy = f"The layers with visible curves are {', '.join(layers[:20])}" if layers else ""
            raise DesignError(source, f'no visible curve is on a layer "{layer[:40]}"', remedy)
        unread = [entity for entity in entities if entity not in formulas and _is_on(entity, layer)]
        if not chosen:
            raise _nothing_drawn(source, unread)
        size = float(np.ptp(np.concatenate([curve.points for curve in chosen.values()]), axis=0).max())
        scale, remarks = _millimetres_per_unit(source, content.units, size)
        scaling = np.diag([scale, scale, scale, 1])
        curves = flattened(source, ((curve.moved(scaling), entity.is_dashed) for entity, curve in chosen.items()))
        points = np.concatenate([curve.points for curve in curves])
        if not np.ptp(points, axis=0).max() <= 2 * MAX_SIZE:
            raise DesignError(source, "one of its curves runs far out of the drawing", "Draw that curve again")
        # Curves that lie level, but at different heights, make one section when they are seen from above.
        is_level = all(np.ptp(curve.points[:, 2]) < _LEVEL for curve in curves) and np.ptp(points[:, 1]) > _LEVEL
        axes = [0, 1] if is_level else plane_axes(source, points)
        others = [curve.points[:, axes] * scale for entity, curve in formulas.items() if entity not in chosen]
        return Linework(
            source,
            [Curve(curve.points[:, axes], curve.is_corner, curve.is_dashed) for curve in curves],
            remarks + _not_read(unread, scale, axes),
            [points for points in others if np.isfinite(points).all()],
            layers,
        )


def _is_on(entity: PlacedEntity, layer: str | None) -> bool:
    return layer is None or entity.layer.casefold() == layer.casefold()


def _formulas(source: str, entities: list[PlacedEntity]) -> dict[PlacedEntity, Formula]:
    """Return the curve of each visible entity that has one, in the model's coordinates."""
    formulas, count, in_own_block = {}, 0, cache(formula_of)
    for entity in entities:
        formula = None if entity.is_hidden else in_own_block(entity.record)
        if formula is not None and len(formula.points) > 1:
            if (count := count + len(formula.points)) > MAX_DRAWN_POINTS:
                raise too_many_points(source)
            formulas[entity] = formula.moved(entity.matrix)
    return formulas


def _nothing_drawn(source: str, unread: list[PlacedEntity]) -> DesignError:
    kinds = sorted({("hidden " if entity.is_hidden else "") + entity.record.kind[:30] for entity in unread})
    held = f", only entities of these kinds: {', '.join(kinds[:8])}" if kinds else ""
    return DesignError(
        source,
        f"there is no outline in its model space{held}",
        "Draw it with visible lines, arcs, ellipses, polylines or splines. Explode a region or a hatch into those",
    )


def _millimetres_per_unit(source: str, units: int, size: float) -> tuple[float, list[Remark]]:
    if units == M and LEAST_SIZE_WITHOUT_UNITS <= size <= MAX_SIZE:
        # Scripts that use ezdxf state metres unless they are told otherwise.
        return 1.0, [Remark(f"It states metres, which would make it {size:.4g} m across, so it is read as millimetres")]
    per_metre = METER_FACTOR[units] if 0 <= units < len(METER_FACTOR) else None
    if per_metre is None and units:
        raise DesignError(source, f"its units are not known ($INSUNITS is {units})", "Save it in mm or in inches")
    if per_metre is None and size < LEAST_SIZE_WITHOUT_UNITS:
        raise DesignError(
            source,
            f"it states no units, and its size of {size:.4g} may be in mm or in inches",
            "Set the drawing's units ($INSUNITS) and save it as DXF 2000 or later, or scale it to mm",
        )
    scale = float(f"{1000 / per_metre:.7g}") if per_metre else 1.0
    if not size * scale <= MAX_SIZE:
        stated = f"in the units that it states ({unit_name(units).lower()}) " if units else ""
        raise DesignError(
            source,
            f"{stated}it is {size * scale:.6g} mm across, and the most is {MAX_SIZE:g}",
            "Correct the drawing's units ($INSUNITS), or keep only the section in it",
        )
    return scale, []


def _not_read(entities: list[PlacedEntity], scale: float, axes: list[int]) -> list[Remark]:
    places: defaultdict[tuple[str, bool], list[Array]] = defaultdict(list)
    for entity in entities:
        kind = entity.record.kind
        if entity.is_hidden:
            what = "Hidden entities are left out"
        elif kind in _NOTES:
            what = "Text and dimensions are left out"
        elif kind == "INSERT":
            what = f'The block "{entity.record.text(2)[:40]}" is left out, because the file does not hold its curves'
        else:
            what = f"Entities of the kind {kind[:30]} are left out, because they are not read as curves"
        if kind not in _NOT_DRAWN:
            places[what, not entity.is_hidden] += [place[axes] * scale for place in _place(entity)]
    return [
        remark
        for (what, is_warning), found in places.items()
        for remark in remarks_at(what, found, is_warning=is_warning) or [Remark(what, (), is_warning)]
    ]


def _place(entity: PlacedEntity) -> list[Array]:
    """Return a point of an entity that is not read, or nothing if it has no sound one."""
    record = entity.record.children[0] if entity.record.children else entity.record
    index = int(record.kind == "HATCH")  # The first point of a hatch gives only its elevation.
    try:
        point = [record.numbers(10)[index], record.numbers(20)[index], record.number(30, 0.0), 1]
    except (DesignError, IndexError):
        return []
    place = np.asarray(point @ entity.matrix)[:3]
    return [place] if np.isfinite(place).all() else []
