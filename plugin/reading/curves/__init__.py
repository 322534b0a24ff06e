"""Finds what loose curves draw, whether they come from a DXF file or from CadQuery.

Curves enter in any order and direction, perhaps doubled or with small gaps. One outline or the sheets of a mirror
leave, with remarks on every piece that was left out or bridged.
"""
