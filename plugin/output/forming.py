"""Writes the forming tools. This module needs CadQuery."""

from pathlib import Path

from cq_reflector.drawings.writers.cut_files import write_cut_file
from cq_reflector.errors import warn
from cq_reflector.geometry.export.spreadsheet import write_table
from cq_reflector.geometry.export.step import write_part
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.geometry.tool.stack import plate_patterns, tool_part
from cq_reflector.geometry.tool.tool import tools_of
from cq_reflector.solver.forming.parameters import FormingTable

DECIMALS = 7
"""A curvature is found from three near points, which takes many more digits than a place does."""


def write_tools(assembly: Assembly, forming: FormingTable, folder: Path) -> None:
    """Write the face, the solid, the plates and the blank of each sheet's tool. One that has no form gets its face."""
    for tool in tools_of(assembly, forming):
        name = tool.sheet.name
        write_table(folder / f"{tool.name}.csv", ("y_mm", "z_mm"), tool.face.tolist(), DECIMALS)
        if not tool.forms:
            warn([f"There is no forming tool for {name}, but only the curve of its face. {tool.refusal()}"])
            continue
        write_part(tool_part(tool), assembly.tolerances, folder / f"{tool.name}.step")
        write_cut_file(plate_patterns(tool), folder / f"{tool.name}.dxf")
        write_cut_file([tool.blank], folder / f"{name}-blank.dxf")
