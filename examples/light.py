"""See the light. The product is blue where it gets too little, yellow where it is right, and red where it gets too much."""

import cq_reflector as cqr

product_width = 100
ray_count = 60
# With "tailored", the blue strip on the crown goes away.
method = "analytic"

design = cqr.Design(product={"width": product_width}, reflector={"method": method})
light = cqr.trace(design)
print(f"{light.mean:.1f} kW/m2, uneven by {light.around:.0%} around")
result = cqr.make_light(light, rays=int(ray_count))

if "show_object" in globals():
    show_object(result, name="light")
else:
    result.export("light.step")
    print("Wrote light.step")
