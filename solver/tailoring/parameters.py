"""A tailored mirror as the design file stores it."""

from dataclasses import dataclass, field

from cq_reflector.solver.keys import Table, key


@dataclass(frozen=True, kw_only=True)
class StoredFace(Table):
    """The mirror face of one sheet, as a clamped B-spline in the section."""

    table = "tailored.sheets"
    name: str = key("", "The name of the sheet")
    knots: tuple[float, ...] = key((), "The spline's knots, mm along the face")
    points: tuple[tuple[float, float], ...] = key((), "The spline's control points, as [Y, Z] in mm")


@dataclass(frozen=True, kw_only=True)
class Tailored(Table):
    """A build writes this table, so that the same curve comes back on any machine and in any later release."""

    table = "tailored"
    sheets: tuple[StoredFace, ...] = key((), "The mirror face of each sheet, as a spline; a build writes it")
    checksum: str = key("", "A digest of these tables, which shows whether they were edited; a build writes it")
    shaped_by: dict[str, str] = field(
        default_factory=dict,
        hash=False,
        metadata={"doc": "The keys that shaped these faces, with their values; a build writes it"},
    )
