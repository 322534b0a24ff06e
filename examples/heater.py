"""A heater for your own machine: the cassette alone, with mounting holes. Here it warms a plastic sheet."""

import cq_reflector as cqr

product_width = 100
sheet_thickness = 3
lamp_height = 90

design = cqr.Design.preset("tailored").replace(
    housing={"kind": "heater"},
    product={"shape": "flat", "width": product_width, "height": sheet_thickness},
    lamp={"height": lamp_height},
)
result = cqr.make_assembly(design)

if "show_object" in globals():
    show_object(result, name="heater")
else:
    print(f"Wrote {len(cqr.export(design, 'heater'))} files to heater")
