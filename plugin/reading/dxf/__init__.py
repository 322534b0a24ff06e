"""Reads a DXF file as a CAD program draws it.

A path enters. The visible curves of the model leave, as polylines in mm, with remarks on what was not read.
"""
