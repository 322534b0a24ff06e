"""A heater that must fit a cavity. The solver picks the largest mirror whose whole cassette stays within the limits."""

import cq_reflector as cqr

product_width = 80
cavity_width = 130
cavity_height = 115

design = cqr.Design.preset("tailored").replace(
    housing={"kind": "heater"},
    product={"width": product_width},
    reflector={"max_width": cavity_width, "max_height": cavity_height},
)
result = cqr.make_assembly(design)

if "show_object" in globals():
    show_object(result, name="heater")
else:
    print(f"Wrote {len(cqr.export(design, 'cavity'))} files to cavity")
