"""Drawings and cut files.

Any `Assembly` enters. Toleranced sheets leave, as DXF and as PDF.
"""
