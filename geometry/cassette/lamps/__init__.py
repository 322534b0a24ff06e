"""The lamps, their holders, the mounts that carry those, and the gauge that sets each lamp against its mirror.

A `CassetteLayout` enters. Placed parts, their screws and the gauges leave.
"""
