"""See the light on the product.

Blue is too little, and red is too much.
"""

import cq_reflector as cqr

product_width = 100
ray_count = 60
# "tailored" mends the blue strip.
method = "analytic"

design = cqr.Design(
    product={"width": product_width},
    reflector={"method": method},
)
light = cqr.trace(design)
result = cqr.make_light(light, int(ray_count))
print(f"Uneven by {light.around:.0%} around")

if "show_object" in globals():
    show_object(result, name="light")
else:
    result.export("light.step")
    print("Wrote light.step")
