"""Estimates of heat: how hot the parts get, how long the product cooks, and how a slab bakes.

A profile, its trace and a plain description of the box enter. Temperatures, times and warnings leave.

`loads` says where the light turns into heat. `network` and `sheet` are the two solvers, and `parts` builds a grill of
them. `limits` judges the result, with values that `remedies` finds. `growth` gives the solids what they must allow for.
"""
