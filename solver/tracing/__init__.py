"""The 3D Monte Carlo ray tracer.

A `Scene` enters, which is made from a profile. A `Trace` leaves: the flux on the product, and where the rest ends.
"""
