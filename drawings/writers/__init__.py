"""The files of the drawings.

Pages and flat patterns enter. DXF, PDF and cut files leave.
"""
