"""Dimensions, signs, balloons and tables.

A view and what its part states enter. Marks leave, placed where the view has room.
"""
