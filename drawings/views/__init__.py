"""Projection, hidden lines and sections.

Solids enter, and a `View` leaves, ready to be annotated.
"""
