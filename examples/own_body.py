"""Your own body and grate: larger overall sizes, another grate, and two holes in the back cover."""

import cq_reflector as cqr

product_width = 100

design = cqr.Design.preset("tailored").replace(
    product={"width": product_width},
    housing={"length": 540, "width": 280, "height": 230},
    grate={"pitch": 15, "wire": 4},
    # Each hole goes into the flat face of the part that is nearest to the point `at`.
    cutouts=[
        {"part": "back-cover", "at": (40, 140, -40), "diameter": 8},
        {"part": "back-cover", "at": (-40, 140, -40), "size": (30, 12)},
    ],
)
result = cqr.make_assembly(design)

if "show_object" in globals():
    show_object(result, name="grill")
else:
    print(f"Wrote {len(cqr.export(design, 'own_body'))} files to own_body")
