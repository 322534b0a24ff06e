"""The inspection of a mirror that has been made.

Measured points enter. A verdict leaves, with the flux that this mirror will give.
"""
