"""A grill's drawings from revision A to revision C. Run this one as plain Python."""

import cq_reflector as cqr

first = cqr.Design(drawing={"revision": "A", "date": "2027-01-11", "company": "Example Works"})
cqr.export(first, "rev-a", only="drawings")

# Revision B adds one hole. Only the back cover and the general view take the new letter.
second = cqr.Design.load("rev-a/design.toml").replace(
    cutouts=[{"part": "back-cover", "at": [40, 115, -20], "diameter": "5/16 in"}],
    drawing={"previous": "rev-a", "revision": "B", "date": "2027-02-01"},
)
cqr.export(second, "rev-b", only="drawings")

# Revision C needs only B, because the saved design holds the history. It widens the hole and tightens a limit.
third = cqr.Design.load("rev-b/design.toml").replace(
    cutouts=[{"part": "back-cover", "at": [40, 115, -20], "diameter": "1 cm"}],
    tolerances={"dimensions": {"reflector.length": "±0.2"}},
    drawing={"previous": "rev-b", "revision": "C", "date": "2027-03-15"},
)
cqr.export(third, "rev-c", only="drawings")

print("The change notices are rev-b/drawings/change-notice.dxf and rev-c/drawings/change-notice.dxf.")
