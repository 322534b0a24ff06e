"""A salamander: a row of lamps over a flat product. Their light overlaps, so their mirrors are tailored together."""

import cq_reflector as cqr

product_width = 350
lamp_count = 3
# "analytic" is quicker while you try sizes, but its heat is less even.
method = "tailored"

design = cqr.Design.preset("salamander").replace(
    product={"width": product_width}, lamp={"count": int(lamp_count)}, reflector={"method": method}
)
result = cqr.make_assembly(design)

if "show_object" in globals():
    show_object(result, name="salamander")
else:
    print(f"Wrote {len(cqr.export(design, 'salamander'))} files to salamander")
