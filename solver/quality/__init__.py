"""What the errors of making and using a mirror cost.

A profile and its tolerances enter. The evenness of flawed grills leaves, and the limits that keep it.
"""
