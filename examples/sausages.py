"""A row of sausages. Its section has hollows, so the mirror is made for the convex envelope around the row."""

import numpy as np

import cq_reflector as cqr

product_width = 96
count = 4

radius = product_width / count / 2
turn = np.linspace(0, np.pi, 25)
# The upper half of each sausage, from the back to the front, and then the two corners on the grate.
middles = radius * (count - 1 - 2 * np.arange(count))
arches = [(middle + radius * np.cos(angle), radius * (1 + np.sin(angle))) for middle in middles for angle in turn]
outline = [*arches, (middles[-1], 0), (middles[0], 0)]

design = cqr.Design.preset("tailored").replace(product={"outline": outline, "convex": True})
result = cqr.make_assembly(design)

if "show_object" in globals():
    show_object(result, name="grill")
else:
    print(f"Wrote {len(cqr.export(design, 'sausages'))} files to sausages")
