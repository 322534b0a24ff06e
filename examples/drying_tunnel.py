"""A drying tunnel: four gold-coated lamps heat painted steel on a belt. The report gives the speed of the belt."""

import cq_reflector as cqr

belt_width = 250
zone_length = 440
paint_temperature = 120

design = cqr.Design(
    housing={"kind": "heater"},
    product={"shape": "flat", "width": zone_length, "length": belt_width, "height": 0.8},
    lamp={"model": "sk15-350", "coating": "gold", "count": 4},
    workpiece={"density": 7850, "specific_heat": 480, "conductivity": 50, "target_temperature": paint_temperature},
    belt={},
    drawing={"title": "Drying tunnel"},
)
result = cqr.make_assembly(design)

if "show_object" in globals():
    show_object(result, name="drying_tunnel")
else:
    print(f"Wrote {len(cqr.export(design, 'drying_tunnel'))} files to drying_tunnel")
