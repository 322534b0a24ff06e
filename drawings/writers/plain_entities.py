"""Lines, arcs and texts, written straight as DXF text.

They are nine tenths of a sheet's entities, and making an ezdxf object of each takes ten times as long as this does.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ezdxf.layouts import BaseLayout

Point = Sequence[float]


class PlainEntities:
    """Stands in for model space or a block. It keeps the plain entities for itself, and passes on everything else."""

    def __init__(self, space: BaseLayout) -> None:
        self._space = space
        self._handles = space.doc.entitydb.handles
        self._owner = space.layout_key
        self._records: list[str] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._space, name)

    @property
    def text(self) -> str:
        """The records, as they stand in the file."""
        return "".join(self._records)

    def add_line(self, start: Point, end: Point, dxfattribs: Mapping[str, Any]) -> None:
        self._add("LINE", dxfattribs, f"100\nAcDbLine\n{_point(0, start)}{_point(1, end)}")

    def add_lwpolyline(self, points: Sequence[Point], layout: str, close: bool, dxfattribs: Mapping[str, Any]) -> None:
        assert layout == "xy", "Only straight segments are written here"
        vertices = "".join([f" 10\n{x}\n 20\n{y}\n" for x, y in points])
        self._add("LWPOLYLINE", dxfattribs, f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{close:d}\n{vertices}")

    def add_circle(self, centre: Point, radius: float, dxfattribs: Mapping[str, Any]) -> None:
        self._add("CIRCLE", dxfattribs, f"100\nAcDbCircle\n{_point(0, centre)} 40\n{radius}\n")

    def add_arc(self, centre: Point, radius: float, start: float, end: float, dxfattribs: Mapping[str, Any]) -> None:
        circle = f"100\nAcDbCircle\n{_point(0, centre)} 40\n{radius}\n"
        self._add("ARC", dxfattribs, f"{circle}100\nAcDbArc\n 50\n{start}\n 51\n{end}\n")

    def add_solid(self, corners: Sequence[Point], dxfattribs: Mapping[str, Any]) -> None:
        """A triangle repeats its last corner."""
        points = "".join(_point(number, corner) for number, corner in enumerate([*corners, corners[-1]][:4]))
        self._add("SOLID", dxfattribs, f"100\nAcDbTrace\n{points}")

    def add_text(self, text: str, dxfattribs: Mapping[str, Any]) -> None:
        values = dxfattribs
        body = (
            f"100\nAcDbText\n{_point(0, values['insert'])} 40\n{values['height']}\n  1\n{text}\n"
            f" 50\n{values['rotation']}\n 41\n{values['width']}\n  7\n{values['style']}\n"
        )
        if "halign" in values:
            body += f" 72\n{values['halign']}\n{_point(1, values['align_point'])}"
        self._add("TEXT", values, f"{body}100\nAcDbText\n")

    def _add(self, kind: str, values: Mapping[str, Any], body: str) -> None:
        head = (
            f"  0\n{kind}\n  5\n{self._handles.next()}\n330\n{self._owner}\n100\nAcDbEntity\n  8\n{values['layer']}\n"
        )
        self._records.append(head + (" 60\n1\n" if values.get("invisible") else "") + body)


def _point(number: int, point: Point) -> str:
    return f" 1{number}\n{point[0]}\n 2{number}\n{point[1]}\n 3{number}\n0.0\n"
