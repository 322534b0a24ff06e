"""A sheet as DXF: the views at true size in model space, the frame scaled to suit, and a layout that prints it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.document import Drawing as Document
from ezdxf.layouts import BaseLayout
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import LARGE
from cq_reflector.drawings.marks.marks import (
    ARROW_LENGTH,
    HATCH_PITCH,
    ORIGIN,
    Arc,
    Area,
    Field,
    Group,
    Label,
    Mark,
    Page,
    Pen,
    SizeMark,
    Stroke,
)
from cq_reflector.drawings.writers.cad_text import TEXT_GAP, caret_kept, dimension_text, librecad_shift, literal_pieces
from cq_reflector.drawings.writers.document import new_document, save
from cq_reflector.solver.arrays import Array

APPLICATION = "CQ_REFLECTOR"
# LibreCAD shows Cyrillic only with a style and a font of this name.
TEXT_STYLE = "unicode"
DIMENSION_STYLE = "Sheet"
NUMERO, LIBRECAD_NUMERO = "№", "N°"
"""LibreCAD's font lacks the first. A text with it is an attribute, so that LibreCAD can show a copy with the second."""
_DIMENSION_TYPES = {"linear": 0, "diameter": 3, "radius": 4}
_OWN_BLOCK, _TEXT_PLACED = 32, 128


def write_dxf(page: Page, path: Path) -> Path:
    return save(to_dxf(page), path)


def to_dxf(page: Page) -> Document:
    document = _empty_sheet(page)
    _Target(document, document.modelspace(), 1 / page.scale).add(Group(page.marks))
    return document


def _empty_sheet(page: Page) -> Document:
    document = new_document()
    for pen in Pen:
        weight = round(pen.width * 100)
        layer = document.layers.add(pen.name, color=pen.colour, linetype=pen.line_type, lineweight=weight)
        layer.description = pen.description
    document.styles.add(TEXT_STYLE, font=TEXT_STYLE)
    document.appids.add(APPLICATION)
    _add_dimension_style(document, page)
    _set_up_printing(document, page)
    return document


def _add_dimension_style(document: Document, page: Page) -> None:
    sizes = {
        "dimscale": 1 / page.scale,
        "dimtxt": LARGE,
        "dimasz": ARROW_LENGTH,
        "dimgap": TEXT_GAP,
        "dimexe": 2,
        "dimexo": 0,
    }
    text = {"dimtxsty": TEXT_STYLE, "dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimtofl": 1, "dimtmove": 0}
    numbers = {"dimlfac": 1, "dimlunit": 2, "dimdec": 2, "dimzin": 8, "dimdsep": ord(page.decimal_sign)}
    # LibreCAD reads the header, not the style.
    document.dimstyles.new(DIMENSION_STYLE, dxfattribs=sizes | text | numbers).copy_to_header(document)


def _set_up_printing(document: Document, page: Page) -> None:
    paper, extent = page.size, page.size / page.scale
    document.layouts.rename("Layout1", "Sheet")
    layout = document.paperspace("Sheet")
    layout.page_setup(size=(paper.x, paper.y), margins=(0, 0, 0, 0), units="mm", scale=(1, 1), name=page.paper)
    viewport = layout.add_viewport(paper / 2, (paper.x, paper.y), extent / 2, extent.y, status=2)
    viewport.dxf.layer = "Defpoints"
    model = document.modelspace()
    model.dxf.update(
        {
            "paper_size": layout.dxf.paper_size,
            "paper_width": paper.x,
            "paper_height": paper.y,
            "plot_paper_units": 1,
            "plot_type": 2,
            "scale_numerator": 1,
            "scale_denominator": 1 / page.scale,
        }
        | dict.fromkeys(("left_margin", "right_margin", "top_margin", "bottom_margin"), 0)
    )
    model.use_standard_scale(False)
    model.reset_extents((0, 0, 0), extent.vec3)
    model.reset_limits((0, 0), extent)
    document.set_modelspace_vport(extent.y * 1.05, extent / 2)
    settings = {"$LTSCALE": 1 / page.scale, "$PSLTSCALE": 0, "$LWDISPLAY": 1, "$PSVPSCALE": page.scale}
    for name, value in (settings | {"$TEXTSTYLE": TEXT_STYLE, "$PLIMMAX": tuple(paper)}).items():
        document.header[name] = value


@dataclass(frozen=True)
class _Target:
    """Model space or a block, with the step and the factor that take marks there from the paper."""

    document: Document
    layout: BaseLayout
    factor: float
    step: Vec2 = ORIGIN

    def add(self, mark: Mark) -> None:
        match mark:
            case Stroke():
                self._stroke(mark)
            case Arc():
                self._arc(mark)
            case Area():
                self._area(mark)
            case Label() if NUMERO in mark.text:
                self._block(Group([Field("TEXT", mark)], block="NUMERO"))
            case Label():
                for piece in literal_pieces(mark):
                    self.layout.add_text(piece.text, dxfattribs=self._text_attributes(piece))
            case Field():
                self._field(mark)
            case SizeMark():
                self._dimension(mark)
            case Group(block=None):
                inner = replace(self, step=self.step + mark.at)
                for member in mark.marks:
                    inner.add(member)
            case Group():
                self._block(mark)

    def _point(self, point: Vec2) -> Vec2:
        return (point + self.step) * self.factor

    def _points(self, points: Array) -> list[list[float]]:
        return ((points + (self.step.x, self.step.y)) * self.factor).round(5).tolist()  # noqa: RUF005

    def _stroke(self, mark: Stroke) -> None:
        points, layer = self._points(mark.points), {"layer": mark.pen.name}
        if len(points) == 2:
            self.layout.add_line(points[0], points[1], dxfattribs=layer)
        else:
            closed = points[0] == points[-1]
            self.layout.add_lwpolyline(points[:-1] if closed else points, "xy", close=closed, dxfattribs=layer)

    def _arc(self, mark: Arc) -> None:
        centre, radius, layer = self._point(mark.centre), mark.radius * self.factor, {"layer": mark.pen.name}
        if mark.sweep >= 360:
            self.layout.add_circle(centre, radius, dxfattribs=layer)
        else:
            self.layout.add_arc(centre, radius, mark.start, mark.start + mark.sweep, dxfattribs=layer)

    def _area(self, mark: Area) -> None:
        rings, layer = [self._points(ring) for ring in mark.rings], {"layer": mark.pen.name}
        if len(rings) == 1 and len(rings[0]) == 3:
            self.layout.add_solid(rings[0], dxfattribs=layer)
            return
        hatch = self.layout.add_hatch(ezdxf.const.BYLAYER, dxfattribs=layer)
        if mark.hatch is not None:
            scale = HATCH_PITCH / 3.175 * self.factor
            hatch.set_pattern_fill("ANSI31", color=ezdxf.const.BYLAYER, angle=mark.hatch - 45, scale=scale)
        for index, ring in enumerate(rings):
            hatch.paths.add_polyline_path(map(tuple, ring), flags=int(index == 0))

    def _text_attributes(self, label: Label) -> dict[str, Any]:
        at = self._point(label.at)
        return {
            "layer": label.pen.name,
            "style": TEXT_STYLE,
            "height": label.height * self.factor,
            "width": label.width_factor,
            "rotation": label.angle,
            "insert": at,
        } | ({"halign": round(label.align * 2), "align_point": at} if label.align else {})

    def _field(self, field: Field) -> None:
        """LibreCAD draws no attributes but draws invisible text, so the block also holds an invisible copy of each.

        A value that could be read as a code is the other way round: its attribute is hidden and the copy shows.
        """
        label, pieces = field.label, literal_pieces(field.label)
        attributes = self._text_attributes(label) | {"flags": int(pieces != [label]), "prompt": field.tag.capitalize()}
        self.layout.add_attdef(field.tag, attributes.pop("insert"), caret_kept(label.text), dxfattribs=attributes)
        for piece in pieces if label.text else ():
            hidden = {"invisible": int(pieces == [label])}
            text = piece.text.replace(NUMERO, LIBRECAD_NUMERO) if pieces == [label] else piece.text
            self.layout.add_text(text, dxfattribs=self._text_attributes(piece) | hidden)

    def _block(self, group: Group) -> None:
        name, count = str(group.block), 1
        while name in self.document.blocks:
            count += 1
            name = f"{group.block}_{count}"
        inner = replace(self, layout=self.document.blocks.new(name), step=ORIGIN)
        for mark in group.marks:
            inner.add(mark)
        fields = [mark for mark in group.marks if isinstance(mark, Field)]
        layer = Pen.BORDER if fields else Pen.SYMBOLS
        reference = self.layout.add_blockref(name, self._point(group.at), dxfattribs={"layer": layer.name})
        placed = replace(self, step=self.step + group.at)
        for field in fields:
            attributes = placed._text_attributes(field.label) | {
                "flags": int(literal_pieces(field.label) != [field.label])
            }
            reference.add_attrib(field.tag, caret_kept(field.label.text), attributes.pop("insert"), attributes)

    def _dimension(self, size: SizeMark) -> None:
        """LibreCAD adds no Ø or R, and knows one scale a file: where that matters, the number is written out."""
        block = self.document.blocks.new_anonymous_block("D")
        replace(self, layout=block).add(Group(size.lines))
        place, layer = self._point(size.place), Pen.DIMENSIONS.name
        lettering = {"style": TEXT_STYLE, "char_height": LARGE * self.factor, "attachment_point": 5}
        block.add_mtext(
            dimension_text(size.wording, size.wording.number),
            dxfattribs={"layer": layer, "insert": place, "rotation": size.labels[0].angle} | lettering,
        )
        # Other programs draw the block, and without the flag they place the text anew when the dimension is edited.
        shift = librecad_shift(size)
        enlargement = size.scale * self.factor
        to_scale = abs(enlargement - 1) < 1e-9
        start, end = self._point(size.start), self._point(size.end)
        points: dict[str, Any] = {"defpoint": start, "defpoint4": end}
        if size.kind == "linear":
            points = {"defpoint": self._point(size.through), "defpoint2": start, "defpoint3": end, "angle": size.angle}
        entity: Any = self.layout.new_entity(
            "DIMENSION",
            {
                "layer": layer,
                "dimstyle": DIMENSION_STYLE,
                "geometry": block.name,
                "dimtype": _DIMENSION_TYPES[size.kind] | _OWN_BLOCK | (_TEXT_PLACED if shift.is_null else 0),
                "text_midpoint": self._point(size.place - shift),
                "text": dimension_text(
                    size.wording, "<>" if to_scale and size.kind == "linear" else size.wording.number
                ),
            }
            | points,
        )
        if not to_scale:
            override = entity.override()
            override["dimlfac"] = 1 / enlargement
            override.commit()
        entity.set_xdata(APPLICATION, [(1000, size.name)])
