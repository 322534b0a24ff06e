"""Profiles, ray tracing, tolerances and heat.

The tables of a design enter, and arrays leave. Nothing here loads CadQuery.
"""
