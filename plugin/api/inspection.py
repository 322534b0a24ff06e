"""The public function that judges a made mirror. It loads no CadQuery."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from cq_reflector.cache.profiles import Progress, shared_profile
from cq_reflector.design.design import Design, given_design
from cq_reflector.editor import keeping_libraries
from cq_reflector.solver.errors import DesignError

if TYPE_CHECKING:
    from cq_reflector.solver.inspection.inspection import Inspection


@keeping_libraries()
def inspect(
    points: str | os.PathLike[str] | ArrayLike,
    design: Design | None = None,
    *,
    probe: float = 0.0,
    columns: str | Sequence[str] | None = None,
    free: bool = False,
    table: str | os.PathLike[str] | None = None,
    plot: str | os.PathLike[str] | None = None,
    progress: Progress = None,
) -> "Inspection":
    """Judge a made mirror from points that were measured on its face, and trace the flux that it will give.

    `points` is a file or an array, in mm. If they are the centres of a probe's ball, give its diameter as `probe`.
    `columns` names the columns of a table that hold the measured coordinates. A `free` part is out of its slots, and
    the result gives its `yield_strength`. The signed deviations go into the CSV file `table` and the SVG file `plot`.
    """
    from cq_reflector.reading.measurement import read_measurement
    from cq_reflector.reporting.inspection import deviation_files
    from cq_reflector.solver.heat.ribs import middle_ribs
    from cq_reflector.solver.inspection.inspection import KEY, inspect_points

    design, measured, files = given_design(design), read_measurement(points, columns), deviation_files(table, plot)
    profile = shared_profile(design, progress)
    if progress:
        progress("Fitting the points and tracing", 0)
    try:
        found = inspect_points(
            profile,
            measured.points,
            design.tolerances,
            design.tracing,
            probe,
            is_scan=measured.is_scan,
            grate=design.grate,
            formed_for=design.forming.stock(profile.reflector) if free else None,
            ribs=middle_ribs(profile) if free else 0,
        )
    except DesignError as error:
        if error.key == KEY and isinstance(points, str | os.PathLike):
            raise DesignError(str(points), error.cause, error.remedy) from None
        raise
    for file in files:
        file.write(found)
    return replace(found, notes=(*measured.notes, *found.notes))
