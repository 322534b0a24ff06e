"""What is heated.

The `[product]` and `[grate]` tables enter. The product's section leaves, as polylines.
"""
