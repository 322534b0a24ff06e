"""The forming data of each mirror sheet, as tables for a spreadsheet."""

from pathlib import Path

from cq_reflector.geometry.export.spreadsheet import write_table
from cq_reflector.geometry.model.part import Assembly, Bend


def write_forming(assembly: Assembly, folder: Path) -> list[Path]:
    """Write each mirror sheet's press-brake table as PART.csv, and its basic coordinates as PART-profile.csv."""
    paths = []
    for part in assembly.parts:
        if part.forming:
            brake = [
                (number, bend.start[1], abs(bend.angle), 180 - abs(bend.angle), _side(bend), bend.radius)
                for number, bend in enumerate(part.forming.brake, 1)
            ]
            header = ("bend", "from_edge_a_mm", "angle_deg", "included_angle_deg", "towards", "inside_radius_mm")
            paths.append(write_table(folder / f"{part.name}.csv", header, brake))
            points = [(number, u, v) for number, (u, v) in enumerate(part.forming.coordinates, 1)]
            paths.append(write_table(folder / f"{part.name}-profile.csv", ("point", "u_mm", "v_mm"), points))
    return paths


def _side(bend: Bend) -> str:
    return "mirror face" if bend.angle > 0 else "back face"
