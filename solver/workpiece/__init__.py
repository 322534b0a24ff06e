"""A dry workpiece under a heater, at rest or on a belt.

Its section, its material and the traced flux enter. Its temperatures over time leave, and the dose on a belt.
"""
