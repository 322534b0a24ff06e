"""Drawings with your company's title block and logo. Run this one as plain Python.

You will normally save both DXF files from your CAD program. Here ezdxf draws two small ones to stand in for them.
"""

import ezdxf

import cq_reflector as cqr

# The title block, in mm. Each cell holds an attribute definition, whose tag says what is filled in there.
# A plain text such as <Title> does the same, if your CAD program has no attributes.
template = ezdxf.new(units=ezdxf.units.MM)
block = template.modelspace()
cells = {
    "TITLE": (50, 24, 130),
    "LOGO": (0, 24, 50),
    "COMPANY": (0, 12, 50),
    "MATERIAL": (50, 12, 130),
    "DRAWN_BY": (0, 0, 50),
    "NUMBER": (50, 0, 80),
    "SCALE": (130, 0, 25),
    "SHEET": (155, 0, 25),
}
for tag, (left, bottom, width) in cells.items():
    corners = [(left, bottom), (left + width, bottom), (left + width, bottom + 12), (left, bottom + 12)]
    block.add_lwpolyline(corners, close=True)
    if tag != "LOGO":
        block.add_text(tag.replace("_", " ").capitalize(), height=1.8).set_placement((left + 1.5, bottom + 9))
    block.add_attdef(tag, (left + 2, bottom + 2.5), height=3.5)
template.saveas("frame.dxf")

# The logo may have any size, because it is scaled to fit its cell.
logo = ezdxf.new(units=ezdxf.units.MM)
logo.modelspace().add_arc((0, 0), 10, 0, 180)
logo.modelspace().add_circle((0, 4), 2)
logo.saveas("logo.dxf")

design = cqr.Design(
    housing={"kind": "heater"},
    drawing={"template": "frame.dxf", "logo": "logo.dxf", "title": "Sheet heater", "company": "Example Works"},
)
print(f"Wrote {len(cqr.export(design, 'company_sheets', only='drawings'))} files to company_sheets")
