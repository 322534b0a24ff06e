"""The signed deviations of an inspected part, as a table and as a plot. Each is positive towards the lamp."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cq_reflector.geometry.export.spreadsheet import write_table
from cq_reflector.reporting.chart import COOL, GREY, HOT
from cq_reflector.reporting.pictures.plot import Plot, padded
from cq_reflector.solver.arrays import running_sum
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.inspection.inspection import Inspection

COLUMNS = ("point", "sheet", "arc_mm", "along_mm", "y_mm", "z_mm", "deviation_mm")
PLOT_MARK = "<!-- Deviations from cq-reflector inspect -->"
DECIMALS = 4

Name = str | os.PathLike[str] | None


@dataclass(frozen=True)
class DeviationFile:
    """A file that the user has asked for. It replaces only a file that begins with its own `first_line`."""

    path: Path
    suffix: str
    first_line: str
    writer: Callable[[Inspection, Path], object]

    def check(self) -> None:
        if self.path.suffix.lower() != self.suffix:
            remedy = f"Give a name such as deviations{self.suffix}"
            raise DesignError(str(self.path), f"this is not the name of a {self.suffix} file", remedy)
        if os.path.lexists(self.path) and not self._is_ours():
            raise DesignError(str(self.path), "this file exists, and `inspect` did not write it", "Give another name")

    def write(self, inspection: Inspection) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.writer(inspection, self.path)
        except OSError as error:
            cause = f"it cannot be written ({error.strerror})"
            raise DesignError(str(self.path), cause, "Choose another place") from None

    def _is_ours(self) -> bool:
        try:
            with self.path.open(encoding="utf-8-sig", errors="replace") as file:
                return file.readline(2 * len(self.first_line)).strip() == self.first_line
        except OSError:
            return False


def deviation_files(table: Name, plot: Name) -> list[DeviationFile]:
    """Return the files to write. A name that will not do is refused here, before the long work."""
    kinds = ((table, ".csv", ",".join(COLUMNS), _write_table), (plot, ".svg", PLOT_MARK, _write_plot))
    files = [DeviationFile(Path(name), suffix, line, writer) for name, suffix, line, writer in kinds if name]
    for file in files:
        file.check()
    return files


def deviation_plot(inspection: Inspection) -> str:
    """Give the deviations over the arc as SVG, between the limits of the zone. Several sheets follow each other."""
    places, half = inspection.places, inspection.tolerance / 2
    starts = running_sum(np.array([places.stations[places.sheets == n].max() for n in range(len(inspection.sheets))]))
    points = np.column_stack([starts[places.sheets] + places.stations, inspection.deviations])
    heights = padded(np.append(inspection.deviations, [-half, half]), 0.1)
    meaning = "Unexplained" if inspection.free else "Deviation"
    plot = Plot("Arc from edge A, mm", f"{meaning}, mm towards the lamp", (0, starts[-1]), heights)
    for level in (-half, half):
        plot.line(np.array([(0, level), (starts[-1], level)]), HOT, style="dashed", label="profile zone")
    for start in starts[1:-1]:
        plot.line(np.column_stack([(start, start), heights]), GREY, style="dotted", label="next sheet")
    plot.dots(points, COOL, "measured")
    return plot.svg()


def _write_plot(inspection: Inspection, path: Path) -> None:
    on_white = deviation_plot(inspection).replace("<svg ", '<svg style="background: white" ', 1)
    path.write_text(f"{PLOT_MARK}\n{on_white}\n", encoding="utf-8")


def _write_table(inspection: Inspection, path: Path) -> None:
    """Write a row for each point that was judged. `point` is its number in the measurement, from 1."""
    places = inspection.places
    numbers = np.delete(np.arange(len(places.points) + len(inspection.strays)), list(inspection.strays)) + 1
    values = np.column_stack([places.stations, places.along, places.points, inspection.deviations]).tolist()
    names = [inspection.sheets[index] for index in places.sheets]
    rows = ((number, name, *row) for number, name, row in zip(numbers.tolist(), names, values, strict=True))
    write_table(path, COLUMNS, rows, DECIMALS)
