"""The company's own title block and logo, as marks."""

from dataclasses import dataclass

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.marks import Box, Label, SimpleMark


@dataclass(frozen=True)
class Placeholder:
    """A field of a template. `label` says how a value is lettered there, and `cell` is the free room around it.

    `field` names the value that we fill in, such as "TITLE". It is None for an attribute that we do not know.
    `own` holds the lines of the template's own text.
    """

    tag: str
    field: str | None
    label: Label
    own: tuple[Label, ...]
    cell: Box


@dataclass(frozen=True)
class Surround:
    """What a template draws around its title block, if it is a whole sheet. All is measured from the paper's corner.

    `frame` is the inside of the frame, and `taken` holds what else stands in it.
    """

    paper: str
    size: Vec2
    marks: tuple[SimpleMark, ...]
    placeholders: tuple[Placeholder, ...]
    frame: Box
    taken: tuple[Box, ...]


@dataclass(frozen=True)
class Template:
    """A title block that fills `box`, and the rest of its sheet if the template has one."""

    marks: tuple[SimpleMark, ...]
    placeholders: tuple[Placeholder, ...]
    box: Box
    surround: Surround | None = None

    @property
    def text(self) -> str:
        """All that the template itself letters."""
        parts = (self, self.surround) if self.surround else (self,)
        fixed = [mark.text for part in parts for mark in part.marks if isinstance(mark, Label)]
        kept = [each for part in parts for each in part.placeholders if each.field in (None, "COMPANY")]
        return " ".join([*fixed, *(line.text for each in kept for line in each.own)])

    def has(self, field: str, anywhere: bool = False) -> bool:
        """Tell whether the title block has a field, or whether it is `anywhere` on the sheet."""
        around = self.surround.placeholders if anywhere and self.surround else ()
        return any(each.field == field for each in (*self.placeholders, *around))


@dataclass(frozen=True)
class Stationery:
    """What the designer gave for every sheet. The `warnings` say what of it cannot be shown."""

    template: Template | None = None
    logo: tuple[SimpleMark, ...] = ()
    warnings: tuple[str, ...] = ()
