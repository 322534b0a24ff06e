"""Plane figures of lines and arcs, which is what a cutter takes.

Points enter, and contours leave.
"""
