"""Estimates of heat: how hot the parts get, how long the product cooks, and how a slab bakes.

A profile, its trace and a plain description of the box enter. Temperatures, times and warnings leave.

`loads` says where the light turns into heat. `network` and `sheet` are the two solvers, and `box` and `parts` build a
grill of them. `ratings` chooses what the bought parts must stand, and `touch` says what a hand stands. `limits` judges
the result, with values that `remedies` finds.
"""
