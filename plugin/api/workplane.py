"""Workplane methods, which CadQuery gets only when `register` is called."""

from collections.abc import Callable

import cadquery as cq
from cadquery.cq import CombineMode

from cq_reflector.api.solids import make_body, make_emitter_mount, make_grate, make_reflector
from cq_reflector.design.design import Design
from cq_reflector.editor import keeping_libraries

Maker = Callable[[Design | None], cq.Workplane]


@keeping_libraries()
def register() -> None:
    """Add `reflector`, `body`, `grate` and `emitter_mount` to `cq.Workplane`. Calling it again does no harm."""
    for make in (make_reflector, make_body, make_grate, make_emitter_mount):
        method = _method(make)
        setattr(cq.Workplane, method.__name__, method)


def _method(make: Maker) -> Callable[..., cq.Workplane]:
    def method(
        self: cq.Workplane, design: Design | None = None, combine: CombineMode = True, clean: bool = True
    ) -> cq.Workplane:
        """The middle of the lamp goes to each point on the stack, with the lamp along the workplane's X axis.

        `combine` is True or "a" to fuse with the solid that is there, "cut" or "s" to cut it, False to keep apart.
        """
        return self.eachpoint(make(design), useLocalCoordinates=True, combine=combine, clean=clean)

    method.__name__ = make.__name__.removeprefix("make_")
    method.__qualname__ = f"Workplane.{method.__name__}"
    method.__doc__ = f"{make.__doc__}\n\n{method.__doc__}"
    return method
