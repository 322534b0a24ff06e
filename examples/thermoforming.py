"""A thermoforming heater: four sheathed elements warm a polystyrene sheet. The report gives the time that it takes."""

import cq_reflector as cqr

sheet_size = 300
sheet_thickness = 1
forming_temperature = 140

design = cqr.Design(
    housing={"kind": "heater"},
    product={"shape": "flat", "width": sheet_size, "length": sheet_size, "height": sheet_thickness},
    lamp={"kind": "sheathed", "count": 4},
    reflector={"method": "tailored", "material": "aluminium"},
    workpiece={"density": 1050, "specific_heat": 1300, "conductivity": 0.17, "target_temperature": forming_temperature},
    drawing={"title": "Thermoforming heater"},
)
result = cqr.make_assembly(design)

if "show_object" in globals():
    show_object(result, name="thermoforming")
else:
    print(f"Wrote {len(cqr.export(design, 'thermoforming'))} files to thermoforming")
