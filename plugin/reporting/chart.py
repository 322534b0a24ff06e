"""A line chart as plain data, so that a section of the report can ask for one without a plotting library."""

from dataclasses import dataclass
from typing import Literal

from cq_reflector.solver.arrays import Array

INK, HOT, COOL, GREY, FOOD = "#22262b", "#d9541e", "#1f6fb2", "#8a9099", "#c9a08a"


@dataclass(frozen=True, eq=False)
class ChartLine:
    """One line of a chart, with its name for the legend."""

    label: str
    x: Array
    y: Array
    colour: str = INK
    style: Literal["solid", "dashed", "dotted"] = "solid"


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines over common axes. Each label names its quantity and its unit."""

    x_label: str
    y_label: str
    lines: tuple[ChartLine, ...]
