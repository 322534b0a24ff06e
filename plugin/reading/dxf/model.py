"""Walks through the model of a DXF file and its blocks, and finds each entity's place, layer and visibility."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product

import numpy as np
from scipy.spatial.transform import Rotation

from cq_reflector.reading.dxf.entities import own_axes
from cq_reflector.reading.dxf.records import FileContent, Record
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

MAX_ENTITIES = 20_000
DEEPEST_BLOCK = 32
_FROZEN = 1
_UNBROKEN = ("", "CONTINUOUS", "SOLID", "BYLAYER", "BYBLOCK")
_NEVER_PLOTTED = "DEFPOINTS"


@dataclass(frozen=True, eq=False)
class PlacedEntity:
    """An entity where the model shows it. `matrix` leads from its block's coordinates to the model's."""

    record: Record
    matrix: Array = field(default_factory=lambda: np.eye(4))
    layer: str = "0"
    line_type: str = ""
    is_hidden: bool = False
    is_dashed: bool = False


def placed_entities(source: str, content: FileContent) -> list[PlacedEntity]:
    """Return every entity of the model. A reference to a block gives that block's entities in its place."""
    model = Record("MODEL", source, "ascii", children=[each for each in content.entities if not each.flags(67)])
    check_size(source, content, [model])
    return list(_within(content, PlacedEntity(model)))


def check_size(source: str, content: FileContent, holders: Iterable[Record]) -> None:
    """Refuse a file if one of the `holders` has too many entities, with every copy of every block counted."""

    @cache
    def count(holder: Record, depth: int) -> int:
        if depth > DEEPEST_BLOCK:
            raise holder.damaged(f"it holds itself, or lies over {DEEPEST_BLOCK} blocks deep")
        total = 0
        for record in holder.children:
            if block := _block_of(content, record):
                total += max(record.flags(70), 1) * max(record.flags(71), 1) * (1 + count(block, depth + 1))
            else:
                total += 1
        return total

    if any(count(holder, 0) > MAX_ENTITIES for holder in holders):
        remedy = f"Keep only what is needed, in {MAX_ENTITIES} or fewer. Each copy of a block counts"
        raise DesignError(source, "there are too many entities", remedy)


def _block_of(content: FileContent, record: Record) -> Record | None:
    return content.blocks.get(record.text(2).upper()) if record.kind == "INSERT" else None


def _within(content: FileContent, holder: PlacedEntity) -> Iterator[PlacedEntity]:
    for record in holder.record.children:
        entity = _styled(content, record, holder)
        block = _block_of(content, record)
        if block is None or not block.children:
            yield entity
            continue
        for matrix in _insertions(record, block):
            yield from _within(content, replace(entity, record=block, matrix=matrix @ holder.matrix))


def _styled(content: FileContent, record: Record, holder: PlacedEntity) -> PlacedEntity:
    """In a block, an entity on layer 0 takes the layer of the reference, and may take its line type too."""
    name = record.text(8) or "0"
    name = holder.layer if name == "0" else name
    layer = content.layers.get(name.upper(), Record("LAYER", record.where, record.encoding))
    line_type = record.text(6, "BYLAYER").upper()
    line_type = {"BYLAYER": layer.text(6).upper(), "BYBLOCK": holder.line_type}.get(line_type, line_type)
    pattern = content.line_types.get(line_type)
    is_dashed = line_type not in _UNBROKEN and (pattern is None or bool((pattern.numbers(49) < 0).any()))
    # A layer that is off hides its own entities, but not the entities of other layers in a block that lies on it.
    is_off = layer.number(62, 1) < 0 and not _block_of(content, record)
    is_hidden = holder.is_hidden or is_off or bool(layer.flags() & _FROZEN) or bool(record.flags(60))
    return PlacedEntity(record, holder.matrix, name, line_type, is_hidden, is_dashed or name.upper() == _NEVER_PLOTTED)


def _insertions(record: Record, block: Record) -> Iterator[Array]:
    """Yield the matrix of each copy of a block. One reference may place it in rows and columns."""
    scales = [record.number(code, 1.0) for code in (41, 42, 43)]
    if 0 in scales[:2]:
        raise record.damaged("its scale is zero")
    turn = Rotation.from_euler("z", record.number(50, 0.0), degrees=True).as_matrix().T
    linear = np.diag([*scales[:2], scales[2] or 1.0]) @ turn
    base, spacing = _optional_point(block), np.array([record.number(44, 0.0), record.number(45, 0.0), 0])
    columns, rows = (max(record.flags(code), 1) for code in (70, 71))
    for column, row in product(range(columns if spacing[0] else 1), range(rows if spacing[1] else 1)):
        matrix = np.eye(4)
        matrix[:3, :3] = linear
        matrix[3, :3] = _optional_point(record) - base @ linear + (spacing * (column, row, 0)) @ turn
        yield matrix @ own_axes(record)


def _optional_point(record: Record) -> Array:
    return record.point(10) if record.has(10) else np.zeros(3)
