"""How good is the mirror that you already have? This one is a channel with three bends. The lamp is at the origin."""

import cadquery as cq

import cq_reflector as cqr

product_width = 100

# The mirror face, as (Y, Z) in mm. The name of a DXF or CSV file would do in place of the wire.
channel = cq.Workplane("YZ").polyline([(65, -55), (35, 8), (0, 22), (-35, 8), (-65, -55)]).wire().val()

design = cqr.Design(product={"width": product_width})
yours, ours = cqr.trace(design, mirror=channel), cqr.trace(design)
for name, light in (("Your mirror", yours), ("Our analytic mirror", ours)):
    print(f"{name}: {light.mean:.1f} kW/m2, uneven by {light.around:.0%} around")
result = cqr.make_light(yours)

if "show_object" in globals():
    show_object(result, name="own-mirror")
else:
    result.export("own_mirror.step")
    print("Wrote own_mirror.step")
